// Variables, pointers, loads and stores.
import type { Value } from '../../ir/builder.ts';
import { scalarConstant } from '../constant.ts';
import type { Handle, Pointer } from '../items.ts';
import { offsetOf, strideOf } from '../layout.ts';
import { hasShape, type Operands } from '../operands.ts';
import { declarePrivate } from '../storage/private.ts';
import { isSequence, type SequenceType, scalarTypes, typeName } from '../types.ts';
import type { Operations } from './operation.ts';

function load(o: Operands, index: number): Value[] {
  const pointer = o.pointer(index);
  if (!pointer.storage.load || pointer.descriptorIndices > 0 || pointer.type.size === Infinity) {
    throw o.mismatch(index, 'a pointer to data that can be loaded');
  }
  return pointer.storage.load(pointer);
}

export function store(o: Operands, index: number, values: readonly Value[]): void {
  const pointer = o.pointer(index);
  if (!pointer.storage.store || pointer.descriptorIndices > 0) throw o.mismatch(index, 'a pointer that can be written');
  if (!hasShape(values, pointer.type)) throw o.instruction.invalid(`it must store a ${typeName(pointer.type)}`);
  pointer.storage.store(pointer, values);
}

function handleAt({ type, storage, values }: Pointer): Handle {
  const hasSampler = type.kind !== 'image' || type.use === 'combined';
  const image = type.kind === 'image' ? storage.binding : undefined;
  return { kind: 'handle', image, sampler: hasSampler ? storage.binding : undefined, values: [values[1]!, values[1]!] };
}

const greatestCommonDivisor = (a: number, b: number): number => (b === 0 ? a : greatestCommonDivisor(b, a % b));

function accessChain(o: Operands): Pointer {
  let pointer = o.pointer(0);
  for (let i = 1; i < o.instruction.count; i++) {
    const { type } = pointer;
    if (isSequence(type)) pointer = toElement(o, pointer, type, o.int(i));
    else {
      const member = type.kind === 'struct' ? type.members[o.constant(i)] : undefined;
      if (!member) throw o.mismatch(i, `an index into ${typeName(type)}`);
      const offset = pointer.offset + (pointer.storage.explicit ? offsetOf(member) : member.first);
      pointer = { ...pointer, type: member.type, decorations: member.decorations, offset };
    }
  }
  return pointer;
}

function toElement({ b }: Operands, pointer: Pointer, sequence: SequenceType, index: Value): Pointer {
  const { element: type, length } = sequence;
  const [dynamic, descriptor] = pointer.values as [Value, Value];
  if (pointer.descriptorIndices > 0) {
    const values = [dynamic, b.mulAdd(descriptor, length, index)];
    return { ...pointer, type, values, descriptorIndices: pointer.descriptorIndices - 1 };
  }
  const stride = pointer.storage.explicit ? strideOf(sequence, pointer.decorations) : type.size;
  const known = b.constantOf(index);
  if (known !== undefined && known >= 0 && known < length) {
    return { ...pointer, type, offset: pointer.offset + known * stride };
  }
  // An index out of range is not clamped: the storage bounds the address, and lanes stay consecutive.
  return {
    ...pointer,
    type,
    values: [b.mulAdd(index, stride, dynamic), descriptor],
    step: greatestCommonDivisor(stride, pointer.step),
    span: length === 0 ? Infinity : pointer.span + (length - 1) * stride,
  };
}

export const MEMORY: Operations = {
  Variable: (o, emission) => declarePrivate(emission, emission.entry.declarations.variable(o.instruction)),
  // An undefined pointer or image may be declared, but using it is an error.
  Undef: ({ b, type }) =>
    type.size === Infinity ? undefined : scalarTypes(type).map((scalar) => scalarConstant(b, scalar, 0)),
  Load(o) {
    const pointer = o.pointer(0);
    const { kind } = pointer.type;
    return (kind === 'image' || kind === 'sampler') && !pointer.storage.load ? handleAt(pointer) : load(o, 0);
  },
  Store: (o) => store(o, 0, o.data(1).values),
  CopyMemory: (o) => store(o, 0, load(o, 1)),
  CopyObject(o) {
    const item = o.item(0);
    return item.kind === 'data' ? item.values : item;
  },
  AccessChain: accessChain,
  InBoundsAccessChain: accessChain,
  ArrayLength(o, { environment }) {
    const { b } = o;
    const { type, storage, values, offset } = o.pointer(0);
    const member = type.kind === 'struct' ? type.members[o.instruction.word(1)] : undefined;
    if (!storage.binding || member?.type.kind !== 'array' || member.type.length > 0) {
      throw o.mismatch(0, 'a pointer to a block that ends in an array of run-time length');
    }
    const { size } = environment.resources.buffer({ resource: storage.binding, index: values[1]! });
    return [b.divU(b.max(b.sub(size!, offset + offsetOf(member)), 0), strideOf(member.type, member.decorations))];
  },
};
