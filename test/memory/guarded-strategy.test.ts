import { expect, test, vi } from 'vitest';
import { ValidationError } from '../../engine/device/errors.ts';
import { requireStrategy } from '../../engine/memory/arena.ts';
import example from './example-strategy.mjs';
import { arenaOnFakeHeap } from './fake-heap.ts';

/** The example strategy, with some of its methods replaced. */
const altered = (change) => ({
  name: 'odd',
  create(heap) {
    const allocator = example.create(heap);
    return { ...allocator, ...change(heap, allocator) };
  },
});

/** Behaves for the first block, and then answers with `wrong(heap, firstBlock, bytes)`. */
const secondAnswer = (wrong) =>
  altered((heap) => {
    let first = 0;
    return {
      acquire(bytes) {
        if (first) return wrong(heap, first, bytes);
        first = heap.allocate(4096);
        return first;
      },
    };
  });

test.each([
  ['the same block', (_, first) => first, /overlaps a block that is in use/],
  ['the inside of a block', (_, first) => first + 16, /overlaps a block that is in use/],
  ['a block that runs past its chunk', (_, first) => first + 4096 - 16, /does not fit inside a chunk/],
  ['the header before its chunk', (_, first) => first - 16, /does not fit inside a chunk/],
  ['memory of others', () => 4096, /does not fit inside a chunk/],
  ['a negative address', () => -16, /does not fit inside a chunk/],
  ['an unaligned address', (_, first) => first + 1028, /not a multiple of 16/],
  ['NaN', () => Number.NaN, /gave NaN, which is not an address/],
  ['nothing', () => undefined, /type undefined, which is not an address/],
  ['a promise', async (_, first) => first + 1024, /type object, which is not an address/],
  ['a free of a chunk in use', (heap, first) => heap.free(first), /has a block in use/],
  ['a free of something else', (heap, first) => heap.free(first + 16), /not a chunk that it holds/],
  ['a request for no bytes', (heap) => heap.allocate(0), /asked the heap for 0 bytes/],
  [
    'a chunk that it has freed',
    (heap, _, bytes) => {
      const chunk = heap.allocate(bytes);
      heap.free(chunk);
      return chunk;
    },
    /does not fit inside a chunk/,
  ],
])('refuses %s, and harms nothing', (_, wrong, message) => {
  const { arena, heap, write, isIntact } = arenaOnFakeHeap(secondAnswer(wrong));
  const first = write(100);
  expect(() => write(100)).toThrow(message);
  expect(() => arena.requireAccess('reset')).toThrow(/Strategy "odd" of command pool "frame" is faulty/);
  expect(isIntact(first)).toBe(true);
  arena.requireAccess('destroy');
  arena.destroy();
  expect(heap.chunks.size).toBe(0);
});

test('an exception in release surfaces at the next call, with its cause', () => {
  const cause = new Error('lost count');
  const release = () => {
    throw cause;
  };
  const { arena, write } = arenaOnFakeHeap(altered(() => ({ release })));
  arena.release(write(5000).first);
  expect(arena.stats().blocks).toBe(0);
  expect(() => arena.trim()).toThrow(
    expect.objectContaining({ cause, message: expect.stringContaining('lost count') }),
  );
});

test('a tail that shrink took back can be handed out, and one that it did not cannot', () => {
  const packing = (agrees) =>
    altered((heap) => {
      let cursor = heap.allocate(4096);
      const shrink = (address, _, keptBytes) => {
        cursor = address + keptBytes;
        return agrees;
      };
      return { acquire: () => cursor, shrink };
    });
  const agreeing = arenaOnFakeHeap(packing(true));
  expect([agreeing.write(100), agreeing.write(100)].every(agreeing.isIntact)).toBe(true);
  const refusing = arenaOnFakeHeap(packing(false));
  refusing.write(100);
  expect(() => refusing.write(100)).toThrow(/overlaps/);
});

test('a pool reset releases each block of a strategy that has no reset', () => {
  const { arena, heap, write } = arenaOnFakeHeap(example);
  write(5000);
  write(100);
  arena.reset(true);
  expect(heap.chunks.size).toBe(0);
});

test('the heap is closed outside calls, and the pool inside them', () => {
  const create = vi.fn(example.create);
  const idle = arenaOnFakeHeap({ name: 'late', create });
  const [kept] = create.mock.lastCall;
  idle.arena.destroy();
  expect(() => kept.allocate(64)).toThrow(/while the pool was not calling it/);
  expect(idle.heap.chunks.size).toBe(0);

  const nested = arenaOnFakeHeap(altered(() => ({ acquire: () => nested.arena.requireAccess('destroy') })));
  expect(() => nested.write(100)).toThrow(/must not call its own pool/);
});

test('another thread can read and destroy, and is told why it can do no more', () => {
  const { heap, write, reopen } = arenaOnFakeHeap(example);
  write(100);
  const elsewhere = reopen();
  expect(() => elsewhere.requireAccess('trim')).toThrow(
    'Cannot trim command pool "frame": its strategy "keep-by-size" lives in the thread that created the pool.',
  );
  expect(elsewhere.stats().usedBytes).toBe(100);
  elsewhere.requireAccess('destroy');
  elsewhere.destroy();
  expect(heap.chunks.size).toBe(0);
});

test('what is not a strategy is refused at creation', () => {
  for (const value of ['slab', 'toString', null, 7, { name: 'x' }]) {
    expect(() => requireStrategy(value)).toThrow(ValidationError);
  }
  expect(() => arenaOnFakeHeap({ name: 'empty', create: () => ({}) })).toThrow(/gave no acquire\(\) method/);
});
