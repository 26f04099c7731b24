import { conformanceChecks } from 'lapilli/strategies';
import { describe, expect, test } from 'vitest';
import example from './example-strategy.mjs';

describe.each(['ring', 'linear', 'free-list', 'size-class', 'heap', example])('%o', (strategy) => {
  for (const { name, run } of conformanceChecks(strategy)) test(name, run);
});

const flawed = (change) => ({ name: 'flawed', create: (heap) => ({ ...example.create(heap), ...change(heap) }) });

test.each([
  ['never reuses a block', () => ({ release() {} }), /beside one that lives on/, /keeps growing/],
  ['forgets its blocks on a reset', () => ({ reset() {} }), /after a pool reset/, /keeps growing/],
  ['never trims', () => ({ trim() {} }), /once no buffer is left/, /still holds/],
  ['never trims a spike', () => ({ trim() {} }), /returns a spike/, /A trim kept/],
  ['has one size of chunk', (heap) => ({ acquire: () => heap.allocate(32768) }), /larger than/, /does not fit/],
  ['misses a full heap', (heap) => ({ acquire: (n) => heap.allocate(n + 16) + 16, trim() {} }), /runs out/, /gave 16/],
])('a strategy that %s fails', async (_, change, check, complaint) => {
  await expect(
    conformanceChecks(flawed(change))
      .find(({ name }) => check.test(name))
      .run(),
  ).rejects.toThrow(complaint);
});
