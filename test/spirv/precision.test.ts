// Bounds are from Vulkan's "Precision of GLSL.std.450 Instructions", or tighter where docs/shaders.md promises more.
import { expect, test } from 'vitest';
import { random } from '../../bench/peers/kit.ts';
import { evaluate } from './evaluate.ts';

const COUNT = 4096;
const next = random(7);
const linear = (low, high) => () => low + (high - low) * next();
const magnitude = (low, high) => () => 2 ** linear(low, high)();
const signed = (draw) => () => (next() < 0.5 ? -draw() : draw());

const ulp = (value) => 2 ** (Math.max(-126, Math.floor(Math.log2(Math.abs(value)))) - 23);
const ulps = (count) => (exact) => count * ulp(exact);
const absolute = (error) => () => error;
const exponential = (exact, x) => (3 + 2 * Math.abs(x)) * ulp(exact);
const logarithm = (exact, x) => (x >= 0.5 && x <= 2 ? 2 ** -21 : 3 * ulp(exact));
const relative = (error) => (exact) => error * Math.abs(exact);

const FUNCTIONS = [
  ['exp2(x)', (x) => 2 ** x, exponential, linear(-125, 127.9)],
  ['exp2(x)', (x) => 2 ** x, exponential, signed(magnitude(-20, 1))],
  ['exp(x)', Math.exp, exponential, linear(-86, 88)],
  ['exp(x)', Math.exp, exponential, signed(magnitude(-20, 1))],
  ['log2(x)', Math.log2, logarithm, magnitude(-126, 127)],
  ['log2(x)', Math.log2, logarithm, linear(0.2, 4)],
  ['log(x)', Math.log, logarithm, magnitude(-126, 127)],
  ['log(x)', Math.log, logarithm, linear(0.2, 4)],
  ['pow(x, y)', Math.pow, relative(1e-5), magnitude(-6, 6), linear(-8, 8)],
  ['pow(x, 5.)', (x) => x ** 5, ulps(4), linear(-3, 3)],
  ['pow(x, 32.)', (x) => x ** 32, ulps(32), linear(0.1, 2)],
  ['pow(x, -2.)', (x) => x ** -2, ulps(2), magnitude(-20, 20)],
  ['pow(x, .5)', Math.sqrt, ulps(1), magnitude(-20, 20)],
  ['inversesqrt(x)', (x) => x ** -0.5, ulps(2), magnitude(-100, 100)],
  ['sin(x)', Math.sin, absolute(2e-6), linear(-Math.PI, Math.PI)],
  ['sin(x)', Math.sin, relative(2e-6), signed(magnitude(-60, 0))],
  ['sin(x)', Math.sin, absolute(2e-4), linear(-1000, 1000)],
  ['cos(x)', Math.cos, absolute(2e-6), linear(-Math.PI, Math.PI)],
  ['tan(x)', Math.tan, relative(1e-5), linear(-1.5, 1.5)],
  ['asin(x)', Math.asin, ulps(32), linear(-1, 1)],
  ['acos(x)', Math.acos, ulps(32), linear(-1, 1)],
  ['atan(x)', Math.atan, ulps(32), signed(magnitude(-30, 30))],
  ['atan(x, y)', Math.atan2, ulps(32), signed(magnitude(-4, 4)), signed(magnitude(-4, 4))],
  ['sinh(x)', Math.sinh, relative(2e-5), signed(magnitude(-20, 6.4))],
  ['cosh(x)', Math.cosh, relative(2e-5), signed(magnitude(-20, 6.4))],
  ['tanh(x)', Math.tanh, relative(3e-6), signed(magnitude(-20, 20))],
  ['asinh(x)', Math.asinh, relative(3e-6), signed(magnitude(-20, 40))],
  ['acosh(x)', Math.acosh, absolute(5e-6), magnitude(0, 20)],
  ['atanh(x)', Math.atanh, relative(3e-6), linear(-0.99, 0.99)],
  ['radians(x)', (x) => (x * Math.PI) / 180, ulps(2), linear(-720, 720)],
  ['degrees(x)', (x) => (x * 180) / Math.PI, ulps(2), linear(-7, 7)],
].map(([expression, reference, bound, ...draws]) => {
  const rows = Array.from({ length: COUNT }, () => draws.map((draw) => Math.fround(draw())));
  return { expression, reference, bound, rows };
});
const results = await evaluate(Float32Array, FUNCTIONS, COUNT);

test.each(FUNCTIONS.map((each, index) => ({ ...each, index })))('$expression, range $index', (each) => {
  const outside = each.rows.filter((row, i) => {
    const exact = each.reference(...row);
    return !(Math.abs(results[each.index][i] - exact) <= each.bound(exact, ...row));
  });
  expect(outside.slice(0, 3)).toEqual([]);
});

