import { type Device, ValidationError } from 'lapilli';
import { coreCount, threadsUnavailable } from '#platform/threads';
import { moduleUrl, startThreads } from '#recorders/threads';
import type { ThreadConfig, Threads } from './protocol.ts';
import { createBatchRunner, importModule } from './recorder.ts';
import { RecorderPool } from './recorders.ts';
import type { Recorders, RecordersOptions } from './types.ts';

export { serveRecorder } from './browser/serve.ts';
export type * from './types.ts';

const MAX_THREADS = 256;
const MAX_FRAMES_IN_FLIGHT = 64;

function refuse(reason: string): never {
  throw new ValidationError(`Cannot create recorders: ${reason}`);
}

function checkCount(name: string, value: number, least: number, most: number): void {
  if (!Number.isInteger(value) || value < least || value > most) {
    refuse(`${name} is ${value}, but must be a whole number from ${least} to ${most}.`);
  }
}

/** One batch at a time, as on a worker: an asynchronous job must not interleave with another in its pool. */
function callingThread(device: Device, config: ThreadConfig, load: () => Promise<object>): Threads {
  const run = createBatchRunner(config, async () => [device, await load()]);
  let last: Promise<unknown> = Promise.resolve();
  return {
    run(batch) {
      const reply = last.then(() => run(batch));
      last = reply;
      return reply;
    },
    stop: async () => {},
  };
}

/** Starts a pool of recording threads, and resolves once each has loaded the module and run its `setup`. */
export async function createRecorders<Job = unknown, FrameData = unknown>(
  device: Device,
  options: RecordersOptions,
): Promise<Recorders<Job, FrameData>> {
  const { module, threads = coreCount(), framesInFlight = 2, data, pool, worker } = options ?? {};
  checkCount('threads', threads, 0, MAX_THREADS);
  checkCount('framesInFlight', framesInFlight, 1, MAX_FRAMES_IN_FLIGHT);
  if (!module) refuse("the module option is missing. Pass one such as new URL('./record.js', import.meta.url).");

  const count = threadsUnavailable() === undefined ? threads : 0;
  const url = typeof module === 'function' ? undefined : moduleUrl(typeof module === 'string' ? module : module.href);
  const config: ThreadConfig = { moduleUrl: url, data, pool };
  const load = typeof module === 'function' ? module : () => importModule(url!);

  const recorders = new RecorderPool<Job, FrameData>(device, count, framesInFlight, (onDeath) =>
    count === 0
      ? callingThread(device, config, load)
      : startThreads({ count, config: { ...config, device: device.share() }, worker, onDeath }),
  );
  try {
    await recorders.start();
  } catch (error) {
    await recorders.destroy();
    throw error;
  }
  return recorders;
}
