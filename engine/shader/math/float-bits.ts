// Operations on the sign, exponent and mantissa of floats.
import type { Builder, Value } from '../ir/builder.ts';

export const SIGN_BIT = 1 << 31;
export const MANTISSA_BITS = 23;
export const MANTISSA_MASK = (1 << MANTISSA_BITS) - 1;
export const EXPONENT_BIAS = 127;
export const SMALLEST_NORMAL = 2 ** -126;

export const bitsOf = (b: Builder, x: Value): Value => b.bitcast(x, 'i32');
export const floatOf = (b: Builder, bits: Value): Value => b.bitcast(bits, 'f32');
export const isNotANumber = (b: Builder, x: Value): Value => b.ne(x, x);
export const isInfinite = (b: Builder, x: Value): Value => b.eq(b.abs(x), Infinity);

/** Negates `value` where `source` has its sign bit set. */
export function flipSign(b: Builder, value: Value, source: Value): Value {
  return floatOf(b, b.xor(bitsOf(b, value), b.and(bitsOf(b, source), SIGN_BIT)));
}

/** For an integer exponent from -126 to 127. */
export function powerOfTwo(b: Builder, exponent: Value): Value {
  return floatOf(b, b.shl(b.add(exponent, EXPONENT_BIAS), MANTISSA_BITS));
}

/** A significand in [0.5, 1) and its exponent. Denormals count as zero. */
export function frexp(b: Builder, x: Value): [Value, Value] {
  const bits = bitsOf(b, x);
  const biased = b.and(b.shrU(bits, MANTISSA_BITS), 255);
  const isZero = b.eq(biased, 0);
  const significand = b.or(b.and(bits, MANTISSA_MASK), (EXPONENT_BIAS - 1) << MANTISSA_BITS);
  return [
    flipSign(b, floatOf(b, b.select(isZero, 0, significand)), x),
    b.select(isZero, 0, b.sub(biased, EXPONENT_BIAS - 1)),
  ];
}

/** Scales in two steps, because the exponent may lie outside a float's own range. */
export function ldexp(b: Builder, x: Value, exponent: Value): Value {
  const clamped = b.clamp(exponent, -252, 254);
  const half = b.shr(clamped, 1);
  return b.mul(b.mul(x, powerOfTwo(b, half)), powerOfTwo(b, b.sub(clamped, half)));
}
