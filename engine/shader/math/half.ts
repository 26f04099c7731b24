// IEEE half floats, held in the low 16 bits of an integer.
import type { Builder, Value } from '../ir/builder.ts';
import { floatBits } from '../ir/constants.ts';
import { bitsOf, flipSign, floatOf, isNotANumber } from './float-bits.ts';

const DROPPED_BITS = 13;
const REBIAS = (127 - 15) << 23;
const SMALLEST_NORMAL_HALF = 2 ** -14;
const HALF_SIGN = 0x8000;
const HALF_INFINITY = 0x7c00;
const HALF_NAN = 0x7e00;

/** Rounds to nearest even; overflow gives infinity. The upper 16 bits are zero. */
export function floatToHalf(b: Builder, x: Value): Value {
  const magnitude = b.abs(x);
  const bits = bitsOf(b, magnitude);
  const rounded = b.add(b.add(bits, b.and(b.shrU(bits, DROPPED_BITS), 1)), 0xfff - REBIAS);
  const normal = b.min(b.shrU(rounded, DROPPED_BITS), HALF_INFINITY);
  // A float near 0.5 has the spacing of half denormals, so the addition does the rounding.
  const denormal = b.sub(bitsOf(b, b.add(magnitude, 0.5)), floatBits(0.5));
  const finite = b.select(b.lt(magnitude, SMALLEST_NORMAL_HALF), denormal, normal);
  return b.or(b.select(isNotANumber(b, x), HALF_NAN, finite), b.and(b.shrU(bitsOf(b, x), 16), HALF_SIGN));
}

/** Exact. Ignores the upper 16 bits. */
export function halfToFloat(b: Builder, half: Value): Value {
  const magnitude = b.and(half, HALF_SIGN - 1);
  const normal = b.add(b.shl(magnitude, DROPPED_BITS), REBIAS);
  const wide = floatOf(b, b.add(normal, b.select(b.gt(magnitude, HALF_INFINITY - 1), REBIAS, 0)));
  const unsigned = b.select(b.lt(magnitude, 0x400), b.mul(b.toFloat(magnitude), 2 ** -24), wide);
  return flipSign(b, unsigned, b.shl(half, 16));
}

/** The nearest value that a normal half can hold; smaller ones become zero. */
export function quantizeToHalf(b: Builder, x: Value): Value {
  const isTiny = b.lt(b.abs(x), SMALLEST_NORMAL_HALF);
  return b.select(isTiny, flipSign(b, b.float(0), x), halfToFloat(b, floatToHalf(b, x)));
}
