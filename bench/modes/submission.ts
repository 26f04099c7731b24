import { availableParallelism } from 'node:os';
import type { Device } from 'lapilli';
import { inTurn, type Mode, withDevice } from '../mode.ts';
import { elapsed, figure, runRounds, type Sample } from '../rounds.ts';

/** Submissions in one sample, so that the clock's own cost does not count. */
const BURST = 64;

function patterns(device: Device): Record<string, Sample> {
  const commands = device.createCommandPool().allocate();
  commands.begin({ simultaneousUse: true });
  commands.fillBuffer(device.createBuffer({ size: 16 }), 7);
  commands.end();
  const batch = { commandBuffers: [commands] };
  const fence = device.createFence();
  const semaphore = device.createTimelineSemaphore();
  let value = 0n;
  const finish = () => {
    fence.waitSync();
    fence.reset();
  };
  const burst = (submit: (index: number, isLast: boolean) => void) => () =>
    elapsed(() => {
      for (let index = 0; index < BURST; index++) submit(index, index === BURST - 1);
    });
  return {
    'round trip, waitSync': burst(() => {
      device.queue.submit(batch, fence);
      finish();
    }),
    async 'round trip, await'() {
      const start = performance.now();
      for (let index = 0; index < BURST; index++) {
        device.queue.submit(batch, fence);
        await fence.wait();
        fence.reset();
      }
      return performance.now() - start;
    },
    'back to back': burst((_, isLast) => {
      device.queue.submit(batch, isLast ? fence : undefined);
      if (isLast) finish();
    }),
    'semaphore chain over two queues': burst((index, isLast) => {
      const link = {
        commandBuffers: [commands],
        wait: [{ semaphore, value }],
        signal: [{ semaphore, value: ++value }],
      };
      device.getQueue(0, index % 2).submit(link, isLast ? fence : undefined);
      if (isLast) finish();
    }),
  };
}

export const submission: Mode = {
  summary: 'µs per submission of one tiny command buffer',
  async run({ seconds }) {
    const counts = [0, availableParallelism()];
    const columns = await inTurn(counts, (threads) =>
      withDevice({ threads }, async (device) => {
        const samples = patterns(device);
        const results = await runRounds(Object.values(samples), seconds);
        return Object.keys(samples).map((name, index) => ({ name, cell: figure(results[index]!, 1e3 / BURST) }));
      }),
    );
    const rows = columns[0]!.map(({ name }, row) => [name, ...columns.map((column) => column[row]!.cell)]);
    return [['pattern', ...counts.map((threads) => `${threads} executors`)], ...rows];
  },
};
