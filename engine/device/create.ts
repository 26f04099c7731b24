// The two ways to get a device. Booting threads is the slowest part of start-up, so it begins first, and this file
// imports little: the rest of the engine loads meanwhile.
import { loadEngine } from '#platform/load-engine';
import { bootsUnattended, coreCount, loadKernels, spawnExecutor, threadsUnavailable } from '#platform/threads';
import type { Device, DeviceOptions, SharedDevice } from '../api/device.ts';
import { MAX_DEVICE_GROUP_SIZE, MAX_THREADS } from '../layout/device.ts';
import { badArgument, checkInteger, checkNumber, checkOptions } from './checks.ts';
import { failedToStart } from './errors.ts';
import type { BootingThread } from './executors.ts';
import type { MemorySettings } from './format-memory.ts';

const ACTION = 'create a device';
const DEFAULT_WATCHDOG_MS = 10_000;
const MIN_HEAP_BYTES = 2 ** 16;
const MAX_HEAP_BYTES = 2 ** 32;

function resolveSettings(options: DeviceOptions): MemorySettings {
  const { memory, validation = true, watchdogMs = DEFAULT_WATCHDOG_MS, deviceGroupSize = 1, worker } = options;
  const { threads = Math.min(coreCount(), MAX_THREADS) } = options;
  checkInteger(threads, 0, MAX_THREADS, ACTION, 'threads');
  if (typeof validation !== 'boolean') throw badArgument(ACTION, 'validation', 'true or false', validation);
  if (worker !== undefined && typeof worker !== 'function') throw badArgument(ACTION, 'worker', 'a function', worker);
  return {
    threads: threadsUnavailable() === undefined ? threads : 0,
    validation,
    watchdogMs: checkNumber(watchdogMs, 1, Infinity, ACTION, 'watchdogMs'),
    deviceGroupSize: checkInteger(deviceGroupSize, 1, MAX_DEVICE_GROUP_SIZE, ACTION, 'deviceGroupSize'),
    heapBytes: memory === undefined ? memory : checkInteger(memory, MIN_HEAP_BYTES, MAX_HEAP_BYTES, ACTION, 'memory'),
  };
}

function boot(createWorker: DeviceOptions['worker']): BootingThread {
  let onExit: (cause: unknown) => void;
  const exited = new Promise((resolve) => {
    onExit = resolve;
  });
  try {
    return { ...spawnExecutor({ createWorker, onExit: onExit! }), exited };
  } catch (cause) {
    throw failedToStart(cause);
  }
}

/**
 * With a thread for every core, the last would only compete with this one, which has the engine to load. It boots
 * afterwards instead, while the program sets up its resources.
 */
const bootsLastThreadLate = ({ threads }: MemorySettings, { worker }: DeviceOptions) =>
  bootsUnattended && worker === undefined && threads >= Math.max(2, coreCount());

/** Creates a device and starts its executor threads. */
export async function createDevice(options: DeviceOptions = {}): Promise<Device> {
  const settings = resolveSettings(checkOptions(options, ACTION));
  const threads: BootingThread[] = [];
  try {
    const bootLast = bootsLastThreadLate(settings, options) ? () => boot(undefined) : undefined;
    while (threads.length < settings.threads - (bootLast ? 1 : 0)) threads.push(boot(options.worker));
    const [engine, module] = await Promise.all([loadEngine(), loadKernels()]);
    return await engine.openNewDevice(module, settings, options, threads, bootLast);
  } catch (error) {
    await Promise.all(threads.map((thread) => thread.terminate()));
    throw error;
  }
}

/** In any other thread: the device that `share()` was called on, with every object reachable through `get`. */
export async function attachDevice(shared: SharedDevice): Promise<Device> {
  return (await loadEngine()).openSharedDevice(shared);
}
