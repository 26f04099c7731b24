// Every GLSL texture function on every type of sampler that has it. Each function gets two rows of the picture.
import type { ViewDimension } from 'lapilli';
import { FULL_SCREEN, random, sampler, target, times } from '../kit.ts';
import type { Scene, SceneImage, Scenes } from '../scene.ts';

interface Shape {
  readonly dimension: '1d' | '2d' | '3d' | 'cube';
  readonly arrayed: boolean;
  readonly shadow: boolean;
}

const SIDE = 16;
const WIDTH = 8;
const AXES = { '1d': 1, '2d': 2, '3d': 3, cube: 3 };

const vector = (type: 'vec' | 'ivec', parts: readonly string[]) =>
  `${parts.length > 1 ? type + parts.length : type === 'vec' ? 'float' : 'int'}(${parts.join(', ')})`;

/** The arguments of `texture`, and of `textureProj` where there is one. */
function argumentsOf({ dimension, arrayed, shadow }: Shape, position: readonly string[]) {
  const place = [...position, ...(arrayed ? ['layer'] : [])];
  const reference = shadow ? [...(place.length === 1 ? ['9.'] : []), 'reference'] : [];
  const all = [...place, ...reference];
  const scaled = all.map((part) => `2. * ${part}`);
  const projected = [scaled, ...(shadow || all.length === 3 ? [] : [[...scaled, '9.', '9.'].slice(0, 3)])];
  return {
    place: vector('vec', place),
    plain: all.length > 4 ? `${vector('vec', place)}, reference` : vector('vec', all),
    projected: arrayed || dimension === 'cube' ? [] : projected.map((parts) => vector('vec', [...parts, '2.'])),
  };
}

function callsOf(shape: Shape): string[] {
  const { dimension, arrayed, shadow } = shape;
  const isCube = dimension === 'cube';
  const leading = (...parts: string[]) => parts.slice(0, AXES[dimension]);
  const position = isCube ? ['.1 * p.x - .43', '-1.', '.1 * p.y + .21'] : leading('p.x', 'p.y', '.3');
  const { place, plain, projected } = argumentsOf(shape, position);
  const offset = vector('ivec', leading('1', '-2', '3'));
  const gradients = `${vector('vec', leading(isCube ? '.5' : '.25', '0.', '0.'))}, ${vector('vec', leading('0.', '0.', '0.'))}`;
  const isWideShadow = shadow && (isCube || (arrayed && dimension === '2d'));

  const sampling = (name: string, at: string) => {
    const levels = [
      ['', ''],
      ...(isWideShadow ? [] : [['Lod', ', 2.']]),
      ...(isWideShadow && isCube && arrayed ? [] : [['Grad', `, ${gradients}`]]),
    ];
    const calls = levels.flatMap(([kind, level]) => [
      `${name}${kind}(map, ${at}${level})`,
      ...(isCube ? [] : [`${name}${kind}Offset(map, ${at}${level}, ${offset})`]),
    ]);
    return isWideShadow && arrayed ? calls : [...calls, `${name}(map, ${at}, 1.)`];
  };
  const calls = [...sampling('texture', plain), ...projected.flatMap((at) => sampling('textureProj', at))];

  if (!shadow && !isCube) {
    const texel = vector('ivec', [...leading('x / 2', '3', '1'), ...(arrayed ? ['x & 1'] : [])]);
    calls.push(`texelFetch(map, ${texel}, 1)`, `texelFetchOffset(map, ${texel}, 1, ${offset})`);
  }
  if (isCube || dimension === '2d') {
    const [reference, component] = shadow ? [', reference', ''] : ['', ', 2'];
    const offsets = isCube ? [] : ['Offset', 'Offsets'];
    for (const kind of ['', ...offsets]) {
      const moved = kind && `, ${kind === 'Offset' ? 'ivec2(x - 3, 2)' : 'OFFSETS'}`;
      calls.push(`textureGather${kind}(map, ${place}${reference}${moved}${component})`);
    }
  }
  if (!isCube) calls.push(`round(textureQueryLod(map, ${vector('vec', position)}))`);
  return [...calls, 'textureSize(map, 1)', 'textureQueryLevels(map)'];
}

function noise({ dimension, arrayed, shadow }: Shape): SceneImage {
  const arrayLayers = (dimension === 'cube' ? 6 : 1) * (arrayed ? 2 : 1);
  const axes = dimension === 'cube' ? 2 : AXES[dimension];
  const next = random(axes);
  const levels = times(4, (level) =>
    Float32Array.from({ length: (SIDE >> level) ** axes * arrayLayers * (shadow ? 1 : 4) }, next),
  );
  const size = { width: SIDE, height: axes > 1 ? SIDE : 1, ...(axes > 2 && { depth: SIDE }) };
  return { format: shadow ? 'depth32float' : 'rgba32float', dimension, arrayLayers, levels, ...size };
}

function scene(type: string, shape: Shape): Scene {
  const calls = callsOf(shape);
  // A step of one pixel is two texels, so the implicit level is 1.
  const frag = `layout(binding = 0) uniform ${type} map; layout(location = 0) out vec4 color;
const ivec2 OFFSETS[4] = { {-1, 0}, {1, 2}, {0, -3}, {5, 0} };
vec4 pad(float v) { return vec4(v); } vec4 pad(vec2 v) { return v.xyxy; } vec4 pad(vec3 v) { return v.xyzx; } vec4 pad(vec4 v) { return v; }
void main() {
  int x = int(gl_FragCoord.x), y = int(gl_FragCoord.y);
  vec2 p = (vec2(x, y & 1) + .3125) * ${2 / SIDE};
  float layer = float(x / 4) + .2, reference = .5;
  switch (y / 2) { ${calls.map((call, row) => `case ${row}: color = pad(${call}); break;`).join('\n')} }
}`;
  const dimension = `${shape.dimension}${shape.arrayed ? '-array' : ''}` as ViewDimension;
  const filtering = { ...sampler('linear', 'repeat'), addressModeW: 'repeat', mipmapFilter: 'nearest' } as const;
  const bindings = [{ image: 'view', sampler: { ...filtering, ...(shape.shadow && { compare: 'less' as const }) } }];
  return {
    images: { map: noise(shape), color: target({ width: WIDTH, height: 2 * calls.length }, 'rgba32float') },
    views: { view: { image: 'map', dimension } },
    attachments: ['color'],
    pipelines: { main: { vert: FULL_SCREEN, frag, bindings } },
    commands: [
      ['bindPipeline', 'main'],
      ['draw', 3],
    ],
    output: 'color',
    compare: 'f32',
    tolerance: 0.01,
  };
}

const scenes: Scenes = {};
for (const dimension of ['1d', '2d', '3d', 'cube'] as const) {
  for (const suffix of dimension === '3d' ? [''] : ['', 'Array', 'Shadow', 'ArrayShadow']) {
    const type = `sampler${dimension === 'cube' ? 'Cube' : dimension.toUpperCase()}${suffix}`;
    scenes[type] = () =>
      scene(type, { dimension, arrayed: suffix.includes('Array'), shadow: suffix.includes('Shadow') });
  }
}
export default scenes;
