// Vertex formats, instancing and the ways to draw.
import type { VertexFormat } from 'lapilli';
import { VERTEX_FORMATS } from '../../../engine/formats/table.ts';
import { random, randomFloats, target, times } from '../kit.ts';
import type { Scene, SceneCommand, Scenes } from '../scene.ts';
import { colored, drawing, each, VERTEX_COUNT, vertexShader } from './pipeline-kit.ts';

const POINTS = 16;
const READ_AS = {
  float: { type: 'vec4', format: 'rgba32float', compare: 'f32', tolerance: 1e-6 },
  sint: { type: 'ivec4', format: 'rgba32sint', compare: 'u32', tolerance: 0 },
  uint: { type: 'uvec4', format: 'rgba32uint', compare: 'u32', tolerance: 0 },
} as const;

/** Each vertex is a point that writes its attribute to a pixel of its own. */
function fetching(name: string): Scene {
  const { type, format, ...comparison } = READ_AS[VERTEX_FORMATS.find((known) => known.name === name)!.kind];
  const next = random(12);
  // With bit 6 of every byte clear and bit 2 set, floats are finite and normal.
  const byte = () => (name.startsWith('float') ? ((next() * 256) & 0xbf) | 4 : next() * 256);
  return {
    buffers: { attributes: Uint8Array.from(times(POINTS * 20, byte)) },
    images: { color: target({ width: POINTS, height: 1 }, format) },
    attachments: ['color'],
    pipelines: {
      fetch: {
        vert: `layout(location=3) in ${type} given; layout(location=0) flat out ${type} value;
void main() { value = given; gl_PointSize = 1.; gl_Position = vec4((gl_VertexIndex + .5) * 2. / ${POINTS}. - 1., 0, 0, 1); }`,
        frag: `layout(location=0) flat in ${type} value; layout(location=0) out ${type} color; void main() { color = value; }`,
        buffers: [{ stride: 20, attributes: [{ location: 3, offset: 4, format: name as VertexFormat }] }],
        topology: 'point-list',
      },
    },
    commands: [
      ['bindPipeline', 'fetch'],
      ['bindVertexBuffer', 0, 'attributes'],
      ['draw', POINTS],
    ],
    output: 'color',
    ...comparison,
  };
}

const instanced = (...draws: SceneCommand[]) =>
  drawing(
    {
      vert: vertexShader(
        'layout(location=2) in vec2 shift;',
        'gl_Position.xy = position.xy * .5 + floor(shift * 8.) / 8. - .5; tint.xy = fract(vec2(gl_InstanceIndex, gl_VertexIndex) * .15);',
      ),
      buffers: [
        ...colored().buffers!,
        { stride: 12, stepMode: 'instance', attributes: [{ location: 2, offset: 4, format: 'float32x2' }] },
      ],
    },
    {
      buffers: {
        shifts: randomFloats(60, 13),
        indices: Uint16Array.from(times(VERTEX_COUNT, (i) => 5 + ((i * 11) % 37))),
        arguments: Int32Array.of(6, 2, 3, 1, 0, 9, 3, 12, -2, 4),
      },
    },
    [['bindVertexBuffer', 1, 'shifts', 8], ['bindIndexBuffer', 'indices', 'uint16', 4], ...draws],
  );

export default {
  ...each(
    'format',
    VERTEX_FORMATS.map(({ name }) => name),
    fetching,
  ),
  instanced: () => instanced(['draw', 9, 5, 6, 3]),
  'instanced-indexed': () => instanced(['drawIndexed', 12, 4, 3, -4, 7]),
  // lavapipe ignores the index buffer's offset in indirect draws.
  indirect: () =>
    instanced(
      ['bindIndexBuffer', 'indices', 'uint16'],
      ['drawIndirect', 'arguments'],
      ['drawIndexedIndirect', 'arguments', 0, 2],
    ),
  'incomplete-primitives': () => instanced(['draw', 2, 3], ['draw', 8, 2], ['draw', 0], ['draw', 6, 0]),
} satisfies Scenes;
