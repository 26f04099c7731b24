import { expect, test } from 'vitest';
import { randomFloats } from '../../bench/peers/kit.ts';
import { run } from './compute.ts';

const pool = randomFloats(64, 11).map((value) => value * 4 - 2);
const range = (length) => Array.from({ length }, (_, i) => i);
const vector = (length, first) =>
  Object.assign([...pool.slice(first, first + length)], { glsl: `vec${length}(${words(first, length)})` });
const words = (first, length) => range(length).map((i) => `pool[${first + i}]`);
function matrix(columns, rows, first) {
  const values = range(columns).map((column) => vector(rows, first + column * rows));
  return Object.assign(values, { glsl: `mat${columns}x${rows}(${words(first, columns * rows)})` });
}

const dot = (x, y) => x.reduce((sum, value, i) => sum + value * y[i], 0);
const combine = (p, x, q, y) => x.map((value, i) => p * value + q * y[i]);
const unit = (x) => x.map((value) => value / Math.hypot(...x));
const transpose = (m) => m[0].map((_, row) => m.map((column) => column[row]));
const apply = (m, x) => transpose(m).map((row) => dot(row, x));
const identity = (size) => range(size).map((column) => range(size).map((row) => Number(row === column)));

/** By elimination, unlike the shader's cofactors. */
function determinant([first, ...rest]) {
  if (!first) return 1;
  return first[0] * determinant(rest.map((column) => combine(1, column, -column[0] / first[0], first).slice(1)));
}

function refract(incident, normal, eta) {
  const k = 1 - eta ** 2 * (1 - dot(normal, incident) ** 2);
  return k < 0 ? [0, 0, 0] : combine(eta, incident, -(eta * dot(normal, incident) + Math.sqrt(k)), normal);
}

const [u, v, w] = [vector(3, 0), vector(3, 3), vector(3, 6)];
const [wide, tall] = [matrix(4, 3, 10), matrix(2, 4, 30)];
const CASES = [
  ['float', `dot(${u.glsl}, ${v.glsl})`, dot(u, v)],
  ['float', `length(${u.glsl}) + length(pool[0])`, Math.hypot(...u) + Math.abs(pool[0])],
  ['float', `distance(${u.glsl}, ${v.glsl})`, Math.hypot(...combine(1, u, -1, v))],
  ['vec3', `normalize(${u.glsl})`, unit(u)],
  ['vec3', `cross(${u.glsl}, ${v.glsl})`, range(3).map((axis) => determinant([u, v, identity(3)[axis]]))],
  ['vec3', `reflect(${u.glsl}, ${v.glsl})`, combine(1, u, -2 * dot(u, v), v)],
  ...[0.6, 40].map((eta) => [
    'vec3',
    `refract(normalize(${u.glsl}), normalize(${v.glsl}), ${eta})`,
    refract(unit(u), unit(v), eta),
  ]),
  ...[1, -1].map((sign) => ['vec3', `faceforward(${w.glsl}, ${u.glsl} * ${sign}, ${u.glsl})`, combine(-sign, w, 0, w)]),
  ['vec3', `${wide.glsl} * ${tall[0].glsl}`, apply(wide, tall[0])],
  ['vec4', `${u.glsl} * ${wide.glsl}`, apply(transpose(wide), u)],
  ['mat2x3', `${wide.glsl} * ${tall.glsl} * 2.`, tall.map((column) => apply(wide, combine(1, column, 1, column)))],
  ['mat3x4', `transpose(${wide.glsl})`, transpose(wide)],
  ['mat4x3', `outerProduct(${u.glsl}, ${tall[0].glsl})`, tall[0].map((factor) => combine(factor, u, 0, u))],
  ...[2, 3, 4].flatMap((size) => {
    const square = matrix(size, size, 40);
    return [
      ['float', `determinant(${square.glsl})`, determinant(square)],
      [`mat${size}`, `inverse(${square.glsl}) * ${square.glsl}`, identity(size)],
    ];
  }),
];

const source = `layout(binding = 0) readonly buffer P { float pool[]; };
layout(binding = 1, std140) buffer R { ${CASES.map(([type], i) => `layout(offset = ${64 * i}) ${type} r${i};`).join(' ')} };
void main() { ${CASES.map(([, expression], i) => `r${i} = ${expression};`).join('\n')} }`;
const [, results] = await run(source, [pool, new Float32Array(16 * CASES.length)]);

test.each(
  CASES.map(([type, expression, expected], i) => [expression.replace(/pool\[\d+\],?/g, ''), type, expected, i]),
)('%s', (_, type, expected, i) => {
  const columns = type.startsWith('mat') ? expected : [[expected].flat()];
  const actual = columns.map((column, c) => column.map((_, row) => results[16 * i + 4 * c + row]));
  expect(actual).toEqual(columns.map((column) => column.map((value) => expect.closeTo(value, 4))));
});
