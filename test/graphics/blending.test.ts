import { expect, test } from 'vitest';
import { OVER } from '../../bench/peers/kit.ts';
import { floats, fragmentShader, image, pixels, render, times, whole } from './harness.ts';
import { blend, FACTORS, halfToNumber, linearToSrgb, OPERATIONS } from './reference.ts';

const src = [0.9, 0.3, 0.55, 0.35];
const dst = [51, 204, 102, 153].map((code) => code / 255);
const COLORS = { src, dst, src1: src.toReversed(), constant: [0.1, 0.75, 0.45, 0.8] };
const TWO_SOURCES = fragmentShader('color = tint; second = tint.wzyx;', 'layout(location=0, index=1) out vec4 second;');
const near = (values, tolerance) => values.map((value) => expect.closeTo(value, -Math.log10(2 * tolerance)));
const bytesOf = (color) => color.map((value) => value * 255);

async function drawOver(
  format,
  state,
  commands = [
    ['setBlendConstants', ...COLORS.constant],
    ['draw', 6],
  ],
) {
  const more = { images: { color: image(format) }, attachments: [{ image: 'color', clear: dst }], commands };
  return (await render(whole(src), state, more))[0];
}

async function check(equations) {
  const state = { blend: equations, frag: TWO_SOURCES };
  expect(pixels(await drawOver('rgba8unorm', state))[20]).toEqual(near(bytesOf(blend(equations, COLORS, 0)), 1));
  expect(pixels(floats(await drawOver('rgba32float', state)))[20]).toEqual(near(blend(equations, COLORS), 1e-6));
}

test.each(Object.keys(FACTORS))('the factor %s', (factor) =>
  check({
    color: { srcFactor: factor, dstFactor: 'one-minus-src-alpha' },
    alpha: { srcFactor: 'src', dstFactor: factor },
  }),
);

test.each(Object.keys(OPERATIONS))('the operation %s', (operation) => {
  const equation = { srcFactor: 'src-alpha', dstFactor: 'constant', operation };
  return check({ color: equation, alpha: equation });
});

test('constants come from the pipeline, or else must be set', async () => {
  const equation = { srcFactor: 'constant', dstFactor: 'zero' };
  const state = { blend: { color: equation, alpha: equation } };
  await expect(drawOver('rgba8unorm', state, [['draw', 6]])).rejects.toThrow(/blend ?constants/i);
  const drawn = await drawOver('rgba32float', { ...state, blendConstants: [2, 0, -1, 1] }, [['draw', 6]]);
  expect(pixels(floats(drawn))[0]).toEqual(near([1.8, 0, -0.55, 0.35], 1e-6));
});

test('blending follows the order of primitives', async () => {
  const layers = times(5, (i) => [i / 4, 1 - i / 4, i % 2, 0.5]);
  const [bytes] = await render(
    layers.flatMap((color) => whole(color)),
    { blend: OVER },
    { images: { color: image('rgba32float') } },
  );
  const expected = layers.reduce((below, layer) => blend(OVER, { src: layer, dst: below }), [0, 0, 0, 1]);
  for (const pixel of pixels(floats(bytes))) expect(pixel).toEqual(near(expected, 1e-6));
});

test('sRGB and half-float targets blend in linear light', async () => {
  const linear = blend(OVER, COLORS);
  const encoded = linear.map((value, i) => (i < 3 ? linearToSrgb(value) : value));
  expect(pixels(await drawOver('rgba8unorm-srgb', { blend: OVER }))[0]).toEqual(near(bytesOf(encoded), 1));
  const halves = new Uint16Array((await drawOver('rgba16float', { blend: OVER })).buffer);
  expect(pixels(halves)[0].map(halfToNumber)).toEqual(near(linear, 1e-3));
});

test('a target with no alpha reads as opaque', async () => {
  const equation = { srcFactor: 'dst-alpha', dstFactor: 'one-minus-dst-alpha' };
  const drawn = await drawOver('rg8unorm', { blend: { color: equation, alpha: equation } });
  expect([...drawn.subarray(0, 2)]).toEqual(near(bytesOf(src.slice(0, 2)), 1));
});

test.each(['', 'r', 'ga', 'rgb'])('the write mask "%s"', async (writeMask) => {
  const expected = [...'rgba'].map((channel, i) => (writeMask.includes(channel) ? src[i] : dst[i]));
  expect(pixels(await drawOver('rgba8unorm', { targets: [{ writeMask }] }))[63]).toEqual(near(bytesOf(expected), 0.51));
});

test('channels that the shader has no output for are kept', async () => {
  const frag = 'layout(location=0) out vec2 color; void main() { color = vec2(1, 0); }';
  expect(pixels(await drawOver('rgba8unorm', { frag }))[0]).toEqual([255, 0, 102, 153]);
});

test('eight targets each have their own format, blending and mask', async () => {
  const one = { srcFactor: 'one', dstFactor: 'one' };
  const add = { blend: { color: one, alpha: one } };
  const targets = [
    { format: 'rgba8unorm', output: 'vec4(1, .2, 0, .6)', expected: Uint8Array.of(255, 51, 0, 153) },
    { format: 'bgra8unorm', output: 'vec4(.2, 0, 1, 0)', ...add, expected: Uint8Array.of(255, 0, 51, 255) },
    { format: 'rg16float', output: 'vec4(1.5, -2, 0, 0)', expected: Uint16Array.of(0x3e00, 0xc000) },
    { format: 'r32uint', output: 'uvec4(4000000000u)', expected: Uint32Array.of(4e9) },
    { format: 'rgba8sint', output: 'ivec4(-5, 6, -7, 8)', writeMask: 'rb', expected: Int8Array.of(-5, 0, -7, 1) },
    { format: 'rgba32float', output: 'vec4(1, 2, 3, 4)', ...add, expected: Float32Array.of(1, 2, 3, 5) },
    { format: 'rgb10a2unorm', output: 'vec4(1, 0, 1, 0)', expected: Uint32Array.of(0x3ff003ff) },
    { format: 'r8snorm', output: 'vec4(-1)', expected: Int8Array.of(-127) },
  ];
  const declarations = targets.map(({ output }, i) => `layout(location=${i}) out ${output.split('(')[0]} out${i};`);
  const frag = `${declarations.join('\n')} void main() { ${targets.map(({ output }, i) => `out${i} = ${output};`).join(' ')} }`;
  const names = targets.map(({ format }) => format);
  const images = Object.fromEntries(names.map((format) => [format, image(format)]));
  const outputs = await render(whole(), { frag, targets }, { images, attachments: names, output: names });
  targets.forEach(({ format, expected }, i) => {
    expect([...new expected.constructor(outputs[i].buffer)], format).toEqual(times(64, () => [...expected]).flat());
  });
});
