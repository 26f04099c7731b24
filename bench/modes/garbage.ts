import { GCProfiler, getHeapStatistics } from 'node:v8';
import { formatNumber } from '../../cli/table.ts';
import { inTurn, type Mode, playerOf, withDevice } from '../mode.ts';
import { RECORDINGS } from './recording.ts';

const FRAMES = 100;

/** The growth of the JavaScript heap, plus whatever collections took out of it meanwhile. */
export function allocatedBytes(work: () => void): number {
  const profiler = new GCProfiler();
  profiler.start();
  const before = getHeapStatistics().used_heap_size;
  work();
  const growth = getHeapStatistics().used_heap_size - before;
  const collected = profiler
    .stop()!
    .statistics.map((gc) => gc.beforeGC.heapStatistics.usedHeapSize - gc.afterGC.heapStatistics.usedHeapSize);
  return collected.reduce((sum, bytes) => sum + bytes, growth);
}

export const garbage: Mode = {
  summary: 'bytes of JavaScript garbage that recording makes',
  run: () =>
    withDevice({ threads: 0 }, async (device) => {
      const rows = await inTurn(Object.entries(RECORDINGS), async ([name, createScene]) => {
        const scene = createScene();
        const player = await playerOf(device, scene);
        const recordFrames = () => {
          for (let frame = 0; frame < FRAMES; frame++) player.record();
        };
        // Unoptimised code boxes its numbers.
        recordFrames();
        const perFrame = allocatedBytes(recordFrames) / FRAMES;
        return [name, formatNumber(perFrame), formatNumber(perFrame / scene.commands.length)];
      });
      return [['commands', 'per frame', 'per command'], ...rows];
    }),
};
