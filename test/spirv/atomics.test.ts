import { expect, test } from 'vitest';
import { run } from './compute.ts';

const OPERANDS = Int32Array.from({ length: 21 }, (_, i) => Math.imul(i + 1, 0x9e3779b1) >> (i % 9));
const START = 0x0ff00ff0;
const unsigned = (pick) => (x, y) => pick(x >>> 0, y >>> 0) | 0;
const OPERATIONS = [
  ['atomicAdd', 'int', (x, y) => (x + y) | 0],
  ['atomicMin', 'int', Math.min],
  ['atomicMax', 'int', Math.max],
  ['atomicMin', 'uint', unsigned(Math.min)],
  ['atomicMax', 'uint', unsigned(Math.max)],
  ['atomicAnd', 'uint', (x, y) => x & y],
  ['atomicOr', 'uint', (x, y) => x | y],
  ['atomicXor', 'uint', (x, y) => x ^ y],
  ['atomicExchange', 'uint', (_, y) => y],
];

test.each(['buffer', 'workgroup'])(
  'every operation on %s memory gives the old value, in invocation order',
  async (where) => {
    const cells = OPERATIONS.map(([, type], i) => `${type} cell${i};`);
    const source = `layout(local_size_x = ${OPERANDS.length}) in;
layout(binding = 0) readonly buffer O { int operands[]; }; layout(binding = 1) buffer R { int seen[][${OPERANDS.length + 1}]; };
${where === 'buffer' ? `layout(binding = 2) buffer C { ${cells.join(' ')} };` : cells.map((cell) => `shared ${cell}`).join(' ')}
void main() {
  uint l = gl_LocalInvocationIndex;
  ${OPERATIONS.map(
    ([name, type], i) => `cell${i} = ${START}; barrier(); seen[${i}][l] = int(${name}(cell${i}, ${type}(operands[l])));
    barrier(); seen[${i}][${OPERANDS.length}] = int(cell${i});`,
  ).join('\n')}
}`;
    const expected = OPERATIONS.flatMap(([, , apply]) =>
      OPERANDS.reduce((seen, y) => seen.concat(apply(seen.at(-1), y)), [START]),
    );
    const [, seen] = await run(source, [OPERANDS, new Int32Array(expected.length), new Int32Array(OPERATIONS.length)]);
    expect([...seen]).toEqual(expected);
  },
);

test('a compare-and-swap loop lets every invocation through', async () => {
  const source = `layout(local_size_x = 10) in; layout(binding = 0) coherent buffer B { uint product; };
void main() {
  uint old = product, seen;
  while ((seen = atomicCompSwap(product, old, old * 3u)) != old) old = seen;
}`;
  expect((await run(source, [Uint32Array.of(1)], { groups: [2] }))[0][0]).toBe(3 ** 20);
});

test('atomic loads and stores of the Vulkan memory model', async () => {
  const source = `#extension GL_KHR_memory_scope_semantics : require
#pragma use_vulkan_memory_model
layout(binding = 0) buffer B { uint from, to; };
void main() {
  uint value = atomicLoad(from, gl_ScopeDevice, gl_StorageSemanticsBuffer, gl_SemanticsAcquire);
  atomicStore(to, value + 1, gl_ScopeDevice, gl_StorageSemanticsBuffer, gl_SemanticsRelease);
}`;
  expect([...(await run(source, [Uint32Array.of(41, 0)]))[0]]).toEqual([41, 42]);
});
