import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { arenaOnFakeHeap, BUILT_IN } from './fake-heap.ts';

const KIB = 1024;
const sum = (values) => values.reduce((total, value) => total + value, 0);
const words = (most) => fc.integer({ min: 1, max: most / 4 }).map((count) => 4 * count);
const step = fc.oneof(
  { weight: 8, arbitrary: fc.record({ write: fc.oneof(words(600), words(40 * KIB)), commandBytes: fc.constant(64) }) },
  { weight: 1, arbitrary: fc.record({ write: words(100 * KIB), commandBytes: words(70 * KIB) }) },
  { weight: 8, arbitrary: fc.record({ release: fc.oneof(fc.constant(0), fc.nat()) }) },
  { weight: 1, arbitrary: fc.constantFrom({ trim: true }, { trim: true }, { reset: false }, { reset: true }) },
);

describe.each(BUILT_IN)('%s', (strategy) => {
  test('keeps chains intact and its statistics true, with every call from a new thread', () => {
    const property = fc.property(fc.array(step, { minLength: 80, maxLength: 120 }), (steps) => {
      const { heap, write, isIntact, reopen } = arenaOnFakeHeap(strategy);
      let live = [];
      let peak = 0;
      for (const next of steps) {
        const arena = reopen();
        if ('write' in next) live.push(write(next.write, { through: arena, commandBytes: next.commandBytes }));
        if ('release' in next && live.length > 0) {
          const [chain] = live.splice(next.release % live.length, 1);
          expect(isIntact(chain)).toBe(true);
          arena.release(chain.first);
        }
        if ('trim' in next) arena.trim();
        if ('reset' in next) {
          arena.reset(next.reset);
          live = [];
        }
        const reservedBytes = sum([...heap.chunks.values()]);
        const usedBytes = sum(live.map((chain) => chain.bytes));
        const blocks = sum(live.map((chain) => chain.spans.length));
        peak = Math.max(peak, reservedBytes);
        const wasteBytes = reservedBytes - usedBytes;
        expect(arena.stats()).toMatchObject({ reservedBytes, usedBytes, blocks, wasteBytes, peakBytes: peak });
      }
      expect(live.every(isIntact)).toBe(true);
      for (const chain of live) reopen().release(chain.first);
      reopen().trim();
      expect(heap.chunks.size).toBe(0);
    });
    fc.assert(property, { seed: 6, numRuns: 15 });
  });

  test('does not grow beside a long-lived chain', () => {
    const { arena, write, isIntact } = arenaOnFakeHeap(strategy);
    const survivor = write(100);
    const inFlight = [];
    for (let turn = 0; turn < 3000; turn++) {
      inFlight.push(write(4 * (100 + ((turn * 37) % 900))));
      if (inFlight.length > 3) arena.release(inFlight.shift().first);
    }
    // At worst one chunk is pinned and two take turns, while 6 MB pass through.
    expect(arena.stats().peakBytes).toBeLessThan(3 * 65 * KIB);
    expect(isIntact(survivor)).toBe(true);
  });

  test('gives 0 when the heap is full, and goes on afterwards', () => {
    const { arena, heap, write, isIntact } = arenaOnFakeHeap(strategy);
    const survivor = write(100);
    heap.isFull = true;
    expect(arena.extend(0, 0, 200 * KIB)).toBe(0);
    heap.isFull = false;
    expect(arena.extend(0, 0, 2 ** 32)).toBe(0);
    expect([write(200 * KIB), survivor].every(isIntact)).toBe(true);
    arena.destroy();
    expect(heap.chunks.size).toBe(0);
  });

  test.each(['reset', 'release'])('calls the heap in a steady frame only if it is the baseline (%s)', (recycling) => {
    const { arena, write } = arenaOnFakeHeap(strategy);
    const frames = (count) => {
      for (let frame = 0; frame < count; frame++) {
        const chains = [100, 300 * KIB, 5000, 100].map((bytes) => write(bytes));
        if (recycling === 'reset') arena.reset(false);
        else for (const chain of chains) arena.release(chain.first);
      }
      return arena.stats().heapCalls;
    };
    const warm = frames(3);
    expect(frames(20) > warm).toBe(strategy === 'heap');
  });
});

describe('what sets the strategies apart', () => {
  /** Where the next chain goes after one of three is released. */
  function nextAfterReleasing(strategy, index) {
    const { arena, write } = arenaOnFakeHeap(strategy);
    const chains = [write(496), write(496), write(496)];
    arena.release(chains[index].first);
    return chains.map((chain) => chain.first).indexOf(write(496).first);
  }

  test('free-list and size-class fill a hole at once, and ring and linear do not', () => {
    expect(BUILT_IN.map((strategy) => nextAfterReleasing(strategy, 1))).toEqual([-1, -1, 1, 1, -1]);
  });

  test('ring wraps round within one chunk where linear needs two', () => {
    const chunksFor = (strategy) => {
      const { arena, heap, write } = arenaOnFakeHeap(strategy);
      const inFlight = [write(400), write(400)];
      for (let turn = 0; turn < 1000; turn++) {
        inFlight.push(write(400));
        arena.release(inFlight.shift().first);
      }
      return heap.chunks.size;
    };
    expect([chunksFor('ring'), chunksFor('linear')]).toEqual([1, 2]);
  });

  test('ring spills only once a held tail is in the way', () => {
    const { arena, heap, write } = arenaOnFakeHeap('ring');
    write(400);
    for (let turn = 0; turn < 100; turn++) arena.release(write(400).first);
    expect(heap.chunks.size).toBe(1);
    for (let turn = 0; turn < 1000; turn++) arena.release(write(400).first);
    expect(heap.chunks.size).toBe(2);
  });

  test('free-list merges small neighbours into room for a large block, and size-class cannot', () => {
    const growth = (strategy) => {
      const { arena, write } = arenaOnFakeHeap(strategy);
      const [, ...chains] = Array.from({ length: 100 }, () => write(496));
      for (const parity of [0, 1])
        for (const chain of chains.filter((_, i) => i % 2 === parity)) arena.release(chain.first);
      const before = arena.stats().reservedBytes;
      write(40 * KIB, { commandBytes: 40 * KIB });
      return arena.stats().reservedBytes - before;
    };
    expect(growth('free-list')).toBe(0);
    expect(growth('size-class')).toBeGreaterThan(40 * KIB);
  });
});
