// Sampling, fetching and storing texels. The images are noise, so any slip in an address or a weight shows.
import type { AddressMode, Format, SamplerOptions } from 'lapilli';
import { FULL_SCREEN, randomFloats, sampler, target, texture } from '../kit.ts';
import type { Scene, SceneImage, Scenes } from '../scene.ts';
import { noise, type Probe, prefixOf, probeScene } from './image-kit.ts';

const MODES: AddressMode[] = ['repeat', 'mirror-repeat', 'clamp-to-edge', 'clamp-to-border', 'mirror-clamp-to-edge'];
const TRILINEAR = sampler('linear', 'repeat');
/** Weights may have as few as 8 bits. */
const FILTERED = { tolerance: 0.016 };
/** A coordinate next to a texel's edge may fall on either side of it. */
const PICKED = { outliers: 0.01 };

const sampled = (type: string, image: string, options: SamplerOptions, expression: string, comparison = {}): Probe => ({
  declarations: `layout(binding=2) uniform ${type} map;`,
  bindings: [{ image, sampler: options }],
  expression,
  ...comparison,
});

const byKey = <Key extends string, T>(keys: readonly Key[], make: (key: Key) => T, prefix = '') =>
  Object.fromEntries(keys.map((key) => [prefix + key, make(key)]));

const formats = (names: Format[]) => () =>
  probeScene(
    { images: byKey(names, (format) => noise({ format, width: 9, height: 8 })) },
    byKey(
      names,
      (format) => {
        const prefix = prefixOf(format);
        const options = sampler(prefix ? 'nearest' : 'linear', 'repeat');
        return sampled(`${prefix}sampler2D`, format, options, 'textureLod(map, p.xy, 0)', prefix ? PICKED : FILTERED);
      },
      'of ',
    ),
  );

const onFloor = (
  map: SceneImage,
  type: string,
  options: SamplerOptions,
  expression: string,
  tolerance: number,
): Scene => ({
  images: { color: target({ width: 128, height: 128 }), map },
  attachments: ['color'],
  pipelines: {
    floor: {
      vert: FULL_SCREEN,
      frag: `layout(binding=0) uniform ${type} map; layout(location=0) in vec2 uv; layout(location=0) out vec4 color;
void main() { vec3 p = vec3(uv.x - .5, 1, uv.y + .3); color = ${expression}; }`,
      bindings: [{ image: 'map', sampler: options }],
    },
  },
  commands: [
    ['bindPipeline', 'floor'],
    ['draw', 3, 1, 0, 0],
  ],
  output: 'color',
  tolerance,
});

