import fc from 'fast-check';
import { createDevice } from 'lapilli';
import { expect, test } from 'vitest';
import { contextOf, createTestContext } from '../support/context.ts';
import { onThread } from './threads.ts';

const HEAP_BYTES = 300 * 4096;

test('blocks are aligned, apart and zeroed, and freeing them all gives one block of the whole heap', () => {
  const { heap, u8 } = createTestContext({ heapBytes: HEAP_BYTES });
  const size = fc.oneof(fc.nat(300), fc.nat(5000), fc.nat(400_000));
  const steps = fc.array(fc.oneof(fc.record({ size }), fc.record({ free: fc.nat() })), { maxLength: 120, size: 'max' });
  const property = fc.property(steps, (operations) => {
    const live = [];
    const free = ({ block, bytes, mark }) => {
      expect(u8.subarray(block, block + bytes).every((byte) => byte === mark)).toBe(true);
      heap.free(block);
    };
    for (const [index, operation] of operations.entries()) {
      if ('free' in operation) {
        if (live.length > 0) free(live.splice(operation.free % live.length, 1)[0]);
        continue;
      }
      let block: number;
      try {
        block = heap.allocate(operation.size, 'a test');
      } catch (error) {
        expect(error.code).toBe('out-of-host-memory');
        continue;
      }
      const bytes = heap.blockSize(block);
      expect([block % 64, bytes >= operation.size, u8[block], u8[block + bytes - 1]]).toEqual([0, true, 0, 0]);
      u8.fill(index + 1, block, block + bytes);
      live.push({ block, bytes, mark: index + 1 });
    }
    expect(heap.usedBytes).toBe(live.reduce((sum, { bytes }) => sum + bytes, 0));
    live.forEach(free);
    const whole = heap.tryAllocate(HEAP_BYTES);
    expect(whole).not.toBe(0);
    heap.free(whole);
  });
  fc.assert(property, { seed: 1, numRuns: 15 });
});

test('small blocks can use every byte, whatever size class left the room', () => {
  const { heap } = createTestContext({ heapBytes: 65536 });
  const halves = Array.from({ length: 32 }, () => heap.tryAllocate(2048));
  expect(halves).not.toContain(0);
  expect(heap.tryAllocate(1)).toBe(0);
  heap.free(halves[7]);
  expect(Array.from({ length: 32 }, () => heap.tryAllocate(64))).not.toContain(0);
  expect(heap.usedBytes).toBe(heap.totalBytes);
});

test.each([HEAP_BYTES + 1, 2 ** 32 - 1, 2 ** 32, 2 ** 53, Number.NaN])('a request for %d bytes is refused', (bytes) => {
  const { heap } = createTestContext({ heapBytes: HEAP_BYTES });
  expect(heap.tryAllocate(bytes)).toBe(0);
  expect(heap.usedBytes).toBe(0);
});

test('addresses above 2 GiB work', () => {
  const { heap, u32 } = createTestContext({ heapBytes: 3 * 2 ** 30 });
  heap.allocate(2 ** 31, 'a test');
  const block = heap.allocate(100, 'a test');
  expect(block).toBeGreaterThan(2 ** 31);
  expect([heap.blockSize(block), u32[block >>> 2]]).toEqual([128, 0]);
  heap.free(block);
  expect(heap.usedBytes).toBe(2 ** 31);
});

test('threads that allocate and free at once never share a byte', async () => {
  await using device = await createDevice({ threads: 0, memory: 8 << 20 });
  const churn = (device, mark) => {
    const fence = device.createFence();
    const { heap, u32 } = fence.context;
    fence.destroy();
    const live = new Array(32).fill(0);
    let damaged = 0;
    for (let step = 0; step < 150_000; step++) {
      const old = live[step % 32];
      const last = (block) => (block + heap.blockSize(block) - 4) >>> 2;
      if (old !== 0 && (u32[old >>> 2] !== mark || u32[last(old)] !== mark)) damaged++;
      heap.free(old);
      const block = heap.tryAllocate((Math.imul(step, 2654435761) >>> 17) >> (step % 9));
      u32[block >>> 2] = u32[last(block)] = mark;
      live[step % 32] = block;
    }
    for (const block of live) heap.free(block);
    return damaged;
  };
  expect(await Promise.all([1, 2, 3].map((mark) => onThread(device, churn, mark).result))).toEqual([0, 0, 0]);
  expect(device.memoryStats()).toEqual({ usedBytes: 0, totalBytes: 8 << 20 });
  expect(contextOf(device).heap.tryAllocate(8 << 20)).not.toBe(0);
});
