// Branch-free exponentials and logarithms, within Vulkan's precision. The coefficients are minimax fits.
import type { Builder, Value } from '../ir/builder.ts';
import { floatBits } from '../ir/constants.ts';
import {
  bitsOf,
  EXPONENT_BIAS,
  flipSign,
  floatOf,
  MANTISSA_BITS,
  MANTISSA_MASK,
  SMALLEST_NORMAL,
} from './float-bits.ts';
import { oddPolynomial, polynomial } from './polynomial.ts';

/** 2^f for f in [0, 1]. */
const EXP2 = [1, 0.6931513, 0.24016445, 0.055799913, 0.00901703, 0.00186713013];
/** log2((1 + s) / (1 - s)) for |s| < 0.172. */
const LOG2 = [2.8853913, 0.9614708, 0.5989757];
/** Past this, squaring takes as many operations as the general form, and loses as much precision. */
const LARGEST_MULTIPLIED_EXPONENT = 1024;

/** Exact for integers. Gives zero below -126. */
export function exp2(b: Builder, x: Value): Value {
  const clamped = b.min(b.max(x, -EXPONENT_BIAS), EXPONENT_BIAS + 1);
  const whole = b.floor(clamped);
  // Adding 2^23 leaves the integer in the low mantissa bits, and the shift makes them the exponent.
  const scale = floatOf(b, b.shl(bitsOf(b, b.add(whole, 2 ** MANTISSA_BITS + EXPONENT_BIAS)), MANTISSA_BITS));
  return b.mul(polynomial(b, b.sub(clamped, whole), EXP2), scale);
}

export const exp = (b: Builder, x: Value): Value => exp2(b, b.scale(x, Math.LOG2E));

/** For positive normal numbers; exact for powers of two. Zero gives -127 and infinity 128. */
export function finiteLog2(b: Builder, x: Value): Value {
  // Splitting at the square root of a half keeps the mantissa's logarithm small on both sides of 1.
  const split = floatBits(Math.SQRT1_2);
  const shifted = b.sub(bitsOf(b, x), split);
  const mantissa = floatOf(b, b.add(b.and(shifted, MANTISSA_MASK), split));
  const ratio = b.div(b.sub(mantissa, 1), b.add(mantissa, 1));
  return b.add(oddPolynomial(b, ratio, LOG2), b.toFloat(b.shr(shifted, MANTISSA_BITS)));
}

/** Denormals count as zero. */
export function log2(b: Builder, x: Value): Value {
  const ofPositive = b.select(b.lt(x, Infinity), finiteLog2(b, x), x);
  return b.select(b.lt(x, SMALLEST_NORMAL), b.select(b.lt(x, 0), b.float(NaN), -Infinity), ofPositive);
}

export const log = (b: Builder, x: Value): Value => b.mul(log2(b, x), Math.LN2);

/** Vulkan leaves a negative base undefined. Here it counts as zero, unless the exponent is a constant integer. */
export function pow(b: Builder, x: Value, y: Value): Value {
  const exponent = b.constantOf(y);
  if (exponent === 0.5) return b.sqrt(b.max(x, 0));
  if (exponent !== undefined && Number.isInteger(exponent) && Math.abs(exponent) <= LARGEST_MULTIPLIED_EXPONENT) {
    const power = integerPower(b, x, Math.abs(exponent));
    return exponent < 0 ? b.div(1, power) : power;
  }
  return b.select(b.le(x, 0), 0, exp2(b, b.mul(y, finiteLog2(b, x))));
}

function integerPower(b: Builder, x: Value, exponent: number): Value {
  // High powers of small numbers pass through denormals, which cost a processor a hundred cycles each.
  const base = exponent < 8 ? x : b.select(b.lt(b.abs(x), 2 ** (-125 / exponent)), 0, x);
  let power = b.float(1);
  for (let bit = 31 - Math.clz32(exponent); bit >= 0; bit--) {
    power = b.mul(power, power);
    if (exponent & (1 << bit)) power = b.mul(power, base);
  }
  return power;
}

export function sinh(b: Builder, x: Value): Value {
  const half = halfExp(b, x);
  return nearZeroOr(b, x, [1, 1 / 6, 1 / 120], flipSign(b, b.sub(half, b.div(0.25, half)), x));
}

export function cosh(b: Builder, x: Value): Value {
  const half = halfExp(b, x);
  return b.add(half, b.div(0.25, half));
}

export function tanh(b: Builder, x: Value): Value {
  const decay = exp2(b, b.mul(b.min(b.abs(x), 20), -2 * Math.LOG2E));
  return nearZeroOr(b, x, [1, -1 / 3, 2 / 15], flipSign(b, b.div(b.sub(1, decay), b.add(1, decay)), x));
}

export function asinh(b: Builder, x: Value): Value {
  const magnitude = log(b, b.add(b.abs(x), b.sqrt(b.mulAdd(x, x, 1))));
  return nearZeroOr(b, x, [1, -1 / 6, 3 / 40], flipSign(b, magnitude, x));
}

export const acosh = (b: Builder, x: Value): Value => log(b, b.add(x, b.sqrt(b.mul(b.sub(x, 1), b.add(x, 1)))));

export function atanh(b: Builder, x: Value): Value {
  return nearZeroOr(b, x, [1, 1 / 3, 1 / 5], b.mul(log(b, b.div(b.add(1, x), b.sub(1, x))), 0.5));
}

const halfExp = (b: Builder, x: Value): Value => exp2(b, b.mulAdd(b.abs(x), Math.LOG2E, -1));

/** The hyperbolic functions' formulas cancel near zero, where their series takes over. */
function nearZeroOr(b: Builder, x: Value, series: readonly number[], elsewhere: Value): Value {
  return b.select(b.lt(b.abs(x), 0.125), oddPolynomial(b, x, series), elsewhere);
}
