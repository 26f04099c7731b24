import { expect, test } from 'vitest';
import { random } from '../../bench/peers/kit.ts';
import { evaluate } from './evaluate.ts';

const EDGES = [0, 1, 2, 7, 31, 32, 0x7fffffff, 0x80000000, 0x80000001, 0xfffffff9, 0xffffffff, 0x12345678];
const PAIRS = EDGES.flatMap((i) => EDGES.map((j) => [i, j]));
const DIVISIBLE = PAIRS.filter(([i, j]) => j !== 0 && !(i === 0x80000000 && j === 0xffffffff));
const next = random(3);
const word = () => Math.floor(next() * 2 ** 32);
const WORDS = [...EDGES.map((i) => [i]), ...Array.from({ length: 100 }, () => [word()])];
const FIELDS = [
  [0, 0],
  [0, 32],
  [32, 0],
  [31, 1],
  [0, 1],
  [4, 8],
  [13, 19],
  [7, 0],
].flatMap((field) => [0, 1, 2, 3].map(() => [word(), word(), ...field]));

const signed = (x) => BigInt.asIntN(32, x);
const binary = (x) => x.toString(2).padStart(32, '0');
const highest = (x) => (x === 0n ? -1 : x.toString(2).length - 1);
const mask = (offset, count) => ((1n << count) - 1n) << offset;

/** References work on BigInts, as the specification words them. */
const CASES = [
  ['i / j', DIVISIBLE, (i, j) => i / j],
  ['i % j', DIVISIBLE, (i, j) => i % j],
  ['int(i) / int(j)', DIVISIBLE, (i, j) => signed(i) / signed(j)],
  ['int(i) % int(j)', DIVISIBLE, (i, j) => ((signed(i) % signed(j)) + signed(j)) % signed(j)],
  ['i / j + uint(int(i) / int(j)) + i % j', [[21, 0]], (i) => 2n * i],
  ['-int(i)', WORDS, (i) => -i],
  ['abs(int(i))', WORDS, (i) => (signed(i) < 0n ? -i : i)],
  ['sign(int(i))', WORDS, (i) => Math.sign(Number(signed(i)))],
  ['clamp(int(i), -9, 30)', WORDS, (i) => Math.min(30, Math.max(-9, Number(signed(i))))],
  ['clamp(i, 5u, 0x90000000u)', WORDS, (i) => Math.min(0x90000000, Math.max(5, Number(i)))],
  ['i >= j', PAIRS, (i, j) => i >= j],
  ['int(i) >= int(j)', PAIRS, (i, j) => signed(i) >= signed(j)],
  ['int(i) > int(j)', PAIRS, (i, j) => signed(i) > signed(j)],
  ['int(i) <= int(j)', PAIRS, (i, j) => signed(i) <= signed(j)],
  ['uaddCarry(i, j, k) * 2u + k', PAIRS, (i, j) => 2n * (i + j) + ((i + j) >> 32n)],
  ['usubBorrow(i, j, k) * 2u + k', PAIRS, (i, j) => 2n * (i - j) + BigInt(i < j)],
  ['umulExtended(i, j, k, m), k ^ m * 3u', PAIRS, (i, j) => ((i * j) >> 32n) ^ (3n * i * j)],
  ['imulExtended(int(i), int(j), high, low), high', PAIRS, (i, j) => (signed(i) * signed(j)) >> 32n],
  ['bitCount(i)', WORDS, (i) => binary(i).replaceAll('0', '').length],
  ['bitfieldReverse(i)', WORDS, (i) => Number.parseInt([...binary(i)].reverse().join(''), 2)],
  ['findLSB(i)', WORDS, (i) => [...binary(i)].reverse().indexOf('1')],
  ['findMSB(i)', WORDS, highest],
  ['findMSB(int(i))', WORDS, (i) => highest(signed(i) < 0n ? ~signed(i) : i)],
  ['bitfieldExtract(i, int(k), int(m))', FIELDS, (i, _, k, m) => (i & mask(k, m)) >> k],
  ['bitfieldExtract(int(i), int(k), int(m))', FIELDS, (i, _, k, m) => BigInt.asIntN(Number(m), i >> k)],
  ['bitfieldInsert(i, j, int(k), int(m))', FIELDS, (i, j, k, m) => (i & ~mask(k, m)) | ((j << k) & mask(k, m))],
  ['any(lessThan(uvec2(i, j), uvec2(7)))', PAIRS, (i, j) => i < 7n || j < 7n],
  ['all(not(equal(bvec2(i, j), bvec2(true, false))))', PAIRS, (i, j) => i === 0n && j !== 0n],
  ['packUnorm4x8(unpackUnorm4x8(i))', WORDS, (i) => i],
  ['packUnorm2x16(unpackUnorm2x16(i))', WORDS, (i) => i],
  ['packSnorm4x8(unpackSnorm4x8(i | 0x01010101u))', WORDS, (i) => i | 0x01010101n],
  ['packSnorm2x16(unpackSnorm2x16(i | 0x00010001u))', WORDS, (i) => i | 0x00010001n],
  ['packHalf2x16(unpackHalf2x16(i & 0xfbffbfffu))', WORDS, (i) => i & 0xfbffbfffn],
  ['packUnorm4x8(vec4(-1, .2, 1, 9) + x)', [[0]], () => 0xffff3300],
  ['packSnorm4x8(vec4(-9, -.2, 0, 1) + x)', [[0]], () => 0x7f00e781],
  ['packSnorm2x16(unpackSnorm2x16(i))', [[0x80000001]], () => 0x80010001],
  ['packHalf2x16(vec2(1, -65504) + x)', [[0]], () => 0xfbff3c00],
].map(([expression, rows, reference]) => ({ expression: `(${expression})`, rows, reference }));
const results = await evaluate(Uint32Array, CASES, PAIRS.length, 'int high, low;');

test.each(CASES.map((each, index) => ({ ...each, index })))('$expression', ({ rows, reference, index }) => {
  const expected = rows.map((row) => Number(BigInt.asUintN(32, BigInt(reference(...row.map(BigInt))))));
  expect([...results[index]]).toEqual(expected);
});
