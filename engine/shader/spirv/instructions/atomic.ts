// Scopes and semantics are ignored: every atomic is sequentially consistent across the device.
import type { Builder, Memory, Value } from '../../ir/builder.ts';
import type { AtomicOperation } from '../../ir/ops.ts';
import { bitsOf, floatOf } from '../../math/float-bits.ts';
import type { Operands } from '../operands.ts';
import { irType } from '../types.ts';
import { numberMaximum, numberMinimum } from './extended.ts';
import type { Operation, Operations } from './operation.ts';

/** `operate` works on the word's bits; the old value comes back in the pointer's type. */
function atomically(o: Operands, operate: (memory: Memory, offset: Value) => Value): Value[] {
  const pointer = o.pointer(0);
  const { storage, type } = pointer;
  const scalar = type.kind === 'scalar' ? irType(type.scalar) : 'bool';
  if (!storage.atomically || scalar === 'bool') {
    throw o.mismatch(0, 'a pointer to a number in a storage buffer, a storage image or workgroup memory');
  }
  return [o.b.bitcast(storage.atomically(pointer, operate), scalar)];
}

function integer(operation: AtomicOperation, constant?: number): Operation {
  return (o) => {
    const value = constant ?? o.int(3);
    return atomically(o, (memory, offset) => o.b.atomic(operation, memory, offset, value));
  };
}

function exchange(o: Operands): Value[] {
  const value = o.data(3).values[0]?.type === 'f32' ? bitsOf(o.b, o.float(3)) : o.int(3);
  return atomically(o, (memory, offset) => o.b.atomic('exchange', memory, offset, value));
}

/** A compare-and-exchange loop. Lanes go in order, so each round lets at least one through. */
function float(combine: (b: Builder, x: Value, y: Value) => Value): Operation {
  return (o) => {
    const { b } = o;
    const value = o.float(3);
    return atomically(o, (memory, offset) => {
      const old = b.variable(b.atomic('load', memory, offset, 0));
      b.loop((exit) => {
        const expected = b.get(old);
        const found = b.atomic(
          'compareExchange',
          memory,
          offset,
          bitsOf(b, combine(b, floatOf(b, expected), value)),
          expected,
        );
        b.breakIf(b.eq(found, expected), exit);
        b.set(old, found);
      });
      return b.get(old);
    });
  };
}

export const ATOMICS: Operations = {
  AtomicLoad: integer('load', 0),
  AtomicStore: (o) => void exchange(o),
  AtomicExchange: exchange,
  AtomicCompareExchange(o) {
    const [value, expected] = [o.int(4), o.int(5)];
    return atomically(o, (memory, offset) => o.b.atomic('compareExchange', memory, offset, value, expected));
  },
  AtomicIIncrement: integer('add', 1),
  AtomicIDecrement: integer('sub', 1),
  AtomicIAdd: integer('add'),
  AtomicISub: integer('sub'),
  AtomicSMin: integer('min'),
  AtomicUMin: integer('minU'),
  AtomicSMax: integer('max'),
  AtomicUMax: integer('maxU'),
  AtomicAnd: integer('and'),
  AtomicOr: integer('or'),
  AtomicXor: integer('xor'),
  AtomicFAddEXT: float((b, x, y) => b.add(x, y)),
  AtomicFMinEXT: float(numberMinimum),
  AtomicFMaxEXT: float(numberMaximum),
};
