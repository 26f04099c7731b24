import { expect, test } from 'vitest';
import { allocatedBytes } from '../../bench/modes/garbage.ts';
import { stageShares } from '../../bench/modes/serial.ts';
import { runNode } from '../support/run-node.ts';

test('serial shares count what is outside tasks, and the longest task of each set', () => {
  const span = (cat, ts, dur, name = cat) => ({ cat, ts, dur, name });
  const tiles = Array.from({ length: 32 }, (_, index) => span('task', 36 + 2 * index, 2, 'tiles'));
  const shares = stageShares([
    span('batch', 0, 100),
    ...[span('parallel', 4, 16), span('task', 4, 10, 'geometry'), span('task', 14, 6, 'geometry')],
    ...[span('parallel', 20, 16), span('task', 20, 16, 'geometry')],
    ...[span('parallel', 36, 64), ...tiles],
  ]);
  const percents = [...shares].map(([name, { tasks, ...parts }]) => [
    name,
    tasks,
    ...[parts.work, parts.serial, parts.spread].map((part) => Math.round(100 * part)),
  ]);
  expect(percents).toEqual([
    ['outside tasks', 0, 4, 4, 4],
    ['geometry', 3, 32, 26, 26],
    ['tiles', 32, 64, 2, 4],
  ]);
});

test('garbage is counted through the collections that remove it', () => {
  const kept = [];
  const megabytes =
    allocatedBytes(() => {
      for (let count = 0; count < 12_500; count++) kept[0] = new Array(1000).fill(count + 0.5);
    }) / 1e6;
  expect(megabytes).toBeGreaterThan(95);
  expect(allocatedBytes(() => {})).toBeLessThan(100_000);
});

test('the benchmark runs scenes and prints figures with margins', async () => {
  const flags = 'compute serial memory --scenes reduction --seconds 0.01'.split(' ');
  const printed = await runNode(['--import', 'tsx', 'bench/main.ts', ...flags]);
  expect(printed).toMatch(/^reduction +[\d.]+ +±\d+%$/m);
  expect(printed).toMatch(/^reduction: compute +\d+ +[\d.]+% +[\d.]+%$/m);
  expect(printed).toMatch(/^reduction +[\d.]+ MiB/m);
});
