// Long runs that must leave no trace. Each measures after a warm-up and again at the end.
import { readdirSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { createDevice } from '../../dist/node/index.js';

const FRAMES_IN_FLIGHT = 4;
const MEGABYTE = 2 ** 20;
/** Allocators and compilers keep some of what they are given. The device heap and the thread count must be exact. */
const ALLOWED_GROWTH = {
  heapBytes: 0,
  scriptBytes: 4 * MEGABYTE,
  residentBytes: 48 * MEGABYTE,
  peakBytes: 400 * MEGABYTE,
  threads: 0,
};

async function measure(heapBytes = 0) {
  for (let pass = 0; pass < 2; pass++) {
    globalThis.gc();
    await delay(20);
  }
  const { rss, heapUsed } = process.memoryUsage();
  const threads =
    process.platform === 'linux' ? readdirSync('/proc/self/task').length : process.report.getReport().workers.length;
  return {
    heapBytes,
    scriptBytes: heapUsed,
    residentBytes: rss,
    peakBytes: process.resourceUsage().maxRSS * 1024,
    threads,
  };
}

/** Runs a tenth of the rounds, measures, runs the rest, and gives what grew too much. */
async function compare(title: string, rounds: number, run: (rounds: number) => Promise<number | undefined>) {
  const warmUp = Math.ceil(rounds / 10);
  const before = await measure(await run(warmUp));
  const after = await measure(await run(rounds - warmUp));
  console.log(`${rounds} ${title}`);
  console.table({ 'after a tenth': before, 'at the end': after });
  return Object.keys(ALLOWED_GROWTH)
    .filter((key) => after[key] - before[key] > ALLOWED_GROWTH[key])
    .map((key) => `${title}: ${key} grew by ${after[key] - before[key]}`);
}

/** Gives a function that records, submits and checks frames, several in flight on two queues. */
function frameLoop(device) {
  const frames = Array.from({ length: FRAMES_IN_FLIGHT }, () => {
    const pool = device.createCommandPool();
    return {
      pool,
      commands: pool.allocate(),
      fence: device.createFence({ signaled: true }),
      result: undefined,
      mark: 0,
    };
  });
  const timeline = device.createTimelineSemaphore();
  let count = 0;
  return async (rounds: number) => {
    for (const end = count + rounds; count < end; count++) {
      const frame = frames[count % FRAMES_IN_FLIGHT];
      const { pool, commands, fence } = frame;
      if (count % 64 === 0) await fence.wait();
      else fence.waitSync();
      if (frame.result && frame.result.bytes[0] !== frame.mark)
        throw new Error(`A result is wrong at submission ${count}.`);
      frame.result?.destroy();
      Object.assign(frame, { result: device.createBuffer({ size: 64 }), mark: count % 251 });
      fence.reset();
      pool.reset();
      commands.begin({ oneTimeSubmit: true });
      commands.fillBuffer(frame.result, frame.mark);
      commands.end();
      const at = (value: number) => [{ semaphore: timeline, value: BigInt(value) }];
      device
        .getQueue(0, count % 2)
        .submit({ wait: at(count), commandBuffers: [commands], signal: at(count + 1) }, fence);
    }
    await device.waitIdle();
    return device.memoryStats().usedBytes;
  };
}

export async function soakSubmissions(count: number): Promise<string[]> {
  const device = await createDevice({ threads: 2 });
  const problems = await compare('submissions', count, frameLoop(device));
  await device.destroy();
  return problems;
}

export function soakDevices(count: number): Promise<string[]> {
  return compare('devices', count, async (rounds) => {
    for (let round = 0; round < rounds; round++) {
      const device = await createDevice({ threads: round % 3 });
      await frameLoop(device)(FRAMES_IN_FLIGHT + 1);
      device.createBuffer({ size: 4 * MEGABYTE }).bytes.fill(1);
      await device.destroy();
    }
  });
}
