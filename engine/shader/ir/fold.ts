// What each operation gives on constants, bit for bit as the generated code would.
import { bitsToFloat, floatBits } from './constants.ts';
import type { Op } from './ops.ts';

type Binary = (x: number, y: number) => number;
type Folder = (x: number, y: number, imm: number) => number;

const truth = (holds: boolean) => (holds ? -1 : 0);
const onFloats =
  (compute: Binary): Folder =>
  (x, y) =>
    compute(bitsToFloat(x), bitsToFloat(y));
const float = (compute: Binary): Folder => onFloats((x, y) => floatBits(compute(x, y)));
const saturate = (low: number, high: number) => onFloats((x) => Math.min(high, Math.max(low, Math.trunc(x))) | 0);

function roundToEven(x: number): number {
  const up = Math.round(x);
  return up - x === 0.5 && up % 2 !== 0 ? up - 1 : up;
}

function popcount(x: number): number {
  let count = 0;
  for (let rest = x; rest !== 0; rest &= rest - 1) count++;
  return count;
}

function permuteBytes(x: number, y: number, pattern: number): number {
  const byteAt = (pick: number) => ((pick & 4 ? y : x) >> (8 * (pick & 3))) & 255;
  return [0, 1, 2, 3].reduce((word, byte) => word | (byteAt(pattern >> (4 * byte)) << (8 * byte)), 0);
}

/** Arguments and results are bit patterns as signed integers; true is -1. */
export const FOLDERS: Partial<Record<Op, Folder>> = {
  fadd: float((x, y) => x + y),
  fsub: float((x, y) => x - y),
  fmul: float((x, y) => x * y),
  fdiv: float((x, y) => x / y),
  fneg: (x) => x ^ 0x80000000,
  fabs: (x) => x & 0x7fffffff,
  fmin: (x, y) => (bitsToFloat(y) < bitsToFloat(x) ? y : x),
  fmax: (x, y) => (bitsToFloat(y) > bitsToFloat(x) ? y : x),
  sqrt: float(Math.sqrt),
  floor: float(Math.floor),
  ceil: float(Math.ceil),
  trunc: float(Math.trunc),
  round: float(roundToEven),
  add: (x, y) => (x + y) | 0,
  sub: (x, y) => (x - y) | 0,
  mul: Math.imul,
  div: (x, y) => Math.min(x / (y || 1), 2 ** 31 - 1) | 0,
  divU: (x, y) => ((x >>> 0) / (y >>> 0 || 1)) | 0,
  mulHigh: (x, y) => Number((BigInt(x) * BigInt(y)) >> 32n),
  mulHighU: (x, y) => Number((BigInt(x >>> 0) * BigInt(y >>> 0)) >> 32n) | 0,
  abs: (x) => Math.abs(x) | 0,
  min: (x, y) => Math.min(x, y),
  max: (x, y) => Math.max(x, y),
  minU: (x, y) => (x >>> 0 < y >>> 0 ? x : y),
  maxU: (x, y) => (x >>> 0 > y >>> 0 ? x : y),
  and: (x, y) => x & y,
  andNot: (x, y) => x & ~y,
  or: (x, y) => x | y,
  xor: (x, y) => x ^ y,
  not: (x) => ~x,
  shl: (x, y) => x << y,
  shr: (x, y) => x >> y,
  shrU: (x, y) => (x >>> y) | 0,
  popcount,
  leadingZeros: Math.clz32,
  trailingZeros: (x) => popcount(~x & (x - 1)),
  feq: onFloats((x, y) => truth(x === y)),
  flt: onFloats((x, y) => truth(x < y)),
  fle: onFloats((x, y) => truth(x <= y)),
  eq: (x, y) => truth(x === y),
  lt: (x, y) => truth(x < y),
  ltU: (x, y) => truth(x >>> 0 < y >>> 0),
  toFloat: floatBits,
  toFloatU: (x) => floatBits(x >>> 0),
  toInt: saturate(-(2 ** 31), 2 ** 31 - 1),
  toIntU: saturate(0, 2 ** 32 - 1),
  bitcast: (x) => x,
  dot16: (x, y) => (((x << 16) >> 16) * ((y << 16) >> 16) + (x >> 16) * (y >> 16)) | 0,
  permuteBytes,
  quadSwizzle: (x) => x,
  extractLane: (x) => x,
};
