import { readFileSync } from 'node:fs';
import { attachDevice, createDevice } from 'lapilli';
import { afterAll, expect, test } from 'vitest';
import example from './example-strategy.mjs';
import { BUILT_IN } from './fake-heap.ts';

const device = await createDevice({ threads: 0, memory: 64 << 20 });
/** A second attachment shares nothing with the first but memory, as in another thread. */
const elsewhere = await attachDevice(device.share());
const target = device.createBuffer({ size: 4 });
afterAll(() => device.destroy());

function record(on, pool, value) {
  const commands = on.get(pool.handle).allocate();
  commands.begin();
  for (let count = 0; count < 2000; count++) commands.fillBuffer(on.get(target.handle), value);
  commands.end();
  return commands;
}

function run(on, commands) {
  const fence = on.createFence();
  on.queue.submit({ commandBuffers: [on.get(commands.handle)] }, fence);
  fence.waitSync();
  fence.destroy();
  return target.bytes[0];
}

test.each(BUILT_IN)('a %s pool moves between threads, and gives the heap back all that it took', (strategy) => {
  const before = device.memoryStats().usedBytes;
  const pool = device.createCommandPool({ strategy });
  const [first, second] = [record(device, pool, 1), record(elsewhere, pool, 2)];
  const { usedBytes, reservedBytes } = pool.stats();
  expect(device.memoryStats().usedBytes - before).toBeGreaterThanOrEqual(reservedBytes);

  elsewhere.get(pool.handle).free([elsewhere.get(first.handle)]);
  elsewhere.get(pool.handle).trim();
  expect(pool.stats()).toMatchObject({ usedBytes: usedBytes / 2, peakBytes: reservedBytes });
  expect([run(elsewhere, record(device, pool, 3)), run(device, second)]).toEqual([3, 2]);
  const held = device.memoryStats().usedBytes - pool.stats().reservedBytes;
  pool.destroy();
  expect(device.memoryStats().usedBytes).toBeLessThan(held);
});

test("a user's strategy stays on its thread, and its buffers do not", () => {
  const pool = device.createCommandPool({ label: 'mine', strategy: example });
  const commands = record(device, pool, 4);
  const remote = elsewhere.get(pool.handle);
  expect(run(elsewhere, commands)).toBe(4);
  for (const call of [() => remote.allocate(), () => remote.reset(), () => remote.trim()]) {
    expect(call).toThrow(/"mine": its strategy "keep-by-size" lives in the thread that created the pool/);
  }
  expect(run(device, commands)).toBe(4);
  remote.destroy();
  expect(commands.state).toBe('invalid');
});

test("a faulty strategy costs its own pool and nobody else's", () => {
  const neighbour = record(device, device.createCommandPool(), 5);
  const acquire = () => target.bytes.byteOffset;
  const strategy = { name: 'wild', create: () => ({ acquire, release() {}, trim() {} }) };
  const pool = device.createCommandPool({ strategy });
  target.bytes.fill(9);
  expect(() => record(device, pool, 6)).toThrow(/does not fit inside a chunk that the strategy holds/);
  expect([...target.bytes]).toEqual([9, 9, 9, 9]);
  pool.destroy();
  expect(run(device, neighbour)).toBe(5);
});

test('the manual shows the strategy that these tests check', () => {
  const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');
  expect(read('../../docs/pool-strategies.md')).toContain(read('example-strategy.mjs'));
});
