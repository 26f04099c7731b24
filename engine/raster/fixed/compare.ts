import type { CompareFunction } from '../../api/resources.ts';
import type { Builder, Value } from '../../shader/ir/builder.ts';

const COMPARISONS: Record<CompareFunction, (b: Builder, reference: Value, stored: Value) => Value> = {
  never: (b) => b.bool(false),
  less: (b, x, y) => b.lt(x, y),
  equal: (b, x, y) => b.eq(x, y),
  'less-equal': (b, x, y) => b.le(x, y),
  greater: (b, x, y) => b.gt(x, y),
  'not-equal': (b, x, y) => b.ne(x, y),
  'greater-equal': (b, x, y) => b.ge(x, y),
  always: (b) => b.bool(true),
};

/** On two floats or two signed integers. */
export const compare = (b: Builder, name: CompareFunction, reference: Value, stored: Value): Value =>
  COMPARISONS[name](b, reference, stored);
