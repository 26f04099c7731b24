import { readFileSync } from 'node:fs';
import { createDevice } from 'lapilli';
import { afterAll, expect, test } from 'vitest';
import { onThread } from '../runtime/threads.ts';
import example from './example-strategy.mjs';
import { BUILT_IN } from './fake-heap.ts';

const device = await createDevice({ threads: 0, memory: 64 << 20 });
const target = device.createBuffer({ size: 4 });
afterAll(() => device.destroy());

const elsewhere = (body, data) => onThread(device, body, data).result;

/** Takes and gives handles, so that it can run on any thread. */
function record(device, [pool, target, value]) {
  const commands = device.get(pool).allocate();
  commands.begin();
  for (let count = 0; count < 2000; count++) commands.fillBuffer(device.get(target), value);
  commands.end();
  return commands.handle;
}

async function run(device, [commands, target]) {
  device.queue.submit({ commandBuffers: [device.get(commands)] });
  await device.waitIdle();
  return device.get(target).bytes[0];
}

const recordHere = (pool, value) => record(device, [pool.handle, target.handle, value]);
const runHere = (commands) => run(device, [commands, target.handle]);

test.each(BUILT_IN)('a %s pool moves between threads, and gives the heap back all that it took', async (strategy) => {
  const before = device.memoryStats().usedBytes;
  const pool = device.createCommandPool({ strategy });
  const [first, second] = [await elsewhere(record, [pool.handle, target.handle, 1]), recordHere(pool, 2)];
  const { usedBytes, reservedBytes } = pool.stats();
  expect(device.memoryStats().usedBytes - before).toBeGreaterThanOrEqual(reservedBytes);

  pool.free([device.get(first)]);
  pool.trim();
  expect(pool.stats()).toMatchObject({ usedBytes: usedBytes / 2, peakBytes: reservedBytes });
  expect([await runHere(recordHere(pool, 3)), await runHere(second)]).toEqual([3, 2]);
  const held = device.memoryStats().usedBytes - pool.stats().reservedBytes;
  pool.destroy();
  expect(device.memoryStats().usedBytes).toBeLessThan(held);
});

test("a user's strategy stays on its thread, and its buffers do not", async () => {
  const pool = device.createCommandPool({ label: 'mine', strategy: example });
  const commands = device.get(recordHere(pool, 4));
  expect(await elsewhere(run, [commands.handle, target.handle])).toBe(4);
  const messages = await elsewhere((device, handle) => {
    const pool = device.get(handle);
    const refusal = (method) => {
      try {
        pool[method]();
      } catch (error) {
        return error.message;
      }
    };
    return ['allocate', 'reset', 'trim', 'destroy'].map(refusal);
  }, pool.handle);
  const refusal = expect.stringMatching(
    /"mine": its strategy "keep-by-size" lives in the thread that created the pool/,
  );
  expect(messages).toEqual([refusal, refusal, refusal, undefined]);
  expect(commands.state).toBe('invalid');
});

test("a faulty strategy costs its own pool and nobody else's", async () => {
  const neighbour = recordHere(device.createCommandPool(), 5);
  const acquire = () => target.bytes.byteOffset;
  const strategy = { name: 'wild', create: () => ({ acquire, release() {}, trim() {} }) };
  const pool = device.createCommandPool({ strategy });
  target.bytes.fill(9);
  expect(() => recordHere(pool, 6)).toThrow(/does not fit inside a chunk that the strategy holds/);
  expect([...target.bytes]).toEqual([9, 9, 9, 9]);
  pool.destroy();
  expect(await runHere(neighbour)).toBe(5);
});

test('the manual shows the strategy that these tests check', () => {
  const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');
  expect(read('../../docs/pool-strategies.md')).toContain(read('example-strategy.mjs'));
});
