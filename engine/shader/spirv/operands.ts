import type { Builder, Value } from '../ir/builder.ts';
import type { Type } from '../ir/node.ts';
import type { Instruction } from './instruction.ts';
import type { Data, Handle, Item, Pointer } from './items.ts';
import { type SpirvType, scalarTypes, typeName } from './types.ts';

export interface Scope {
  readonly b: Builder;
  item(id: number, user: Instruction): Item;
}

const NOUNS = { f32: 'float', i32: 'integer', bool: 'boolean' } as const;

/** An instruction's operands, checked as they are taken: whatever comes from here is safe to build with. */
export class Operands {
  readonly b: Builder;

  constructor(
    private readonly scope: Scope,
    readonly instruction: Instruction,
    /** The result's type. */
    readonly type: SpirvType,
  ) {
    this.b = scope.b;
  }

  item(index: number): Item {
    return this.scope.item(this.instruction.word(index), this.instruction);
  }

  data(index: number): Data {
    const item = this.item(index);
    if (item.kind !== 'data') throw this.mismatch(index, 'data, and not a pointer, image or sampler');
    return item;
  }

  pointer(index: number): Pointer {
    const item = this.item(index);
    if (item.kind !== 'pointer') throw this.mismatch(index, 'a pointer');
    return item;
  }

  handle(index: number): Handle {
    const item = this.item(index);
    if (item.kind !== 'handle') throw this.mismatch(index, 'an image or sampler');
    return item;
  }

  /** Exactly `count` scalars of one type; by default as many as the result has. */
  scalars(index: number, type: Type, count = this.type.size): readonly Value[] {
    const { values } = this.data(index);
    let fits = values.length === count && count > 0;
    for (let i = 0; fits && i < count; i++) fits = values[i]!.type === type;
    if (!fits) throw this.mismatch(index, `${count} ${NOUNS[type]}${count === 1 ? '' : 's'}`);
    return values;
  }

  /** A scalar or vector of any length. */
  vector(index: number, type: Type): readonly Value[] {
    return this.scalars(index, type, Math.min(4, this.data(index).values.length));
  }

  floats(index: number, count?: number): readonly Value[] {
    return this.scalars(index, 'f32', count);
  }

  float(index: number): Value {
    return this.scalars(index, 'f32', 1)[0]!;
  }

  int(index: number): Value {
    return this.scalars(index, 'i32', 1)[0]!;
  }

  bool(index: number): Value {
    return this.scalars(index, 'bool', 1)[0]!;
  }

  constant(index: number): number {
    const value = this.b.constantOf(this.int(index));
    if (value === undefined) throw this.mismatch(index, 'a constant');
    return value;
  }

  /** Data with the scalars of `type`; by default the result's. */
  shaped(index: number, type = this.type): readonly Value[] {
    const { values } = this.data(index);
    if (!hasShape(values, type)) throw this.mismatch(index, `of type ${typeName(type)}`);
    return values;
  }

  result(values: readonly Value[]): Data {
    if (!hasShape(values, this.type)) {
      throw this.instruction.invalid(`its operands do not give a result of type ${typeName(this.type)}`);
    }
    return { kind: 'data', type: this.type, values };
  }

  reference(item: Pointer | Handle): Item {
    if (this.type.size !== Infinity)
      throw this.instruction.invalid(`its result cannot be of type ${typeName(this.type)}`);
    return item;
  }

  mismatch(index: number, expected: string): Error {
    return this.instruction.invalid(`%${this.instruction.word(index)} must be ${expected}`);
  }
}

export function hasShape(values: readonly Value[], type: SpirvType): boolean {
  if (values.length !== type.size) return false;
  const types = scalarTypes(type);
  for (let i = 0; i < values.length; i++) if (values[i]!.type !== types[i]) return false;
  return true;
}
