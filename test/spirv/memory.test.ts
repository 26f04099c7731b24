import { expect, test } from 'vitest';
import { device, run } from './compute.ts';

const counting = (length) => Float32Array.from({ length }, (_, i) => i);
const RESULT = 'layout(binding = 1) buffer R { float result[]; };';

/** Evaluates expressions on a block in which each word holds its own index, with `one` and `two` unknown. */
async function wordsAt(declaration, expressions) {
  const source = `#extension GL_EXT_scalar_block_layout : enable
struct Inner { float f; vec3 v; vec2 pair[2]; };
${declaration} ${RESULT}
void main() {
  int one = int(gl_NumWorkGroups.x), two = 2 * one;
  ${expressions.map((expression, i) => `result[${i}] = ${expression};`).join('\n')}
}`;
  return [...(await run(source, [counting(256), new Float32Array(expressions.length)]))[1]];
}

const MEMBERS = 'float a; vec3 b; float c[3]; mat2x3 m; layout(row_major) mat2x3 r; Inner s[2]; float last;';
const PLACES = ['b.z', 'c[two]', 'm[one][two]', 'r[one][two]', 'r[one].x', 's[one].v.y', 's[one].pair[one].y', 'last'];

test.each([
  ['std140', 'uniform', [6, 16, 26, 37, 29, 61, 69, 72]],
  ['std430', 'buffer', [6, 9, 18, 25, 21, 45, 51, 52]],
  ['scalar', 'buffer', [3, 6, 12, 18, 14, 29, 34, 35]],
])('the %s layout, with indices known and unknown', async (layout, storage, expected) => {
  const declaration = `layout(binding = 0, ${layout}) ${storage} B { ${MEMBERS} };`;
  const known = PLACES.map((place) => place.replaceAll('one', '1').replaceAll('two', '2'));
  expect(await wordsAt(declaration, [...PLACES, ...known])).toEqual([...expected, ...expected]);
});

test('whole values move between layouts, and padding is left alone', async () => {
  const source = `struct S { mat3x2 m; vec3 v; bool flag; float f[2]; };
layout(binding = 0, std140, row_major) uniform A { S from; }; layout(binding = 1, std430) buffer B { S to; };
void main() { to = from; }`;
  const [, to] = await run(source, [counting(20), new Float32Array(16).fill(-1).fill(0, 11, 12)]);
  expect(to[11]).not.toBe(0);
  expect([...to.fill(0, 11, 12)]).toEqual([0, 4, 1, 5, 2, 6, -1, -1, 8, 9, 10, 0, 12, 16, -1, -1]);
});

test('a column of a row-major matrix is stored across its rows', async () => {
  const source = `layout(binding = 0, row_major) buffer B { mat3x2 m[]; };
void main() { m[1][gl_NumWorkGroups.x] = vec2(-1, -2); }`;
  const [words] = await run(source, [new Float32Array(16)]);
  expect([...words.slice(8)]).toEqual([0, -1, 0, 0, 0, -2, 0, 0]);
});

test('the length of a run-time array follows the buffer', async () => {
  const source = `layout(binding = 0) buffer B { float head[5]; vec2 tail[]; }; ${RESULT}
void main() { result[0] = tail.length(); }`;
  const lengthIn = async (words) => (await run(source, [counting(words), new Float32Array(1)]))[1][0];
  expect([await lengthIn(13), await lengthIn(6), await lengthIn(2)]).toEqual([3, 0, 0]);
});

test('push constants, indexed at run time', async () => {
  const source = `layout(push_constant) uniform P { layout(offset = 16) vec2 items[3]; };
layout(local_size_x = 3) in; layout(binding = 0) buffer R { float result[]; };
void main() { result[gl_LocalInvocationIndex] = items[gl_LocalInvocationIndex].y; }`;
  expect([...(await run(source, [new Float32Array(3)], { push: counting(10) }))[0]]).toEqual([5, 7, 9]);
});

test('private composites, indexed at run time and passed to functions', async () => {
  const source = `layout(local_size_x = 3) in; layout(binding = 0) buffer R { float result[3][5]; };
struct Item { bool on; ivec2 at; mat2 m; };
const vec2 CORNERS[3] = vec2[](vec2(1, 2), vec2(3, 4), vec2(5, 6));
void bump(inout Item items[3], uint i) { items[i].at[i & 1] += 10; items[i].on = true; }
float pick(vec2 from[3], uint i) { return from[i].x; }
void main() {
  uint i = gl_LocalInvocationIndex;
  Item items[3];
  for (int k = 0; k < 3; k++) items[k] = Item(false, ivec2(k, -k), mat2(k, 1, 2, 3));
  bump(items, i);
  vec3 v = vec3(7, 8, 9);
  v[i] = 0;
  result[i] = float[](items[i].at.x + items[1].at.y, float(items[2].on), items[2 - i].m[i & 1].x, pick(CORNERS, i) + CORNERS[2 - i].y, dot(v, v));
}`;
  const [result] = await run(source, [new Float32Array(15)]);
  expect([...result]).toEqual([9, 0, 2, 7, 145, 10, 0, 2, 7, 130, 11, 1, 0, 7, 113]);
});

