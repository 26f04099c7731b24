import { expect, test } from 'vitest';
import { run } from './compute.ts';

/** Not a multiple of four, so the last subgroup is short. */
const INVOCATIONS = 66;
/** Subgroup n runs with the lanes that n's bits name, which covers every combination. */
const isActive = (i) => ((((i >> 2) + 15) & 15) >> (i & 3)) & 1;
const VALUES = Int32Array.from({ length: INVOCATIONS }, (_, i) => ((i * 37) % 23) - 9);

const bits = (lanes) => lanes.reduce((mask, lane) => mask | (1 << lane), 0);
const unsigned = (pick) => (x, y) => pick(x >>> 0, y >>> 0) | 0;
const ARITHMETIC = [
  ['Add', 'x', (x, y) => x + y, 0],
  ['Add', 'float(x)', (x, y) => x + y, 0],
  ['Mul', 'x', (x, y) => (x * y) | 0, 1],
  ['Mul', 'float(x)', (x, y) => (x * y) | 0, 1],
  ['Min', 'x', Math.min, 2 ** 31 - 1],
  ['Min', 'uint(x)', unsigned(Math.min), -1],
  ['Min', 'float(x)', Math.min, 2 ** 31 - 1],
  ['Max', 'x', Math.max, -(2 ** 31)],
  ['Max', 'uint(x)', unsigned(Math.max), 0],
  ['Max', 'float(x)', Math.max, -(2 ** 31)],
  ['And', 'x', (x, y) => x & y, -1],
  ['Or', 'x', (x, y) => x | y, 0],
  ['Xor', 'x', (x, y) => x ^ y, 0],
  ['And', 'x > 0', (x, y) => x && y > 0, true],
  ['Or', 'x > 0', (x, y) => x || y > 0, false],
  ['Xor', 'x > 0', (x, y) => x !== y > 0, false],
].flatMap(([name, operand, combine, identity]) => {
  const over =
    (includes) =>
    ({ lanes, values, lane }) =>
      lanes.filter((other) => includes(other, lane)).reduce((total, other) => combine(total, values[other]), identity);
  return [
    [`subgroup${name}(${operand})`, over(() => true)],
    [`subgroupInclusive${name}(${operand})`, over((other, lane) => other <= lane)],
    [`subgroupExclusive${name}(${operand})`, over((other, lane) => other < lane)],
    [`subgroupClustered${name}(${operand}, 2)`, over((other, lane) => other >> 1 === lane >> 1)],
  ];
});

/** Undefined, and so not compared, where the source is inactive. */
const from =
  (source) =>
  ({ lanes, values, lane }) =>
    lanes.includes(source(lane)) ? values[source(lane)] : undefined;
const positive = ({ lanes, values }) => lanes.filter((lane) => values[lane] > 0);

const CASES = [
  ...ARITHMETIC,
  ['gl_SubgroupSize + 10 * gl_NumSubgroups', () => 174],
  ['gl_SubgroupID * 4 + gl_SubgroupInvocationID', ({ invocation }) => invocation],
  ['gl_SubgroupEqMask.x + gl_SubgroupEqMask.y', ({ lane }) => [1, 2, 4, 8][lane]],
  ['gl_SubgroupGeMask.x * 16 + gl_SubgroupGtMask.x', ({ lane }) => [0xfe, 0xec, 0xc8, 0x80][lane]],
  ['gl_SubgroupLeMask.x * 16 + gl_SubgroupLtMask.x', ({ lane }) => [0x10, 0x31, 0x73, 0xf7][lane]],
  ['subgroupElect()', ({ lanes, lane }) => lane === lanes[0]],
  ['subgroupAll(x > 0)', (at) => positive(at).length === at.lanes.length],
  ['subgroupAny(x > 0)', (at) => positive(at).length > 0],
  ['subgroupAllEqual(ivec2(1, x > 0))', (at) => [0, at.lanes.length].includes(positive(at).length)],
  ['subgroupAllEqual(x > 0)', (at) => [0, at.lanes.length].includes(positive(at).length)],
  ['subgroupBroadcast(x, 2)', from(() => 2)],
  ['subgroupBroadcastFirst(vec2(0, x)).y', ({ lanes, values }) => values[lanes[0]]],
  ['ballot.x + ballot.w', (at) => bits(positive(at))],
  ['subgroupInverseBallot(uvec4(0xf6, 1, 1, 1))', ({ lane }) => lane === 1 || lane === 2],
  ['subgroupBallotBitExtract(ballot, 1)', (at) => positive(at).includes(1)],
  ['subgroupBallotBitCount(ballot)', (at) => positive(at).length],
  ['subgroupBallotInclusiveBitCount(ballot)', (at) => positive(at).filter((lane) => lane <= at.lane).length],
  ['subgroupBallotExclusiveBitCount(ballot)', (at) => positive(at).filter((lane) => lane < at.lane).length],
  ['subgroupBallotFindLSB(ballot)', (at) => positive(at)[0]],
  ['subgroupBallotFindMSB(ballot)', (at) => positive(at).at(-1)],
  ['subgroupShuffle(x, 3 - gl_SubgroupInvocationID)', from((lane) => 3 - lane)],
  ...['1', 'one'].flatMap((one) => [
    [`subgroupShuffleXor(x, 3 * ${one})`, from((lane) => lane ^ 3)],
    [`subgroupShuffleUp(x, ${one})`, from((lane) => lane - 1)],
    [`subgroupShuffleDown(x, 2 * ${one})`, from((lane) => lane + 2)],
  ]),
  ['subgroupQuadBroadcast(x, 1)', from(() => 1)],
  ['subgroupQuadSwapHorizontal(x)', from((lane) => lane ^ 1)],
  ['subgroupQuadSwapVertical(x)', from((lane) => lane ^ 2)],
  ['subgroupQuadSwapDiagonal(x)', from((lane) => lane ^ 3)],
];

const EXTENSIONS = ['vote', 'ballot', 'arithmetic', 'shuffle', 'shuffle_relative', 'clustered', 'quad'];
const source = `${EXTENSIONS.map((name) => `#extension GL_KHR_shader_subgroup_${name} : require`).join('\n')}
layout(local_size_x = ${INVOCATIONS / 2}, local_size_y = 2) in;
layout(binding = 0) readonly buffer V { int values[]; }; layout(binding = 1) buffer R { int result[][${INVOCATIONS}]; };
void main() {
  uint i = gl_LocalInvocationIndex, one = gl_NumWorkGroups.x;
  if ((((((i >> 2) + 15) & 15) >> (i & 3)) & 1) == 0) return;
  int x = values[i];
  uvec4 ballot = subgroupBallot(x > 0);
  ${CASES.map(([expression], c) => `result[${c}][i] = int(${expression});`).join('\n')}
}`;
const [, results] = await run(source, [VALUES, new Int32Array(CASES.length * INVOCATIONS)]);

test.each(CASES.map((each, c) => [...each, c]))('%s', (_, reference, c) => {
  const actual = [...results.subarray(c * INVOCATIONS, (c + 1) * INVOCATIONS)];
  const expected = actual.map((value, invocation) => {
    if (!isActive(invocation)) return 0;
    const first = invocation & ~3;
    const lanes = [0, 1, 2, 3].filter((lane) => first + lane < INVOCATIONS && isActive(first + lane));
    return Number(reference({ invocation, lane: invocation & 3, lanes, values: VALUES.subarray(first) }) ?? value);
  });
  expect(actual).toEqual(expected);
});
