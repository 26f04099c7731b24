// Arithmetic, comparisons, logic and conversions.
import { decodeSmallFloat, encodeHalves } from '../../../formats/small-float.ts';
import type { Builder, Value } from '../../ir/builder.ts';
import { flipSign, isInfinite, isNotANumber } from '../../math/float-bits.ts';
import { scalarTypes } from '../types.ts';
import { binary, type PureOperation, type PureOperations, unary } from './operation.ts';

type Binary = (b: Builder, x: Value, y: Value) => Value;

/** The result is a struct of the low words and then the high ones. */
function extended(low: Binary, high: Binary): PureOperation {
  return (o) => {
    const x = o.vector(0, 'i32');
    const y = o.scalars(1, 'i32', x.length);
    return [low, high].flatMap((half) => x.map((value, i) => half(o.b, value, y[i]!)));
  };
}

/** Takes the sign of the divisor. */
function signedModulo(b: Builder, x: Value, y: Value): Value {
  const remainder = b.rem(x, y);
  return b.add(remainder, b.select(b.and(b.ne(remainder, 0), b.lt(b.xor(remainder, y), 0)), y, 0));
}

function quantizeToHalf(b: Builder, x: Value): Value {
  const isTiny = b.lt(b.abs(x), 2 ** -14);
  return b.select(isTiny, flipSign(b, b.float(0), x), decodeSmallFloat(b, encodeHalves(b, x, x), 0, 16));
}

const add: Binary = (b, x, y) => b.add(x, y);
const subtract: Binary = (b, x, y) => b.sub(x, y);
const multiply: Binary = (b, x, y) => b.mul(x, y);
const differs: Binary = (b, x, y) => b.or(b.lt(x, y), b.gt(x, y));

export const ARITHMETIC: PureOperations = {
  SNegate: unary('i32', (b, x) => b.neg(x)),
  IAdd: binary('i32', add),
  ISub: binary('i32', subtract),
  IMul: binary('i32', multiply),
  UDiv: binary('i32', (b, x, y) => b.divU(x, y)),
  SDiv: binary('i32', (b, x, y) => b.div(x, y)),
  UMod: binary('i32', (b, x, y) => b.remU(x, y)),
  SRem: binary('i32', (b, x, y) => b.rem(x, y)),
  SMod: binary('i32', signedModulo),
  IAddCarry: extended(add, (b, x, y) => b.select(b.ltU(b.add(x, y), x), 1, 0)),
  ISubBorrow: extended(subtract, (b, x, y) => b.select(b.ltU(x, y), 1, 0)),
  UMulExtended: extended(multiply, (b, x, y) => b.mulHighU(x, y)),
  SMulExtended: extended(multiply, (b, x, y) => b.mulHigh(x, y)),

  FNegate: unary('f32', (b, x) => b.neg(x)),
  FAdd: binary('f32', add),
  FSub: binary('f32', subtract),
  FMul: binary('f32', multiply),
  FDiv: binary('f32', (b, x, y) => b.div(x, y)),
  FRem: binary('f32', (b, x, y) => b.sub(x, b.mul(y, b.trunc(b.div(x, y))))),
  FMod: binary('f32', (b, x, y) => b.sub(x, b.mul(y, b.floor(b.div(x, y))))),

  IEqual: binary('i32', (b, x, y) => b.eq(x, y)),
  INotEqual: binary('i32', (b, x, y) => b.ne(x, y)),
  SLessThan: binary('i32', (b, x, y) => b.lt(x, y)),
  SLessThanEqual: binary('i32', (b, x, y) => b.le(x, y)),
  SGreaterThan: binary('i32', (b, x, y) => b.gt(x, y)),
  SGreaterThanEqual: binary('i32', (b, x, y) => b.ge(x, y)),
  ULessThan: binary('i32', (b, x, y) => b.ltU(x, y)),
  ULessThanEqual: binary('i32', (b, x, y) => b.leU(x, y)),
  UGreaterThan: binary('i32', (b, x, y) => b.ltU(y, x)),
  UGreaterThanEqual: binary('i32', (b, x, y) => b.leU(y, x)),

  FOrdEqual: binary('f32', (b, x, y) => b.eq(x, y)),
  FOrdNotEqual: binary('f32', differs),
  FOrdLessThan: binary('f32', (b, x, y) => b.lt(x, y)),
  FOrdLessThanEqual: binary('f32', (b, x, y) => b.le(x, y)),
  FOrdGreaterThan: binary('f32', (b, x, y) => b.gt(x, y)),
  FOrdGreaterThanEqual: binary('f32', (b, x, y) => b.ge(x, y)),
  FUnordEqual: binary('f32', (b, x, y) => b.not(differs(b, x, y))),
  FUnordNotEqual: binary('f32', (b, x, y) => b.ne(x, y)),
  FUnordLessThan: binary('f32', (b, x, y) => b.not(b.ge(x, y))),
  FUnordLessThanEqual: binary('f32', (b, x, y) => b.not(b.gt(x, y))),
  FUnordGreaterThan: binary('f32', (b, x, y) => b.not(b.le(x, y))),
  FUnordGreaterThanEqual: binary('f32', (b, x, y) => b.not(b.lt(x, y))),
  IsNan: unary('f32', isNotANumber),
  IsInf: unary('f32', isInfinite),

  LogicalNot: unary('bool', (b, x) => b.not(x)),
  LogicalAnd: binary('bool', (b, x, y) => b.and(x, y)),
  LogicalOr: binary('bool', (b, x, y) => b.or(x, y)),
  LogicalEqual: binary('bool', (b, x, y) => b.not(b.xor(x, y))),
  LogicalNotEqual: binary('bool', (b, x, y) => b.xor(x, y)),
  Any: (o) => [o.vector(0, 'bool').reduce((x, y) => o.b.or(x, y))],
  All: (o) => [o.vector(0, 'bool').reduce((x, y) => o.b.and(x, y))],

  ConvertFToU: unary('f32', (b, x) => b.toIntU(x)),
  ConvertFToS: unary('f32', (b, x) => b.toInt(x)),
  ConvertUToF: unary('i32', (b, x) => b.toFloatU(x)),
  ConvertSToF: unary('i32', (b, x) => b.toFloat(x)),
  // Every number has 32 bits.
  UConvert: (o) => o.scalars(0, 'i32'),
  SConvert: (o) => o.scalars(0, 'i32'),
  FConvert: (o) => o.floats(0),
  QuantizeToF16: unary('f32', quantizeToHalf),
  Bitcast(o) {
    const from = o.data(0).values[0]?.type === 'f32' ? 'f32' : 'i32';
    const values = o.scalars(0, from);
    const to = scalarTypes(o.type)[0] === 'f32' ? 'f32' : 'i32';
    return values.map((value) => o.b.bitcast(value, to));
  },
};
