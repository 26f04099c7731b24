// The functions of GLSL.std.450 that work component by component.
import type { Builder, Value } from '../../ir/builder.ts';
import { acosh, asinh, atanh, cosh, exp, exp2, log, log2, pow, sinh, tanh } from '../../math/exponential.ts';
import { flipSign, frexp, isInfinite, isNotANumber, ldexp } from '../../math/float-bits.ts';
import { acos, asin, atan, atan2, cos, sin, tan } from '../../math/trigonometry.ts';
import { store } from './memory.ts';
import { binary, type Operation, type Operations, ternary, unary } from './operation.ts';

type Binary = (b: Builder, x: Value, y: Value) => Value;
type Split = (b: Builder, x: Value) => readonly [Value, Value];

// With a NaN the builder gives its first operand. Shaders count on max(NaN, 0) being 0, as on GPUs, and putting
// a constant first gives that for nothing.
const minimum: Binary = (b, x, y) => (b.constantOf(y) === undefined ? b.min(x, y) : b.min(y, x));
const maximum: Binary = (b, x, y) => (b.constantOf(y) === undefined ? b.max(x, y) : b.max(y, x));

/** Gives the other operand if one is NaN. */
function ignoringNaN(pick: Binary): Binary {
  return (b, x, y) => {
    const [first, second] = b.constantOf(y) === undefined ? [x, y] : [y, x];
    return b.select(isNotANumber(b, first), second, pick(b, first, second));
  };
}

export const numberMinimum = ignoringNaN((b, x, y) => b.min(x, y));
export const numberMaximum = ignoringNaN((b, x, y) => b.max(x, y));

const modf: Split = (b, x) => {
  const whole = b.trunc(x);
  return [flipSign(b, b.select(isInfinite(b, x), 0, b.abs(b.sub(x, whole))), x), whole];
};

function toStruct(split: Split): Operation {
  return (o) => {
    const pairs = o.vector(0, 'f32').map((x) => split(o.b, x));
    return [...pairs.map(([first]) => first), ...pairs.map(([, second]) => second)];
  };
}

function throughPointer(split: Split): Operation {
  return (o) => {
    const pairs = o.floats(0).map((x) => split(o.b, x));
    const seconds = pairs.map(([, second]) => second);
    store(o, 1, seconds);
    return pairs.map(([first]) => first);
  };
}

export const EXTENDED: Operations = {
  Round: unary('f32', (b, x) => b.round(x)),
  RoundEven: unary('f32', (b, x) => b.round(x)),
  Trunc: unary('f32', (b, x) => b.trunc(x)),
  Floor: unary('f32', (b, x) => b.floor(x)),
  Ceil: unary('f32', (b, x) => b.ceil(x)),
  Fract: unary('f32', (b, x) => b.sub(x, b.floor(x))),
  FAbs: unary('f32', (b, x) => b.abs(x)),
  SAbs: unary('i32', (b, x) => b.abs(x)),
  FSign: unary('f32', (b, x) => b.select(b.gt(b.abs(x), 0), flipSign(b, b.float(1), x), 0)),
  SSign: unary('i32', (b, x) => b.clamp(x, -1, 1)),
  Radians: unary('f32', (b, x) => b.mul(x, Math.PI / 180)),
  Degrees: unary('f32', (b, x) => b.mul(x, 180 / Math.PI)),
  Sin: unary('f32', sin),
  Cos: unary('f32', cos),
  Tan: unary('f32', tan),
  Asin: unary('f32', asin),
  Acos: unary('f32', acos),
  Atan: unary('f32', atan),
  Atan2: binary('f32', atan2),
  Sinh: unary('f32', sinh),
  Cosh: unary('f32', cosh),
  Tanh: unary('f32', tanh),
  Asinh: unary('f32', asinh),
  Acosh: unary('f32', acosh),
  Atanh: unary('f32', atanh),
  Pow: binary('f32', pow),
  Exp: unary('f32', exp),
  Exp2: unary('f32', exp2),
  Log: unary('f32', log),
  Log2: unary('f32', log2),
  Sqrt: unary('f32', (b, x) => b.sqrt(x)),
  InverseSqrt: unary('f32', (b, x) => b.div(1, b.sqrt(x))),
  FMin: binary('f32', minimum),
  FMax: binary('f32', maximum),
  FClamp: ternary('f32', (b, x, low, high) => b.clamp(x, low, high)),
  NMin: binary('f32', numberMinimum),
  NMax: binary('f32', numberMaximum),
  NClamp: ternary('f32', (b, x, low, high) => numberMinimum(b, numberMaximum(b, x, low), high)),
  SMin: binary('i32', minimum),
  SMax: binary('i32', maximum),
  SClamp: ternary('i32', (b, x, low, high) => b.clamp(x, low, high)),
  UMin: binary('i32', (b, x, y) => b.minU(x, y)),
  UMax: binary('i32', (b, x, y) => b.maxU(x, y)),
  UClamp: ternary('i32', (b, x, low, high) => b.minU(b.maxU(x, low), high)),
  FMix: ternary('f32', (b, x, y, a) => b.mulAdd(x, b.sub(1, a), b.mul(y, a))),
  Step: binary('f32', (b, edge, x) => b.select(b.lt(x, edge), 0, b.float(1))),
  SmoothStep: ternary('f32', (b, low, high, x) => {
    const t = b.clamp(b.div(b.sub(x, low), b.sub(high, low)), 0, 1);
    return b.mul(b.mul(t, t), b.sub(3, b.add(t, t)));
  }),
  Fma: ternary('f32', (b, x, y, z) => b.mulAdd(x, y, z)),
  Modf: throughPointer(modf),
  ModfStruct: toStruct(modf),
  Frexp: throughPointer(frexp),
  FrexpStruct: toStruct(frexp),
  Ldexp(o) {
    const exponents = o.scalars(1, 'i32');
    return o.floats(0).map((x, i) => ldexp(o.b, x, exponents[i]!));
  },
};
