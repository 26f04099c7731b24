// The builder's pure operations. Each picks its float, integer or boolean form from its operands' type.
import { constantValue, floatBits } from './constants.ts';
import type { Emitter } from './emitter.ts';
import type { Node, Type } from './node.ts';
import type { Op, PackedOp, PackedShift } from './ops.ts';

export type Value = Node;
/** A plain number takes the type of the operand beside it; two plain numbers are integers. */
export type Operand = Value | number;

export class Arithmetic {
  constructor(protected readonly emitter: Emitter) {}

  float(value: number): Value {
    return this.emitter.constant('f32', floatBits(value));
  }
  /** Signed or unsigned: only operations have a sign. */
  int(value: number): Value {
    return this.emitter.constant('i32', value | 0);
  }
  bool(value: boolean): Value {
    return this.emitter.constant('bool', value ? -1 : 0);
  }
  /** The number, if the value has folded to a constant. Integers come back signed, booleans as 0 or 1. */
  constantOf(value: Value): number | undefined {
    return value.op === 'constant' ? constantValue(value) : undefined;
  }

  add(x: Operand, y: Operand): Value {
    return this.binary('fadd', 'add', x, y);
  }
  sub(x: Operand, y: Operand): Value {
    return this.binary('fsub', 'sub', x, y);
  }
  mul(x: Operand, y: Operand): Value {
    return this.binary('fmul', 'mul', x, y);
  }
  /** For approximations: if x is itself a multiple, the two factors become one, which may round differently. */
  scale(x: Value, factor: number): Value {
    const inner = x.op === 'fmul' ? this.constantOf(x.args[1]!) : undefined;
    return inner === undefined || !(Math.abs(inner) < 1e6) ? this.mul(x, factor) : this.mul(x.args[0]!, inner * factor);
  }
  /** x * y + z, rounded twice. */
  mulAdd(x: Operand, y: Operand, z: Operand): Value {
    return this.add(this.mul(x, y), z);
  }
  /** Integer division and remainder treat a divisor of zero as one. */
  div(x: Operand, y: Operand): Value {
    return this.binary('fdiv', 'div', x, y);
  }
  divU(x: Operand, y: Operand): Value {
    return this.integer('divU', x, y);
  }
  /** Takes the sign of x. */
  rem(x: Operand, y: Operand): Value {
    return this.sub(x, this.mul(this.integer('div', x, y), this.nonZero(y)));
  }
  remU(x: Operand, y: Operand): Value {
    const divisor = this.constantOf(this.operand(y, 'i32'));
    if (divisor && (divisor & (divisor - 1)) === 0) return this.and(x, divisor - 1);
    return this.sub(x, this.mul(this.divU(x, y), this.nonZero(y)));
  }
  /** The upper half of the 64-bit product. */
  mulHigh(x: Operand, y: Operand): Value {
    return this.integer('mulHigh', x, y);
  }
  mulHighU(x: Operand, y: Operand): Value {
    return this.integer('mulHighU', x, y);
  }
  neg(x: Value): Value {
    return x.type === 'f32' ? this.unary('fneg', x, 'f32') : this.sub(0, x);
  }
  abs(x: Value): Value {
    return x.type === 'f32' ? this.unary('fabs', x, 'f32') : this.unary('abs', x, 'i32');
  }
  /** For floats, x unless y is less: so x when either is NaN. */
  min(x: Operand, y: Operand): Value {
    return this.binary('fmin', 'min', x, y);
  }
  /** For floats, x unless y is greater: so x when either is NaN. */
  max(x: Operand, y: Operand): Value {
    return this.binary('fmax', 'max', x, y);
  }
  minU(x: Operand, y: Operand): Value {
    return this.integer('minU', x, y);
  }
  maxU(x: Operand, y: Operand): Value {
    return this.integer('maxU', x, y);
  }
  /** NaN becomes `low`. */
  clamp(x: Value, low: Operand, high: Operand): Value {
    return this.min(high, this.max(low, x));
  }

  sqrt(x: Value): Value {
    return this.unary('sqrt', x, 'f32');
  }
  floor(x: Value): Value {
    return this.unary('floor', x, 'f32');
  }
  ceil(x: Value): Value {
    return this.unary('ceil', x, 'f32');
  }
  trunc(x: Value): Value {
    return this.unary('trunc', x, 'f32');
  }
  /** Ties go to even. */
  round(x: Value): Value {
    return this.unary('round', x, 'f32');
  }

  // Comparisons are signed unless named otherwise. With NaN only `ne` holds.

  eq(x: Operand, y: Operand): Value {
    return this.binary('feq', 'eq', x, y, 'bool');
  }
  ne(x: Operand, y: Operand): Value {
    return this.not(this.eq(x, y));
  }
  lt(x: Operand, y: Operand): Value {
    return this.binary('flt', 'lt', x, y, 'bool');
  }
  le(x: Operand, y: Operand): Value {
    return typeOf(x, y) === 'f32' ? this.binary('fle', 'lt', x, y, 'bool') : this.not(this.lt(y, x));
  }
  gt(x: Operand, y: Operand): Value {
    return this.lt(y, x);
  }
  ge(x: Operand, y: Operand): Value {
    return this.le(y, x);
  }
  ltU(x: Operand, y: Operand): Value {
    return this.integer('ltU', x, y, 'bool');
  }
  leU(x: Operand, y: Operand): Value {
    return this.not(this.ltU(y, x));
  }
  /** Two plain numbers are integers. */
  select(condition: Value, then: Operand, otherwise: Operand): Value {
    const type = typeOf(then, otherwise);
    return this.emitter.pure('select', type, [
      this.operand(condition, 'bool'),
      this.operand(then, type),
      this.operand(otherwise, type),
    ]);
  }

