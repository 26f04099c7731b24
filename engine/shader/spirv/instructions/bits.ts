import type { Builder, Value } from '../../ir/builder.ts';
import { binary, type PureOperations, unary } from './operation.ts';

/** Shifts count modulo 32, so the full mask is a case of its own. */
const lowBits = (b: Builder, count: Value): Value => b.select(b.ltU(count, 32), b.sub(b.shl(1, count), 1), -1);

function reverseBits(b: Builder, x: Value): Value {
  const swap = (value: Value, mask: number, step: number) =>
    b.or(b.and(b.shrU(value, 1 << step), mask), b.shl(b.and(value, mask), 1 << step));
  return [0x55555555, 0x33333333, 0x0f0f0f0f, 0x00ff00ff, 0x0000ffff].reduce(swap, x);
}

/** Both give -1 for zero. */
export const highestBit = (b: Builder, x: Value): Value => b.sub(31, b.leadingZeros(x));
export const lowestBit = (b: Builder, x: Value): Value => b.select(b.eq(x, 0), -1, b.trailingZeros(x));

export const BITS: PureOperations = {
  Not: unary('i32', (b, x) => b.not(x)),
  BitwiseAnd: binary('i32', (b, x, y) => b.and(x, y)),
  BitwiseOr: binary('i32', (b, x, y) => b.or(x, y)),
  BitwiseXor: binary('i32', (b, x, y) => b.xor(x, y)),
  ShiftLeftLogical: binary('i32', (b, x, y) => b.shl(x, y)),
  ShiftRightLogical: binary('i32', (b, x, y) => b.shrU(x, y)),
  ShiftRightArithmetic: binary('i32', (b, x, y) => b.shr(x, y)),
  BitCount: unary('i32', (b, x) => b.popcount(x)),
  BitReverse: unary('i32', reverseBits),
  FindILsb: unary('i32', lowestBit),
  FindUMsb: unary('i32', highestBit),
  FindSMsb: unary('i32', (b, x) => highestBit(b, b.xor(x, b.shr(x, 31)))),
  BitFieldInsert(o) {
    const offset = o.int(2);
    const mask = o.b.shl(lowBits(o.b, o.int(3)), offset);
    return binary('i32', (b, base, insert) => b.or(b.and(base, b.not(mask)), b.and(b.shl(insert, offset), mask)))(o);
  },
  BitFieldUExtract(o) {
    const [offset, mask] = [o.int(1), lowBits(o.b, o.int(2))];
    return unary('i32', (b, x) => b.and(b.shrU(x, offset), mask))(o);
  },
  BitFieldSExtract(o) {
    const [offset, count] = [o.int(1), o.int(2)];
    const unused = o.b.sub(32, count);
    return unary('i32', (b, x) => b.select(b.eq(count, 0), 0, b.shr(b.shl(x, b.sub(unused, offset)), unused)))(o);
  },
};
