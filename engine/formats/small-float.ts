// Floats with a five-bit exponent: halves, the unsigned 11-bit and 10-bit kinds, and three that share one exponent.
import type { Builder, Value } from '../shader/ir/builder.ts';
import { powerOfTwo, SIGN_BIT } from '../shader/math/float-bits.ts';

const INFINITY = 0x7f800000;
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

/** To nearest even. A half overflows to infinity; the unsigned kinds stop at zero and at their largest finite value. */
export function encodeSmallFloat(b: Builder, value: Value, bits: number): Value {
  const mantissaBits = mantissaBitsOf(bits);
  const dropped = 23 - mantissaBits;
  const infinity = 31 << mantissaBits;
  const magnitude =
    bits === 16 ? b.min(b.abs(value), 2 ** 16) : b.min(b.max(value, 0), 2 ** 16 - 2 ** (15 - mantissaBits));

  // Adding a float whose last place is the result's lets the hardware round, for subnormals too.
  const exponent = b.max(b.and(b.bitcast(magnitude, 'i32'), INFINITY), SMALLEST_EXPONENT << 23);
  const rounder = b.add(exponent, dropped << 23);
  const steps = b.sub(b.bitcast(b.add(magnitude, b.bitcast(rounder, 'f32')), 'i32'), rounder);
  const sum = b.sub(b.add(steps, b.shrU(exponent, dropped)), SMALLEST_EXPONENT << mantissaBits);
  // Only NaN gives a sum past infinity.
  const code = b.minU(sum, infinity | (1 << (mantissaBits - 1)));
  if (bits < 16) return b.select(b.eq(value, Infinity), infinity, code);
  return b.or(code, b.and(b.shrU(b.bitcast(value, 'i32'), 16), 0x8000));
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