  // Bits, of integers or booleans

  and(x: Operand, y: Operand): Value {
    return this.binary(undefined, 'and', x, y);
  }
  or(x: Operand, y: Operand): Value {
    return this.binary(undefined, 'or', x, y);
  }
  xor(x: Operand, y: Operand): Value {
    return this.binary(undefined, 'xor', x, y);
  }
  not(x: Value): Value {
    return this.unary('not', x, x.type === 'bool' ? 'bool' : 'i32');
  }
  /** Shift counts are taken modulo 32. A count that differs by lane is several times slower. */
  shl(x: Operand, count: Operand): Value {
    return this.integer('shl', x, count);
  }
  shr(x: Operand, count: Operand): Value {
    return this.integer('shr', x, count);
  }
  shrU(x: Operand, count: Operand): Value {
    return this.integer('shrU', x, count);
  }
  popcount(x: Value): Value {
    return this.unary('popcount', x, 'i32');
  }
  leadingZeros(x: Value): Value {
    return this.unary('leadingZeros', x, 'i32');
  }
  trailingZeros(x: Value): Value {
    return this.unary('trailingZeros', x, 'i32');
  }

  // Conversions

  toFloat(x: Value): Value {
    return this.unary('toFloat', x, 'i32', 'f32');
  }
  toFloatU(x: Value): Value {
    return this.unary('toFloatU', x, 'i32', 'f32');
  }
  /** Towards zero, saturating; NaN gives 0. Several instructions on x86: prefer `roundToInt` where the range is known. */
  toInt(x: Value): Value {
    return this.unary('toInt', x, 'f32', 'i32');
  }
  toIntU(x: Value): Value {
    return this.unary('toIntU', x, 'f32', 'i32');
  }
  /** To nearest even, for |x| < 2^22; arbitrary outside. The addition leaves the integer in the low mantissa bits. */
  roundToInt(x: Value): Value {
    const magic = 1.5 * 2 ** 23;
    return this.sub(this.bitcast(this.add(x, magic), 'i32'), floatBits(magic));
  }
  bitcast(x: Value, type: 'f32' | 'i32'): Value {
    return x.type === type ? x : this.unary('bitcast', x, type === 'f32' ? 'i32' : 'f32', type);
  }

  // An integer as two 16-bit or four 8-bit parts, for filtering and blending packed texels. One instruction each.

  packed(op: Exclude<PackedOp, PackedShift | 'permuteBytes'>, x: Operand, y: Operand): Value {
    return this.integer(op, x, y);
  }
  packedShift(op: PackedShift, x: Value, count: number): Value {
    return this.emitter.pure(op, 'i32', [this.operand(x, 'i32')], count);
  }
  /** Byte i of the result is byte `from[i]` of x (0 to 3) or of y (4 to 7). Cheapest when y is x or 0. */
  permuteBytes(x: Operand, y: Operand, from: readonly [number, number, number, number]): Value {
    const pattern = from[0] | (from[1] << 4) | (from[2] << 8) | (from[3] << 12);
    return this.emitter.pure('permuteBytes', 'i32', [this.operand(x, 'i32'), this.operand(y, 'i32')], pattern);
  }

  protected operand(value: Operand, type: Type | 'void'): Value {
    if (typeof value === 'number') {
      return type === 'f32' ? this.float(value) : type === 'bool' ? this.bool(value !== 0) : this.int(value);
    }
    if (value.type !== type) throw new TypeError(`An IR operand is ${value.type} where ${type} is needed.`);
    return value;
  }
  private nonZero(divisor: Operand): Value {
    return this.select(this.eq(divisor, 0), 1, divisor);
  }
  private unary(op: Op, x: Value, from: Type, to: Type = from): Value {
    return this.emitter.pure(op, to, [this.operand(x, from)]);
  }
  private integer(op: Op, x: Operand, y: Operand, result: Type = 'i32'): Value {
    return this.emitter.pure(op, result, [this.operand(x, 'i32'), this.operand(y, 'i32')]);
  }
  private binary(floatOp: Op | undefined, otherOp: Op, x: Operand, y: Operand, result?: Type): Value {
    const type = typeOf(x, y);
    const op = type === 'f32' ? floatOp : otherOp;
    if (!op) throw new TypeError(`The IR operation ${otherOp} takes no floats.`);
    return this.emitter.pure(op, result ?? type, [this.operand(x, type), this.operand(y, type)]);
  }
}

function typeOf(x: Operand, y: Operand): Type | 'void' {
  return typeof x !== 'number' ? x.type : typeof y !== 'number' ? y.type : 'i32';
}
