// Floats with a five-bit exponent: halves, the unsigned 11-bit and 10-bit kinds, and three that share one exponent.
import type { Builder, Value } from '../shader/ir/builder.ts';
import { powerOfTwo, SIGN_BIT } from '../shader/math/float-bits.ts';

const INFINITY = 0x7f800000;
const HALF_NAN = 0x7e00;
const SMALLEST_NORMAL = 2 ** -14;
/** That of `SMALLEST_NORMAL`, as a 32-bit float has it. */
const SMALLEST_EXPONENT = 127 - 14;
const mantissaBitsOf = (bits: number) => (bits === 16 ? 10 : bits - 5);
const shiftLeft = (b: Builder, x: Value, count: number) => (count < 0 ? b.shrU(x, -count) : b.shl(x, count));

/** The float of 16, 11 or 10 `bits` that starts at bit `offset` of the word. */
export function decodeSmallFloat(b: Builder, word: Value, offset: number, bits: number): Value {
  const mantissaBits = mantissaBitsOf(bits);
  const dropped = 23 - mantissaBits;
  const aligned = b.and(shiftLeft(b, word, dropped - offset), ((32 << mantissaBits) - 1) << dropped);
  // The top exponent lands on 255, so infinity and NaN survive. No step sees a subnormal, which would stall x86.
  const asNormal = b.mul(b.bitcast(b.add(aligned, 224 << 23), 'f32'), 2 ** -112);
  const magnitude = b.min(asNormal, b.sub(b.add(asNormal, asNormal), SMALLEST_NORMAL));
  if (bits < 16) return magnitude;
  return b.bitcast(b.or(b.bitcast(magnitude, 'i32'), b.and(b.shl(word, 16 - offset), SIGN_BIT)), 'f32');
}

/** `scaledHalf` gives a half's value over this. */
export const HALF_SCALE = 2 ** 112;

/** One half of the word, in two instructions. Wrong for infinity and NaN; a subnormal is right, but slow to multiply. */
export function scaledHalf(b: Builder, word: Value, half: number): Value {
  return b.bitcast(b.and(b.packed('dot16', word, (1 << 13) << (16 * half)), 0x8fffe000), 'f32');
}

/** Whether any half in the words is subnormal, infinite or NaN. */
export function hasUnusualHalf(b: Builder, words: readonly Value[]): Value {
  const doubled = words.map((word) => b.packedShift('shl16', word, 1));
  const largest = doubled.reduce((x, y) => b.packed('maxU16', x, y));
  // Zero wraps round, and so is not among the smallest.
  const smallest = doubled.map((both) => b.packed('add16', both, -1)).reduce((x, y) => b.packed('minU16', x, y));
  return b.ne(b.or(b.packed('subSaturate16', largest, 0xf7fff7ff), b.packed('subSaturate16', 0x07ff07ff, smallest)), 0);
}

/** The exponent field of a magnitude, or that of the smallest normal small float. */
const normalExponent = (b: Builder, magnitude: Value) =>
  b.max(b.and(b.bitcast(magnitude, 'i32'), INFINITY), SMALLEST_EXPONENT << 23);

/** The unsigned float of 11 or 10 `bits`, rounded to nearest even. It stops at zero and at its largest finite value. */
export function encodeSmallFloat(b: Builder, value: Value, bits: number): Value {
  const mantissaBits = mantissaBitsOf(bits);
  const dropped = 23 - mantissaBits;
  const infinity = 31 << mantissaBits;
  const magnitude = b.min(b.max(value, 0), 2 ** 16 - 2 ** (15 - mantissaBits));

  // Adding a float whose last place is the result's lets the hardware round, for subnormals too.
  const exponent = normalExponent(b, magnitude);
  const rounder = b.add(exponent, dropped << 23);
  const steps = b.sub(b.bitcast(b.add(magnitude, b.bitcast(rounder, 'f32')), 'i32'), rounder);
  const sum = b.sub(b.add(steps, b.shrU(exponent, dropped)), SMALLEST_EXPONENT << mantissaBits);
  // Only NaN gives a sum past infinity.
  return b.select(b.eq(value, Infinity), infinity, b.minU(sum, infinity | (1 << (mantissaBits - 1))));
}

/** A half without its sign, in the low 16 bits. It rounds as `encodeSmallFloat` does, but overflows to infinity. */
function halfMagnitude(b: Builder, value: Value): Value {
  const magnitude = b.min(b.abs(value), 2 ** 16);
  // The rounded sum has steps in its low half and an exponent in its high half, and one dot product joins them.
  // The extra steps take the exponent's excess to 2^17, out of the way.
  const extraSteps = 2 ** 17 - ((SMALLEST_EXPONENT + 13) << 10);
  const rounder = b.bitcast(b.add(normalExponent(b, magnitude), (13 << 23) + extraSteps), 'f32');
  const joined = b.packed('dot16', b.bitcast(b.add(magnitude, rounder), 'i32'), 1 | (8 << 16));
  return b.minU(joined, 2 ** 17 + HALF_NAN);
}

/** Two halves in a word. */
export function encodeHalves(b: Builder, low: Value, high: Value): Value {
  const join = (x: Value, y: Value) => b.permuteBytes(x, y, [0, 1, 6, 7]);
  const signs = join(b.shrU(b.bitcast(low, 'i32'), 16), b.bitcast(high, 'i32'));
  return b.or(join(halfMagnitude(b, low), b.shl(halfMagnitude(b, high), 16)), b.and(signs, 0x80008000));
}

export function decodeSharedExponent(b: Builder, word: Value): Value[] {
  const scale = powerOfTwo(b, b.sub(b.shrU(word, 27), 24));
  return [0, 9, 18].map((offset) => b.mul(b.toFloat(b.and(b.shrU(word, offset), 511)), scale));
}

export function encodeSharedExponent(b: Builder, rgb: readonly Value[]): Value {
  const clamped = rgb.slice(0, 3).map((value) => b.clamp(value, 0, 65408));
  const largest = b.bitcast(
    clamped.reduce((x, y) => b.max(x, y)),
    'i32',
  );
  // Half of the ninth bit carries into the exponent when the largest mantissa would round up to 512.
  const exponent = b.max(b.sub(b.shrU(b.add(largest, 1 << 14), 23), 111), 0);
  const doubleScale = powerOfTwo(b, b.sub(25, exponent));
  const mantissa = (value: Value) => b.shrU(b.add(b.toInt(b.mul(value, doubleScale)), 1), 1);
  return clamped.reduce((word, value, index) => b.or(word, b.shl(mantissa(value), 9 * index)), b.shl(exponent, 27));
}
