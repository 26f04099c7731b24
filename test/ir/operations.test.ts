import { describe, expect, test } from 'vitest';
import { Builder } from '../../engine/shader/ir/builder.ts';
import { createMachine } from '../support/run-ir.ts';

const machine = createMachine();
const INTEGERS = [0, 1, -1, 2, 3, 7, -7, 31, 33, 255, 65536, 1000003, -1000003, 0x7fffffff, -0x80000000, 0x12345678];
const FLOATS = [0, 1, -1, 0.5, 1.5, 2.5, -2.5, 3.75, 1e-3, 7, 3e9, -3e9, 5e9, 1e30, Infinity, Number.NaN].map(
  Math.fround,
);
const clamp = (x, low, high) => Math.min(high, Math.max(low, x));
const ones = (x) => [...(x >>> 0).toString(2)].filter((digit) => digit === '1').length;
const halves = (combine) => (x, y) =>
  (combine((x << 16) >> 16, (y << 16) >> 16) & 0xffff) | (combine(x >> 16, y >> 16) << 16);
const bytes = (combine) => (x, y) =>
  [0, 8, 16, 24].reduce((all, at) => all | (combine((x >>> at) & 255, (y >>> at) & 255) << at), 0);
const permuted = (picks) => (x, y) =>
  picks.reduce((all, pick, at) => all | ((((pick < 4 ? x : y) >>> ((pick & 3) * 8)) & 255) << (at * 8)), 0);
const packed = (op) => (b, x, y) => b.packed(op, x, y);

const INTEGER_CASES = {
  add: [(x, y) => x + y],
  sub: [(x, y) => x - y],
  mul: [Math.imul],
  div: [(x, y) => Math.min(x / (y || 1), 0x7fffffff)],
  divU: [(x, y) => (x >>> 0) / (y >>> 0 || 1)],
  remU: [(x, y) => (x >>> 0) % (y >>> 0 || 1)],
  mulHigh: [(x, y) => Number((BigInt(x) * BigInt(y)) >> 32n)],
  mulHighU: [(x, y) => Number((BigInt(x >>> 0) * BigInt(y >>> 0)) >> 32n)],
  abs: [Math.abs],
  min: [Math.min],
  maxU: [(x, y) => Math.max(x >>> 0, y >>> 0)],
  shl: [(x, y) => x << y],
  shr: [(x, y) => x >> y],
  shrU: [(x, y) => x >>> y],
  le: [(x, y) => x <= y],
  ltU: [(x, y) => x >>> 0 < y >>> 0],
  popcount: [ones],
  leadingZeros: [Math.clz32],
  andNot: [(x, y) => x & ~y, (b, x, y) => b.and(x, b.not(y))],
  booleans: [(x, y) => x < y && !(x < 3), (b, x, y) => b.select(b.lt(x, 3), 0, b.lt(x, y))],
  selectZero: [(x, y) => (x < y ? 0 : y), (b, x, y) => b.select(b.lt(x, y), 0, y)],
  mul16: [halves(Math.imul), packed('mul16')],
  mulQ15: [halves((x, y) => Math.min((x * y + 0x4000) >> 15, 0x7fff)), packed('mulQ15')],
  minU16: [halves((x, y) => Math.min(x & 0xffff, y & 0xffff)), packed('minU16')],
  maxU16: [halves((x, y) => Math.max(x & 0xffff, y & 0xffff)), packed('maxU16')],
  addSaturate16: [halves((x, y) => Math.min((x & 0xffff) + (y & 0xffff), 0xffff)), packed('addSaturate16')],
  average8: [bytes((x, y) => (x + y + 1) >> 1), packed('average8')],
  subSaturate8: [bytes((x, y) => Math.max(x - y, 0)), packed('subSaturate8')],
  permute: [permuted([3, 4, 0, 6]), (b, x, y) => b.permuteBytes(x, y, [3, 4, 0, 6])],
  blendHalves: [permuted([0, 1, 6, 7]), (b, x, y) => b.permuteBytes(x, y, [0, 1, 6, 7])],
};

const FLOAT_CASES = {
  add: [(x, y) => x + y],
  div: [(x, y) => x / y],
  min: [(x, y) => (Number.isNaN(y) ? x : Math.min(x, y))],
  max: [(x, y) => (Number.isNaN(y) ? x : Math.max(x, y))],
  neg: [(x) => -x],
  sqrt: [Math.sqrt],
  round: [(x) => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x))],
  ne: [(x, y) => x !== y],
  ge: [(x, y) => x >= y],
  toInt: [(x) => clamp(Math.trunc(x), -(2 ** 31), 2 ** 31 - 1) | 0, (b, x) => b.toFloat(b.toInt(x))],
  toIntU: [(x) => clamp(Math.trunc(x), 0, 2 ** 32 - 1) >>> 0, (b, x) => b.toFloatU(b.toIntU(x))],
};

/** Every pair of inputs, with each operand varying, uniform or constant. */
function resultsByForm(View, type, inputs, build) {
  const count = inputs.length;
  const input = machine.allocate(View.from(inputs));
  const output = machine.allocate(count * count * 4);
  const constant = (b, value) => (type === 'f32' ? b.float(value) : b.int(value));
  const forms = {
    varying: (b, from, each) =>
      b.for(0, count, 8, (i) => each(b.add(i, b.laneIndex()), b.load(from, b.shl(b.add(i, b.laneIndex()), 2), type))),
    uniform: (b, from, each) => b.for(0, count, 1, (i) => each(i, b.load(from, b.shl(i, 2), type))),
    constant: (b, _, each) => inputs.forEach((value, i) => void each(b.int(i), constant(b, value))),
  };
  const pairs = [
    'varying uniform',
    'uniform varying',
    'uniform uniform',
    'varying constant',
    'uniform constant',
    'constant constant',
  ];
  return pairs.map((pair) => {
    const [left, right] = pair.split(' ').map((name) => forms[name]);
    const main = Builder.function({ name: 'main', lanes: 8, paramCount: 0 }, (b) => {
      const from = { base: b.int(input), access: 'constant' };
      left(b, from, (row, x) =>
        right(b, from, (column, y) => {
          const result = build(b, x, y);
          const number = result.type === 'bool' ? b.select(result, constant(b, 1), 0) : result;
          b.store({ base: b.int(output), access: 'shared' }, b.shl(b.mulAdd(row, count, column), 2), number);
        }),
      );
    });
    machine.load(main).main();
    return [pair, machine.read(View, output, count * count)];
  });
}

describe.each([
  ['i32', Int32Array, INTEGERS, INTEGER_CASES],
  ['f32', Float32Array, FLOATS, FLOAT_CASES],
])('%s', (type, View, inputs, cases) => {
  test.each(Object.entries(cases))(
    '%s is the same in vector code, scalar code and folding',
    (name, [reference, build]) => {
      const expected = View.from(inputs.flatMap((x) => inputs.map((y) => Number(reference(x, y)))));
      for (const [pair, actual] of resultsByForm(View, type, inputs, build ?? ((b, x, y) => b[name](x, y)))) {
        expect([...actual], pair).toEqual([...expected]);
      }
    },
  );
});
