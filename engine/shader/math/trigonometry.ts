// Branch-free trigonometry, good to about 1e-6. The coefficients are minimax fits.
import type { Builder, Value } from '../ir/builder.ts';
import { bitsOf, flipSign } from './float-bits.ts';
import { oddPolynomial } from './polynomial.ts';

/** sin(2 pi t) for |t| <= 1/4. In float arithmetic it reaches exactly 1 and never passes it. */
const SINE = [6.2831783, -41.338623, 81.38009, -71.292824];
/** atan(t) for t in [0, 1]. */
const ARCTANGENT = [1, -0.3332849, 0.19897873, -0.135445752, 0.08484102, -0.037796701, 0.008106361];

/** The angle in turns, from -1/2 to 1/2. */
function turns(b: Builder, radians: Value): Value {
  const whole = b.mul(radians, 0.5 / Math.PI);
  return b.sub(whole, b.round(whole));
}

export function sin(b: Builder, x: Value): Value {
  const t = turns(b, x);
  return oddPolynomial(b, b.max(b.min(t, b.sub(0.5, t)), b.sub(-0.5, t)), SINE);
}

export const cos = (b: Builder, x: Value): Value => oddPolynomial(b, b.sub(0.25, b.abs(turns(b, x))), SINE);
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
