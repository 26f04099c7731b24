// Differences across a quad, whose lanes are 2x2 pixels in row order. Coarse ones are the same in all four lanes.
import type { Builder, Value } from '../ir/builder.ts';

export type DerivativeKind = 'coarse' | 'fine';

export function derivativeX(b: Builder, value: Value, kind: DerivativeKind): Value {
  const row = kind === 'fine' ? 2 : 0;
  return b.sub(b.quadSwizzle(value, [1, 1, row + 1, row + 1]), b.quadSwizzle(value, [0, 0, row, row]));
}

export function derivativeY(b: Builder, value: Value, kind: DerivativeKind): Value {
  const column = kind === 'fine' ? 1 : 0;
  return b.sub(b.quadSwizzle(value, [2, column + 2, 2, column + 2]), b.quadSwizzle(value, [0, column, 0, column]));
}