test('sine and cosine stay within 1, whatever the angle', async () => {
  const nearPeak = Array.from({ length: COUNT }, (_, i) => [i % 2 ? Math.PI / 2 + i * 2e-7 : i * 2e-7]);
  const huge = Array.from({ length: COUNT }, () => [magnitude(10, 127)()]);
  const expression = 'max(abs(sin(x)), abs(cos(x)))';
  const peaks = await evaluate(
    Float32Array,
    [
      { expression, rows: nearPeak },
      { expression, rows: huge },
    ],
    COUNT,
  );
  expect(peaks.map((values) => Math.max(...values))).toEqual([1, 1]);
});

test('exact and special values', async () => {
  const table = {
    'exp2(x)': [
      [0, 1],
      [10, 1024],
      [-3, 0.125],
      [128, Infinity],
      [1e30, Infinity],
      [-200, 0],
      [-Infinity, 0],
      [NaN, NaN],
    ],
    'log2(x)': [
      [1, 0],
      [1024, 10],
      [0, -Infinity],
      [Infinity, Infinity],
      [-1, NaN],
      [NaN, NaN],
    ],
    'pow(x, y)': [
      [0, 0.01, 0],
      [1, 7.3, 1],
      [3.7, 0, 1],
      [4, 1.5, 8],
    ],
    'sin(x)': [[0, 0]],
    'cos(x)': [[0, 1]],
    'tanh(x)': [
      [1e30, 1],
      [-Infinity, -1],
    ],
    'atan(x, y)': [
      [0, 1, 0],
      [0, -1, Math.PI],
      [1, 0, Math.PI / 2],
      [0, 0, 0],
    ],
    'acos(x)': [
      [1, 0],
      [1.0000001, 0],
      [-1, Math.PI],
    ],
    'roundEven(x)': [
      [0.5, 0],
      [1.5, 2],
      [-2.5, -2],
    ],
    'trunc(x)': [[-1.7, -1]],
    'ceil(x)': [
      [-1.7, -1],
      [1.2, 2],
    ],
    'fract(x)': [[-1.25, 0.75]],
    'sign(x)': [
      [-0.1, -1],
      [0, 0],
      [1e30, 1],
    ],
    'mod(x, y)': [
      [7, 3, 1],
      [-7, 3, 2],
      [7, -3, -2],
      [49, 49, 0],
    ],
    'max(x, 0.)': [
      [NaN, 0],
      [2, 2],
    ],
    'min(x, y)': [
      [1, 2, 1],
      [-Infinity, 2, -Infinity],
    ],
    'clamp(x, y, z)': [
      [5, 1, 3, 3],
      [0, 1, 3, 1],
      [NaN, 1, 3, 1],
    ],
    'mix(x, y, z)': [
      [2, 6, 0.25, 3],
      [1e20, 1, 1, 1],
    ],
    'step(x, y)': [
      [1, 1, 1],
      [1, 0.9, 0],
    ],
    'smoothstep(x, y, z)': [
      [1, 5, 2, 0.15625],
      [1, 5, 9, 1],
      [1, 5, 0, 0],
    ],
    'fma(x, y, z)': [[2, 3, 4, 10]],
    'modf(x, y) + 100. * y': [[-2.25, -200.25]],
    'frexp(x, e) + float(e)': [
      [12, 4.75],
      [-0.125, -2.5],
      [0, 0],
    ],
    'ldexp(x, int(y))': [
      [0.75, 4, 12],
      [2 ** -100, 200, 2 ** 100],
      [1, -1000, 0],
    ],
    'isnan(x)': [
      [NaN, 1],
      [Infinity, 0],
    ],
    'isinf(x)': [
      [NaN, 0],
      [-Infinity, 1],
      [3e38, 0],
    ],
    'x / y': [
      [1, 0, Infinity],
      [0, 0, NaN],
    ],
    'int(x)': [
      [-1.9, -1],
      [NaN, 0],
      [-1e20, -(2 ** 31)],
    ],
    'uint(x)': [
      [3e9, 3e9],
      [-5, 0],
      [1e20, 2 ** 32],
    ],
  };
  const cases = Object.entries(table).map(([expression, rows]) => ({
    expression,
    rows: rows.map((row) => row.slice(0, -1)),
  }));
  const values = await evaluate(Float32Array, cases, 8, 'int e;');
  expect(Object.fromEntries(cases.map(({ expression }, c) => [expression, [...values[c]]]))).toEqual(
    Object.fromEntries(Object.entries(table).map(([name, rows]) => [name, rows.map((row) => Math.fround(row.at(-1)))])),
  );
});
