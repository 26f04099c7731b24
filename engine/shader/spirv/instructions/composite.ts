// Taking values apart and putting them together. Composites are flat lists, so most of this builds nothing.
import type { Value } from '../../ir/builder.ts';
import type { Type } from '../../ir/node.ts';
import type { Operands } from '../operands.ts';
import { isSequence, type SpirvType, scalarTypes } from '../types.ts';
import type { PureOperations } from './operation.ts';

const UNDEFINED_COMPONENT = 0xffffffff;

/** Follows the literal indices from `firstIndex` on, to a part and the place of its first scalar. */
function findPart({ instruction }: Operands, whole: SpirvType, firstIndex: number): [SpirvType, number] {
  let type = whole;
  let start = 0;
  for (let i = firstIndex; i < instruction.count; i++) {
    const index = instruction.word(i);
    if (type.kind === 'struct' && index < type.members.length) {
      start += type.members[index]!.first;
      type = type.members[index]!.type;
    } else if (isSequence(type) && index < type.length) {
      type = type.element;
      start += index * type.size;
    } else throw instruction.invalid(`its index ${index} is out of range`);
  }
  return [type, start];
}

/** The components of a vector of any type. */
function components(o: Operands, index: number): readonly Value[] {
  const { type, values } = o.data(index);
  if (type.kind !== 'vector') throw o.mismatch(index, 'a vector');
  return values;
}

export const COMPOSITES: PureOperations = {
  CopyLogical: (o) => o.shaped(0),
  ExpectKHR: (o) => o.shaped(0),
  CompositeConstruct(o) {
    const { length } = scalarTypes(o.type);
    const values: Value[] = [];
    for (let i = 0; i < o.instruction.count && values.length <= length; i++) {
      for (const value of o.data(i).values) values.push(value);
    }
    return values;
  },
  CompositeExtract(o) {
    const { type, values } = o.data(0);
    const [part, start] = findPart(o, type, 1);
    return values.slice(start, start + part.size);
  },
  CompositeInsert(o) {
    const { type, values } = o.data(1);
    const [part, start] = findPart(o, type, 2);
    return values.slice(0, start).concat(o.shaped(0, part), values.slice(start + part.size));
  },
  VectorShuffle(o) {
    const both = components(o, 0).concat(components(o, 1));
    const values: Value[] = [];
    for (let i = 2; i < o.instruction.count; i++) {
      const index = o.instruction.word(i);
      const value = both[index === UNDEFINED_COMPONENT ? 0 : index];
      if (!value) throw o.instruction.invalid(`its component ${index} is out of range`);
      values.push(value);
    }
    return values;
  },
  VectorExtractDynamic(o) {
    const index = o.int(1);
    return [components(o, 0).reduce((chosen, value, i) => o.b.select(o.b.eq(index, i), value, chosen))];
  },
  VectorInsertDynamic(o) {
    const vector = components(o, 0);
    const inserted = o.scalars(1, vector[0]!.type as Type, 1)[0]!;
    const index = o.int(2);
    return vector.map((value, i) => o.b.select(o.b.eq(index, i), inserted, value));
  },
  Select(o) {
    const [ifTrue, ifFalse] = [o.shaped(1), o.shaped(2)];
    const conditions = o.data(0).values.length === 1 ? [o.bool(0)] : o.scalars(0, 'bool');
    return ifTrue.map((value, i) => o.b.select(conditions[i] ?? conditions[0]!, value, ifFalse[i]!));
  },
};
