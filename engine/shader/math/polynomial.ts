import type { Builder, Value } from '../ir/builder.ts';

/** Horner's rule, with the constant coefficient first. */
export function polynomial(b: Builder, x: Value, coefficients: readonly number[]): Value {
  let sum = b.float(coefficients.at(-1)!);
  for (let i = coefficients.length - 2; i >= 0; i--) sum = b.mulAdd(sum, x, coefficients[i]!);
  return sum;
}

/** x * (c0 + c1 x^2 + c2 x^4 + ...) */
export function oddPolynomial(b: Builder, x: Value, coefficients: readonly number[]): Value {
  return b.mul(x, polynomial(b, b.mul(x, x), coefficients));
}
