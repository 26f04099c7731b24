import { expect, test } from 'vitest';
import {
  colored,
  floats,
  image,
  picture,
  pictureOf,
  pixels,
  rectangle,
  render,
  vertexShader,
  whole,
} from './harness.ts';
import { decodeVertex } from './reference.ts';

const [POSITIONS] = colored().buffers;

test.each([
  'float32',
  'float32x2',
  'float32x3',
  'float16x4',
  'unorm8x4',
  'unorm8x4-bgra',
  'snorm8x2',
  'uscaled8x3',
  'unorm16x2',
  'snorm16x4',
  'sscaled16x3',
  'unorm10-10-10-2',
  'snorm10-10-10-2',
  'uint8x4',
  'sint16x2',
  'uint32x3',
])('%s reaches the shader, with 0, 0, 1 for what it lacks', async (format) => {
  const bytes = [0x11, 0x3a, 0x93, 0x3f, 0x80, 0xb5, 0x27, 0xbe, 0x01, 0x02, 0x03, 0x40];
  const type = { uint: 'uvec4', sint: 'ivec4' }[format.slice(0, 4)] ?? 'vec4';
  const state = {
    vert: vertexShader(`layout(location=9) in ${type} value;`, 'tint = vec4(value);'),
    buffers: [POSITIONS, null, { stride: 0, attributes: [{ location: 9, offset: 4, format }] }],
  };
  const [color] = await render(whole(), state, {
    buffers: { value: Uint8Array.of(...Array(12).fill(0xee), ...bytes) },
    images: { color: image('rgba32float') },
    commands: [
      ['bindVertexBuffer', 2, 'value', 8],
      ['draw', 6],
    ],
  });
  const expected = decodeVertex(format, bytes);
  pixels(floats(color))[27].forEach((value, i) => {
    expect(Math.abs(value - expected[i])).toBeLessThanOrEqual(1e-6 * Math.abs(expected[i]));
  });
});

const INSTANCED = {
  vert: vertexShader('layout(location=2) in vec4 own;', 'gl_Position.x += gl_InstanceIndex * .25; tint = own;'),
  buffers: [
    POSITIONS,
    { stride: 4, stepMode: 'instance', attributes: [{ location: 2, offset: 0, format: 'unorm8x4' }] },
  ],
};
const [R, G, B, W] = [0xff, 0xff00, 0xff0000, 0xffffff];

test.each([
  ['draw', [6, 4, 0, 2]],
  ['drawIndexed', [6, 4, 1, -10, 2]],
])('%s: instances count from the first, in the built-in and in their stream', async (draw, counts) => {
  const drawn = await render(rectangle(0, 0, 1, 8), INSTANCED, {
    buffers: { colors: Uint32Array.of(W, W, R, G, B, R, W), indices: Uint16Array.of(99, 10, 11, 12, 13, 14, 15) },
    commands: [
      ['bindVertexBuffer', 1, 'colors'],
      ['bindIndexBuffer', 'indices', 'uint16'],
      [draw, ...counts],
    ],
  });
  expect(picture(drawn)).toEqual(pictureOf((x) => '..rgbr..'[x]));
});

test('later instances are drawn over earlier ones', async () => {
  const drawn = await render(rectangle(0, 0, 4, 8), INSTANCED, {
    buffers: { colors: Uint32Array.of(R, G, B) },
    commands: [
      ['bindVertexBuffer', 1, 'colors'],
      ['draw', 6, 3],
    ],
  });
  expect(picture(drawn)).toEqual(pictureOf((x) => 'rgbbbb..'[x]));
});

test('only the buffers that the shader reads have to be bound', async () => {
  await expect(render(whole(), INSTANCED)).rejects.toThrow(/vertex buffer/);
  expect(picture(await render(whole(), { buffers: INSTANCED.buffers }))).toEqual(pictureOf(() => '#'));
});