export default {
  formats8: formats([
    'r8unorm',
    'rg8snorm',
    'rgba8unorm',
    'bgra8unorm',
    'rgba8unorm-srgb',
    'bgra8unorm-srgb',
    'rgba8sint',
    'rg8uint',
  ]),
  formats16: formats(['r16float', 'rgba16float', 'rg16unorm', 'rgba16snorm', 'rg16sint', 'r16uint', 'depth16unorm']),
  formats32: formats([
    'r32float',
    'rgba32float',
    'rg32uint',
    'rgba32sint',
    'rgb10a2unorm',
    'rgb10a2uint',
    'rg11b10ufloat',
    'rgb9e5ufloat',
    'depth32float',
  ]),

  addressModes() {
    const options = (filter: 'nearest' | 'linear', mode: AddressMode) => ({
      ...sampler(filter, mode),
      borderColor: 'opaque-white' as const,
    });
    const expression = 'textureLodOffset(map, p.xy * 2., p.z * 2. + 1., ivec2(3, -2))';
    return probeScene(
      { images: { map: noise({ format: 'rgba32float', width: 13, height: 8, mipLevels: 4 }) } },
      {
        ...byKey(
          MODES,
          (mode) => sampled('sampler2D', 'map', options('nearest', mode), expression, PICKED),
          'nearest ',
        ),
        ...byKey(
          MODES,
          (mode) => sampled('sampler2D', 'map', options('linear', mode), expression, FILTERED),
          'linear ',
        ),
      },
    );
  },

  dimensions() {
    const image = (shape: Omit<SceneImage, 'format'>) => noise({ format: 'rgba16float', mipLevels: 3, ...shape });
    const at = (type: string, name: string, coordinates: string) =>
      sampled(
        type,
        name,
        { ...TRILINEAR, addressModeW: 'mirror-repeat' },
        `textureLod(map, ${coordinates}, q.x + 1.)`,
        { ...FILTERED, ...PICKED },
      );
    const images = {
      line: image({ dimension: '1d', width: 9, arrayLayers: 3 }),
      layers: image({ width: 6, height: 9, arrayLayers: 3 }),
      volume: image({ width: 6, height: 5, depth: 7 }),
      cube: image({ dimension: 'cube', width: 6, height: 6 }),
      cubes: image({ dimension: 'cube', width: 4, height: 4, arrayLayers: 12 }),
    };
    return probeScene(
      { images },
      {
        ofLine: at('sampler1DArray', 'line', 'p.xy * 3.'),
        ofLayers: at('sampler2DArray', 'layers', 'p.xyz * 3.'),
        ofVolume: at('sampler3D', 'volume', 'p.xyz * 2.'),
        ofCube: at('samplerCube', 'cube', 'p.xyz'),
        ofCubes: at('samplerCubeArray', 'cubes', 'p * 2.'),
      },
    );
  },

  gatherAndCompare() {
    const shadow = { ...sampler('linear', 'clamp-to-border'), compare: 'less-equal' } as const;
    const images = {
      map: noise({ format: 'rgba8unorm', width: 8, height: 7 }),
      cube: noise({ format: 'r32float', dimension: 'cube', width: 5, height: 5 }),
      depth: noise({ format: 'depth32float', width: 8, height: 7 }),
      depthCube: noise({ format: 'depth16unorm', dimension: 'cube', width: 32, height: 32 }),
    };
    return probeScene(
      { images },
      {
        gathered: sampled('sampler2D', 'map', TRILINEAR, 'textureGatherOffset(map, p.xy, ivec2(-3, 2), 1)', PICKED),
        acrossFaces: sampled('samplerCube', 'cube', TRILINEAR, 'textureGather(map, p.xyz)', PICKED),
        compared: sampled('sampler2DShadow', 'depth', shadow, 'textureLod(map, p.xyz + .5, 0)', FILTERED),
        fourCompared: sampled('sampler2DShadow', 'depth', shadow, 'textureGather(map, p.xy + .5, p.z)', PICKED),
        onCube: sampled('samplerCubeShadow', 'depthCube', shadow, 'textureGrad(map, p, vec3(0), vec3(0))', {
          ...FILTERED,
          ...PICKED,
        }),
      },
    );
  },

  descriptors: () =>
    probeScene(
      {
        images: {
          map: noise({ format: 'rgba8unorm', width: 16, height: 16, arrayLayers: 3, mipLevels: 4 }),
          other: noise({ format: 'rg32float', width: 5, height: 3 }),
          stored: noise({ format: 'rgba16float', width: 32, height: 32 }),
          counts: noise({ format: 'r32uint', width: 32, height: 32 }),
        },
        views: { part: { image: 'map', dimension: '2d', baseArrayLayer: 2, baseMipLevel: 1, swizzle: 'b1ar' } },
        buffers: { numbers: randomFloats(256, 5) },
      },
      {
        fetched: sampled('sampler2D', 'part', {}, 'texelFetch(map, ivec2(abs(p.xy) * 4.), 1)'),
        queried: sampled(
          'sampler2DArray',
          'map',
          {},
          'textureSize(map, int(gl_WorkGroupID.x & 3)), textureQueryLevels(map)',
        ),
        separate: {
          declarations: 'layout(binding=2) uniform texture2D maps[2]; layout(binding=3) uniform sampler filters[2];',
          bindings: [
            [
              { image: 'part', use: 'sampled' },
              { image: 'other', use: 'sampled' },
            ],
            [{ sampler: TRILINEAR }, { sampler: sampler('linear', 'clamp-to-edge') }],
          ],
          expression:
            'textureLod(sampler2D(maps[0], filters[1]), p.xy, 0) + textureLod(sampler2D(maps[1], filters[0]), q.xy, 0)',
          ...FILTERED,
        },
        texelBuffer: {
          declarations: 'layout(binding=2) uniform samplerBuffer texels;',
          bindings: [{ buffer: 'numbers', uniform: true, offset: 256, size: 512, format: 'rgba8snorm' }],
          expression: 'texelFetch(texels, int(i & 127)).xyw, textureSize(texels)',
        },
        storage: {
          declarations: `layout(binding=2, rgba16f) uniform image2D stored; layout(binding=3, r32ui) uniform uimage2D counts;
vec4 exchange(ivec2 at, vec4 value) {
  vec4 old = imageLoad(stored, at); imageStore(stored, at, value); imageAtomicAnd(counts, at, 255u);
  return old + imageLoad(stored, at) + imageAtomicAdd(counts, at, 1u) / 256.;
}`,
          bindings: [
            { image: 'stored', use: 'storage' },
            { image: 'counts', use: 'storage' },
          ],
          expression: 'exchange(ivec2(i & 31, i >> 5), p)',
          tolerance: 1e-3,
        },
      },
    ),

  /** With one level each: lavapipe 22.3 crashes on such an array that holds a swizzled view of several. */
  indexedArray: () =>
    probeScene(
      {
        images: {
          map: noise({ format: 'rgba8unorm', width: 8, height: 8 }),
          other: noise({ format: 'rg32float', width: 5, height: 3 }),
        },
      },
      {
        indexed: {
          declarations: 'layout(binding=2) uniform sampler2D maps[2];',
          bindings: [
            [
              { image: 'map', sampler: TRILINEAR },
              { image: 'other', sampler: sampler('linear', 'clamp-to-edge') },
            ],
          ],
          expression: 'textureLod(maps[gl_WorkGroupID.x & 1], p.xy, 0)',
          ...FILTERED,
        },
      },
    ),

  implicitLevel: () => onFloor(texture(256), 'sampler2D', TRILINEAR, 'textureProj(map, p)', 6),
  biasedLevel: () =>
    onFloor(texture(256), 'sampler2D', { ...TRILINEAR, lodBias: -0.5, lodMaxClamp: 3 }, 'textureProj(map, p, 1.25)', 6),
  gradients: () => onFloor(texture(256), 'sampler2D', TRILINEAR, 'textureGrad(map, uv, uv * .05, vec2(0, .01))', 6),
  /** The specification leaves the filter's shape open. */
  anisotropy: () => ({
    ...onFloor(texture(256), 'sampler2D', { ...TRILINEAR, maxAnisotropy: 8 }, 'textureProj(map, p)', 12),
    outliers: 0.02,
  }),
} satisfies Scenes;
