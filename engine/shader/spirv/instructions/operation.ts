import type { Builder, Value } from '../../ir/builder.ts';
import type { Type } from '../../ir/node.ts';
import type { Emission } from '../emission.ts';
import type { Handle, Pointer } from '../items.ts';
import type { InstructionName } from '../opcodes.ts';
import type { Operands } from '../operands.ts';

/** Builds an instruction and gives its result, which the caller checks against the result type. */
// biome-ignore lint/suspicious/noConfusingVoidType: instructions without a result have no return statement
export type Operation = (o: Operands, emission: Emission) => readonly Value[] | Pointer | Handle | void;
export type Operations = Partial<Record<InstructionName, Operation>>;

/** Needs nothing but its operands, so it can also make a specialisation constant. */
export type PureOperation = (o: Operands) => readonly Value[];
export type PureOperations = Partial<Record<InstructionName, PureOperation>>;

// These apply a scalar function to each component.

export function unary(type: Type, apply: (b: Builder, x: Value) => Value): PureOperation {
  return (o) => o.scalars(0, type).map((x) => apply(o.b, x));
}

export function binary(type: Type, apply: (b: Builder, x: Value, y: Value) => Value): PureOperation {
  return (o) => {
    const y = o.scalars(1, type);
    return o.scalars(0, type).map((x, i) => apply(o.b, x, y[i]!));
  };
}

export function ternary(type: Type, apply: (b: Builder, x: Value, y: Value, z: Value) => Value): PureOperation {
  return (o) => {
    const [y, z] = [o.scalars(1, type), o.scalars(2, type)];
    return o.scalars(0, type).map((x, i) => apply(o.b, x, y[i]!, z[i]!));
  };
}
