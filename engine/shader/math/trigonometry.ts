// Branch-free trigonometry, good to about 1e-6. The coefficients are minimax fits.
import type { Builder, Value } from '../ir/builder.ts';
import { bitsOf, flipSign } from './float-bits.ts';
import { oddPolynomial } from './polynomial.ts';

/** sin(2 pi t) for |t| <= 1/4. In float arithmetic it reaches exactly 1 and never passes it. */
const SINE = [6.2831783, -41.338623, 81.38009, -71.292824];
/** atan(t) for t in [0, 1]. */
const ARCTANGENT = [1, -0.3332849, 0.19897873, -0.135445752, 0.08484102, -0.037796701, 0.008106361];

/** Halving an argument is exact, so this gives the same values as SINE. */
const SINE_OF_HALF_TURNS = SINE.map((coefficient, index) => coefficient / 2 ** (2 * index + 1));

export function sin(b: Builder, x: Value): Value {
  const halfTurns = b.scale(x, 1 / Math.PI);
  const signIfOdd = b.shl(b.roundToInt(halfTurns), 31);
  const rest = bitsOf(b, b.sub(halfTurns, b.round(halfTurns)));
  return oddPolynomial(b, b.bitcast(b.xor(rest, signIfOdd), 'f32'), SINE_OF_HALF_TURNS);
}

export function cos(b: Builder, x: Value): Value {
  const turns = b.scale(x, 0.5 / Math.PI);
  return oddPolynomial(b, b.sub(0.25, b.abs(b.sub(turns, b.round(turns)))), SINE);
}

export const tan = (b: Builder, x: Value): Value => b.div(sin(b, x), cos(b, x));

export function atan2(b: Builder, y: Value, x: Value): Value {
  const [rise, run] = [b.abs(y), b.abs(x)];
  const larger = b.max(rise, run);
  const inOctant = oddPolynomial(b, b.select(b.eq(larger, 0), 0, b.div(b.min(run, rise), larger)), ARCTANGENT);
  const inQuadrant = b.select(b.gt(rise, run), b.sub(Math.PI / 2, inOctant), inOctant);
  return flipSign(b, b.select(b.lt(bitsOf(b, x), 0), b.sub(Math.PI, inQuadrant), inQuadrant), y);
}

/** The other leg of a right triangle whose hypotenuse is 1. Arguments that rounding took past 1 count as 1. */
const otherLeg = (b: Builder, x: Value): Value => b.sqrt(b.max(b.mul(b.sub(1, x), b.add(1, x)), 0));

export const atan = (b: Builder, x: Value): Value => atan2(b, x, b.float(1));
export const asin = (b: Builder, x: Value): Value => atan2(b, x, otherLeg(b, x));
export const acos = (b: Builder, x: Value): Value => atan2(b, otherLeg(b, x), x);