test('a variable that is assigned a constant only sometimes reads as zero otherwise', async () => {
  const source = `layout(local_size_x = 2) in; layout(binding = 0) buffer R { float result[]; };
void main() { float x; if (gl_LocalInvocationIndex == 1) x = 5.; result[gl_LocalInvocationIndex] = x; }`;
  expect([...(await run(source, [counting(2)]))[0]]).toEqual([0, 5]);
});

test('each invocation may pick its own descriptor', async () => {
  const source = `#extension GL_EXT_nonuniform_qualifier : require
layout(local_size_x = 6) in; layout(binding = 0) buffer B { uint words[]; } buffers[];
void main() {
  uint i = gl_LocalInvocationIndex;
  buffers[nonuniformEXT(i % 3)].words[i / 3] += 10 * buffers[nonuniformEXT((i + 1) % 3)].words.length();
}`;
  const [buffers] = await run(source, [[Uint32Array.of(1, 2), Uint32Array.of(3, 4, 0), Uint32Array.of(5, 6, 0, 0)]]);
  expect(buffers.map((words) => [...words])).toEqual([
    [31, 32],
    [43, 44, 0],
    [25, 26, 0, 0],
  ]);
});

test('two blocks on one binding see each other', async () => {
  const source = `layout(binding = 0) buffer A { uint a[]; }; layout(binding = 0) buffer B { uvec2 b[]; };
void main() { uint before = b[0].y; a[1] = 7; a[2] = before + b[0].y; }`;
  expect([...(await run(source, [Uint32Array.of(0, 1, 0)]))[0]]).toEqual([0, 7, 8]);
});

test('wild indices touch no other object, and read none', async () => {
  const source = `layout(local_size_x = 16) in;
layout(binding = 0) readonly buffer I { int wild[]; };
layout(binding = 1) buffer R { uint seen; uvec4 target[]; };
layout(binding = 2) buffer A { uint words[]; } arrayed[2];
layout(push_constant) uniform P { uint pushed[2]; };
shared uvec4 group[5];
const uint TABLE[6] = uint[](1, 2, 3, 4, 5, 6);
void main() {
  int i = wild[gl_GlobalInvocationID.x], j = wild[gl_WorkGroupID.x];
  uint own[9]; uvec3 small; mat4 m;
  for (int pass = 0; pass < 2; pass++, i = j) {
    target[i] = uvec4(1); target[1][i] = 1; arrayed[j].words[i] = 1; atomicOr(target[i].x, 1); atomicOr(group[i].y, 1);
    group[i] = uvec4(1); own[i] = 1; small[i] = 1; m[i][i] = 0.;
    atomicOr(seen, target[i].w | arrayed[j].words[i] | group[i].z | own[i] | small[i] | TABLE[i] | pushed[i] | floatBitsToUint(m[i].y));
  }
}`;
  const near = Array.from({ length: 128 }, (_, i) => (i - 64) * (i % 3 ? 1 : 17));
  const far = Array.from({ length: 128 }, (_, i) => (1 << (i >> 2)) * (i & 1 ? -1 : 1) - (i & 2));
  const guards = [];
  // Every buffer of the dispatch lands in a hole between two guards.
  const holes = Array.from({ length: 40 }, (_, i) => {
    const size = i % 2 ? 64 : 1024;
    guards.push(device.createBuffer({ size }));
    guards.at(-1).bytes.fill(0xf0);
    return device.createBuffer({ size });
  });
  for (const hole of holes) hole.destroy();
  const buffers = [Int32Array.from([...near, ...far]), new Uint32Array(16), [new Uint32Array(16), new Uint32Array(16)]];
  const [wild, result] = await run(source, buffers, { groups: [16], push: Uint32Array.of(1, 2) });
  expect(result[0]).toBe(7);
  expect(wild).toEqual(buffers[0]);
  expect(guards.filter(({ bytes }) => bytes.some((byte) => byte !== 0xf0))).toEqual([]);
});
