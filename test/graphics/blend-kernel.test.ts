import { expect, test } from 'vitest';
import { random, times } from '../../bench/peers/kit.ts';
import { blendTarget, readsDestination } from '../../engine/raster/fixed/blend.ts';
import { alphaToCoverage } from '../../engine/raster/fixed/coverage.ts';
import { blend, FACTORS, linearToSrgb, OPERATIONS, srgbToLinear } from './reference.ts';
import { dynamicState, runLanes } from './run-lanes.ts';

const next = random(1);
const CONSTANT = [0.25, 1.5, -0.5, 0.625];
const dynamic = dynamicState({ blendConstants: new Float32Array(CONSTANT) });
const equation = (srcFactor, dstFactor, operation = 'add') => ({ srcFactor, dstFactor, operation });
const both = (...parts) => ({ color: equation(...parts), alpha: equation(...parts) });
const OVER = both('src-alpha', 'one-minus-src-alpha');

/** Every factor on each side, with every operation. The alpha equation takes other factors than the colour's. */
const names = Object.keys(FACTORS);
const STATES = Object.keys(OPERATIONS).flatMap((operation, turn) =>
  names.map((_, i) => {
    const factor = (step) => (/^m/.test(operation) ? 'one' : names[(i + step) % names.length]);
    return {
      color: equation(factor(0), factor(turn + 1), operation),
      alpha: equation(factor(7), factor(3), operation),
    };
  }),
);
const distinctStates = [...new Map(STATES.map((state) => [JSON.stringify(state), state])).values()];

const component = () => [0, 1, Math.fround(next() * 1.4 - 0.2), Math.fround(next())][Math.floor(next() * 4)];
const randomPixels = (texel) =>
  times(64, () => ({ src: times(4, component), src1: times(4, component), texel: texel() }));
const randomBytes = () => Uint8Array.from(times(4, () => [0, 255, next() * 256, next() * 256][Math.floor(next() * 4)]));

/** Each pixel's `texel` is a typed array. Gives the new texels, in arrays of the same type. */
function run(target, pixels) {
  const floats = (key) => times(4, (i) => Float32Array.from(pixels, (pixel) => (pixel[key] ?? pixel.src)[i]));
  const words = times(pixels[0].texel.byteLength / 4, (i) =>
    Uint32Array.from(pixels, ({ texel }) => new Uint32Array(texel.buffer)[i]),
  );
  const rows = runLanes([...floats('src'), ...floats('src1'), ...words], (b, inputs) =>
    blendTarget(
      b,
      { location: 0, writeMask: 15, ...target },
      {
        outputs: { location: (location, channel) => inputs[(location === 0 ? 0 : 4) + channel] },
        destination: () => inputs.slice(8),
        dynamic: b.int(dynamic),
      },
    ),
  );
  return rows.map((row) => new pixels[0].texel.constructor(row.buffer));
}

/** The largest distance from the exact result, in the units of the texel's elements. */
function worstError(format, state, pixels, { decode, encode, low }) {
  const errors = run({ format, blend: state }, pixels).flatMap((actual, row) => {
    const { src, src1, texel } = pixels[row];
    const exact = encode(blend(state, { src, src1, constant: CONSTANT, dst: decode([...texel]) }, low));
    return exact.map((value, i) => Math.abs(value - actual[i]));
  });
  return Math.max(...errors);
}

const scaled = (largest, low = 0) => ({
  decode: (codes) => codes.map((code) => code / largest),
  encode: (values) => values.map((value) => value * largest),
  low,
});

test('every factor and operation on floats, which are not clamped', () => {
  const pixels = randomPixels(() => Float32Array.from(times(4, () => next() * 4 - 2)));
  for (const state of distinctStates) {
    expect(
      worstError('rgba32float', state, pixels, { ...scaled(1), low: undefined }),
      JSON.stringify(state),
    ).toBeLessThan(1e-5);
  }
});

test('every factor and operation on 8-bit unorm gives a step next to the exact value', () => {
  const pixels = randomPixels(randomBytes);
  for (const state of distinctStates) {
    expect(worstError('rgba8unorm', state, pixels, scaled(255)), JSON.stringify(state)).toBeLessThan(1);
  }
});

test('colour and alpha may use different operations', () => {
  const state = { color: equation('src-alpha', 'one', 'reverse-subtract'), alpha: equation('one', 'one', 'max') };
  expect(worstError('rgba8unorm', state, randomPixels(randomBytes), scaled(255))).toBeLessThan(0.501);
});

