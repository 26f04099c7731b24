// Vectors and matrices of floats.
import type { Builder, Value } from '../../ir/builder.ts';
import type { Operands } from '../operands.ts';
import type { PureOperation, PureOperations } from './operation.ts';

type Vector = readonly Value[];
/** Its columns. */
type Matrix = readonly Vector[];

function matrix(o: Operands, index: number): Matrix {
  const { type } = o.data(index);
  if (type.kind !== 'matrix') throw o.mismatch(index, 'a matrix');
  const values = o.floats(index, type.size);
  const rows = type.element.size;
  return Array.from({ length: type.length }, (_, column) => values.slice(column * rows, (column + 1) * rows));
}

function squareMatrix(o: Operands): Matrix {
  const columns = matrix(o, 0);
  if (columns.length !== columns[0]!.length) throw o.mismatch(0, 'a square matrix');
  return columns;
}

const transpose = (m: Matrix): Matrix => m[0]!.map((_, row) => m.map((column) => column[row]!));
const scale = (b: Builder, x: Vector, factor: Value): Value[] => x.map((value) => b.mul(value, factor));
const subtract = (b: Builder, x: Vector, y: Vector): Value[] => x.map((value, i) => b.sub(value, y[i]!));
const length = (b: Builder, x: Vector): Value => (x.length === 1 ? b.abs(x[0]!) : b.sqrt(dot(b, x, x)));

function dot(b: Builder, x: Vector, y: Vector): Value {
  let sum = b.mul(x[0]!, y[0]!);
  for (let i = 1; i < x.length; i++) sum = b.mulAdd(x[i]!, y[i]!, sum);
  return sum;
}

/** The signed determinant of what is left without one column and row. The builder merges the repeated minors. */
function cofactor(b: Builder, m: Matrix, column: number, row: number): Value {
  const minor = m.filter((_, i) => i !== column).map((values) => values.filter((_, i) => i !== row));
  const value = determinant(b, minor);
  return (column + row) % 2 === 0 ? value : b.neg(value);
}

function determinant(b: Builder, m: Matrix): Value {
  const first = m[0]!;
  if (m.length === 1) return first[0]!;
  if (m.length === 2) return b.sub(b.mul(first[0]!, m[1]![1]!), b.mul(first[1]!, m[1]![0]!));
  const cofactors = first.map((_, row) => cofactor(b, m, 0, row));
  return dot(b, first, cofactors);
}

const timesScalar: PureOperation = (o) => scale(o.b, o.floats(0), o.float(1));

/** For operations on two vectors of one length, which the result's type does not tell. */
function ofVectors(apply: (b: Builder, x: Vector, y: Vector) => Value): PureOperation {
  return (o) => {
    const x = o.vector(0, 'f32');
    return [apply(o.b, x, o.floats(1, x.length))];
  };
}

export const GEOMETRY: PureOperations = {
  VectorTimesScalar: timesScalar,
  MatrixTimesScalar: timesScalar,
  Dot: ofVectors(dot),
  Transpose: (o) => transpose(matrix(o, 0)).flat(),
  OuterProduct: (o) => o.vector(1, 'f32').flatMap((factor) => scale(o.b, o.vector(0, 'f32'), factor)),
  VectorTimesMatrix: (o) => matrix(o, 1).map((column) => dot(o.b, o.floats(0, column.length), column)),
  MatrixTimesVector: (o) => transpose(matrix(o, 0)).map((row) => dot(o.b, row, o.floats(1, row.length))),
  MatrixTimesMatrix(o) {
    const [rows, columns] = [transpose(matrix(o, 0)), matrix(o, 1)];
    if (rows[0]!.length !== columns[0]!.length) throw o.instruction.invalid('the sizes of its matrices do not match');
    return columns.flatMap((column) => rows.map((row) => dot(o.b, row, column)));
  },
  Determinant: (o) => [determinant(o.b, squareMatrix(o))],
  MatrixInverse(o) {
    const m = squareMatrix(o);
    const adjugate = m.flatMap((values, column) => values.map((_, row) => cofactor(o.b, m, row, column)));
    return scale(o.b, adjugate, o.b.div(1, determinant(o.b, m)));
  },
  Length: (o) => [length(o.b, o.vector(0, 'f32'))],
  Distance: ofVectors((b, x, y) => length(b, subtract(b, x, y))),
  Normalize(o) {
    const x = o.floats(0);
    return x.length === 1 ? [o.b.div(x[0]!, length(o.b, x))] : scale(o.b, x, o.b.div(1, length(o.b, x)));
  },
  Cross(o) {
    const { b } = o;
    const [x, y] = [o.floats(0, 3), o.floats(1, 3)];
    const term = (i: number, j: number) => b.sub(b.mul(x[i]!, y[j]!), b.mul(y[i]!, x[j]!));
    return [term(1, 2), term(2, 0), term(0, 1)];
  },
  FaceForward(o) {
    const { b } = o;
    const faces = b.lt(dot(b, o.floats(2), o.floats(1)), 0);
    return o.floats(0).map((normal) => b.select(faces, normal, b.neg(normal)));
  },
  Reflect(o) {
    const { b } = o;
    const [incident, normal] = [o.floats(0), o.floats(1)];
    return subtract(b, incident, scale(b, normal, b.mul(dot(b, normal, incident), 2)));
  },
  Refract(o) {
    const { b } = o;
    const [incident, normal, eta] = [o.floats(0), o.floats(1), o.float(2)];
    const cosine = dot(b, normal, incident);
    const k = b.sub(1, b.mul(b.mul(eta, eta), b.sub(1, b.mul(cosine, cosine))));
    const refracted = subtract(b, scale(b, incident, eta), scale(b, normal, b.mulAdd(eta, cosine, b.sqrt(k))));
    return refracted.map((value) => b.select(b.lt(k, 0), 0, value));
  },
};
