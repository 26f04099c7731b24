import type { Builder, Value } from '../ir/builder.ts';
import type { Type } from '../ir/node.ts';
import type { Data } from './items.ts';
import { type SpirvType, scalarTypes } from './types.ts';

export interface Constant {
  readonly type: SpirvType;
  /** Each scalar's 32 bits; booleans are 0 or 1. */
  readonly bits: readonly number[];
}

export function scalarConstant(b: Builder, type: Type, bits: number): Value {
  return type === 'bool' ? b.bool(bits !== 0) : b.bitcast(b.int(bits), type);
}

export function buildConstant(b: Builder, { type, bits }: Constant): Data {
  return { kind: 'data', type, values: scalarTypes(type).map((scalar, i) => scalarConstant(b, scalar, bits[i]!)) };
}
