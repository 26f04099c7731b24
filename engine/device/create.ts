import { coreCount, loadKernels, threadsUnavailable } from '#platform/threads';
import type { Device, DeviceOptions, SharedDevice } from '../api/device.ts';
import { DEVICE_ADDRESS, Device as DeviceLayout, MAX_DEVICE_GROUP_SIZE, MAX_THREADS } from '../layout/device.ts';
import { createTraceBuffer } from '../trace/tracer.ts';
import { badArgument, checkInteger, checkNumber, checkOptions } from './checks.ts';
import { DeviceContext } from './context.ts';
import { DeviceImplementation, type DeviceParts } from './device.ts';
import { Executors } from './executors.ts';
import { resolveFeatures } from './features.ts';
import { createDeviceMemory, type MemorySettings } from './format-memory.ts';

const ACTION = 'create a device';
const DEFAULT_WATCHDOG_MS = 10_000;
const MIN_HEAP_BYTES = 2 ** 16;
const MAX_HEAP_BYTES = 2 ** 32;

/** This thread's devices by id. Attaching twice must give one device, or its objects would be foreign to itself. */
const devices = new Map<string, WeakRef<Device>>();

function remember(id: string, device: Device): Device {
  for (const [otherId, other] of devices) if (!other.deref()) devices.delete(otherId);
  devices.set(id, new WeakRef(device));
  return device;
}

function resolveSettings(options: DeviceOptions): MemorySettings {
  const { memory, validation = true, watchdogMs = DEFAULT_WATCHDOG_MS, deviceGroupSize = 1, worker } = options;
  const threads = checkInteger(
    options.threads ?? Math.min(coreCount(), MAX_THREADS),
    0,
    MAX_THREADS,
    ACTION,
    'threads',
  );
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

/** Creates a device and starts its executor threads. */
export async function createDevice(options: DeviceOptions = {}): Promise<Device> {
  const settings = resolveSettings(checkOptions(options, ACTION));
  const features = resolveFeatures(options.features);
  const module = await loadKernels();
  const memory = createDeviceMemory(settings);
  const context = new DeviceContext(module, memory, features);
  const { u32, f64, heap } = context;
  const traceHeap = { allocate: (bytes: number) => heap.tryAllocate(bytes), free: (block: number) => heap.free(block) };
  u32[(DEVICE_ADDRESS + DeviceLayout.trace) >>> 2] = createTraceBuffer({ u32, f64, heap: traceHeap }, options.trace);
  context.openTrace();

  const executors = new Executors(context);
  await executors.start(module, options.worker);
  const id = `${Date.now()} ${Math.random()}`;
  return remember(id, new DeviceImplementation(context, { id, module, memory, features }, executors));
}

/** In any other thread: the device that `share()` was called on, with every object reachable through `get`. */
export async function attachDevice(shared: SharedDevice): Promise<Device> {
  const parts = shared as unknown as DeviceParts | undefined;
  if (!(parts?.memory instanceof WebAssembly.Memory && parts.module instanceof WebAssembly.Module)) {
    throw badArgument('attach a device', 'the argument', 'the result of device.share()', shared);
  }
  const known = devices.get(parts.id)?.deref();
  if (known) return known;
  const context = new DeviceContext(parts.module, parts.memory, Object.freeze(parts.features));
  context.openTrace();
  return remember(parts.id, new DeviceImplementation(context, parts, undefined));
}