test('bgra keeps red in the third byte', () => {
  const swap = ([x, g, z, a]) => [z, g, x, a];
  const coding = {
    decode: (codes) => swap(scaled(255).decode(codes)),
    encode: (values) => swap(scaled(255).encode(values)),
    low: 0,
  };
  expect(worstError('bgra8unorm', both('constant', 'one-minus-src'), randomPixels(randomBytes), coding)).toBeLessThan(
    1,
  );
});

test('sRGB blends in linear light and rounds to nearest', () => {
  const coding = {
    decode: (codes) => codes.map((code, i) => (i < 3 ? srgbToLinear(code / 255) : code / 255)),
    encode: (values) => values.map((value, i) => 255 * (i < 3 ? linearToSrgb(value) : value)),
    low: 0,
  };
  expect(worstError('rgba8unorm-srgb', OVER, randomPixels(randomBytes), coding)).toBeLessThan(0.501);
});

test('snorm and 16-bit unorm clamp to their own ranges', () => {
  const signed = randomPixels(() => new Int8Array(randomBytes().buffer));
  expect(worstError('rgba8snorm', both('constant', 'dst', 'subtract'), signed, scaled(127, -1))).toBeLessThan(0.501);
  const wide = randomPixels(() => Uint16Array.from(times(4, () => next() * 65536)));
  expect(worstError('rgba16unorm', OVER, wide, scaled(65535))).toBeLessThan(0.52);
});

test('an alpha of 0 or 1 is exact, and a colour over itself does not drift', () => {
  const pixels = (alphaOf, sourceOf) =>
    times(256, (code) => ({
      src: [...times(3, () => sourceOf(code) / 255), alphaOf()],
      texel: Uint8Array.of(code, code, code, 255),
    }));
  const reds = (list) => run({ format: 'rgba8unorm', blend: OVER }, list).map((texel) => texel[0]);
  const inverse = (code) => 255 - code;
  expect(reds(pixels(() => 0, inverse))).toEqual(times(256, Number));
  expect(reds(pixels(() => 1, inverse))).toEqual(times(256, inverse));
  expect(reds(pixels(next, Number))).toEqual(times(256, Number));
});

test('NaN and infinities stay in their own channels', () => {
  const pixels = times(4, () => ({ src: [Number.NaN, Infinity, -Infinity, 0.5], texel: Uint8Array.of(10, 20, 30, 0) }));
  expect([...run({ format: 'rgba8unorm', blend: both('one', 'one') }, pixels)[0]]).toEqual([10, 255, 30, 128]);
});

test('a write mask keeps the other channels bit for bit', () => {
  const masked = (format, writeMask, texel) => [
    ...run(
      { format, writeMask },
      times(4, () => ({ src: [1, 1, 1, 1], texel })),
    )[0],
  ];
  expect(masked('rgba8unorm', 0b0101, Uint8Array.of(1, 2, 3, 4))).toEqual([255, 2, 255, 4]);
  expect(masked('bgra8unorm', 0b0001, Uint8Array.of(1, 2, 3, 4))).toEqual([1, 2, 255, 4]);
  expect(masked('rgb10a2unorm', 0b1010, Uint32Array.of(0x00500007))).toEqual([0xc05ffc07]);
  expect(masked('rgba16float', 0b0110, Uint16Array.of(0x7e01, 2, 3, 0xfc00))).toEqual([0x7e01, 0x3c00, 0x3c00, 0xfc00]);
});

test('the destination is read only when it matters', () => {
  const reads = (more) => readsDestination({ location: 0, format: 'rgba8unorm', writeMask: 15, ...more });
  expect([reads({}), reads({ blend: both('src-alpha', 'zero') }), reads({ format: 'rg8unorm', writeMask: 3 })]).toEqual(
    [false, false, false],
  );
  expect([reads({ writeMask: 7 }), reads({ blend: OVER }), reads({ blend: both('dst', 'zero') })]).toEqual([
    true,
    true,
    true,
  ]);
});

test('alpha covers the nearest whole number of samples', () => {
  const alphas = Float32Array.of(-1, 0, 0.1, 0.25, 0.5, 0.7, 1, Number.NaN);
  const masks = (samples) =>
    runLanes([alphas], (b, [alpha]) => [alphaToCoverage(b, { location: () => alpha }, samples)]).map(([mask]) => mask);
  expect(masks(4)).toEqual([0, 0, 0, 1, 3, 7, 15, 0]);
  expect(masks(1)).toEqual([0, 0, 0, 0, 1, 1, 1, 0]);
});
