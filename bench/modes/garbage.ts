import { GCProfiler, getHeapStatistics } from 'node:v8';
import { formatNumber } from '../../cli/table.ts';
import { type Mode, withDevice } from '../mode.ts';
import { COMMANDS_PER_RECORDING, createRecordings } from '../recordings.ts';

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
      const rows = Object.entries(await createRecordings(device)).map(([name, record]) => {
        const recordFrames = () => {
          for (let frame = 0; frame < FRAMES; frame++) record();
        };
        // Unoptimised code boxes its numbers.
        recordFrames();
        const perFrame = allocatedBytes(recordFrames) / FRAMES;
        return [name, formatNumber(perFrame), formatNumber(perFrame / COMMANDS_PER_RECORDING)];
      });
      return [['commands', 'per frame', 'per command'], ...rows];
    }),
};
