// Builds one thread's device, on new memory or on memory that another thread has shared.
import type { Device, DeviceOptions, SharedDevice } from '../api/device.ts';
import { warmUpCompiler } from '../compute/warm-up.ts';
import { DEVICE_ADDRESS, Device as DeviceLayout } from '../layout/device.ts';
import { createTraceBuffer } from '../trace/tracer.ts';
import { badArgument } from './checks.ts';
import { DeviceContext } from './context.ts';
import { DeviceImplementation, type DeviceParts } from './device.ts';
import { type BootingThread, Executors } from './executors.ts';
import { resolveFeatures } from './features.ts';
import { createDeviceMemory, type MemorySettings } from './format-memory.ts';
import { findSharedDevice, listSharedDevice } from './registry.ts';

export async function openNewDevice(
  module: WebAssembly.Module,
  settings: MemorySettings,
  options: DeviceOptions,
  threads: readonly BootingThread[],
  bootLast: (() => BootingThread) | undefined,
): Promise<Device> {
  const features = resolveFeatures(options.features);
  const memory = createDeviceMemory(settings);
  const context = new DeviceContext(module, memory, features);
  const { u32, f64, heap } = context;
  const traceHeap = { allocate: (bytes: number) => heap.tryAllocate(bytes), free: (block: number) => heap.free(block) };
  u32[(DEVICE_ADDRESS + DeviceLayout.trace) >>> 2] = createTraceBuffer({ u32, f64, heap: traceHeap }, options.trace);
  context.openTrace();

  const executors = new Executors(context, threads);
  const started = executors.start(module);
  if (threads.length > 0) warmUpCompiler();
  await started;
  if (bootLast) executors.add(bootLast(), module);
  const id = `${Date.now()} ${Math.random()}`;
  return new DeviceImplementation(context, { id, module, memory, features }, executors);
}

export function openSharedDevice(shared: SharedDevice): Device {
  const parts = shared as unknown as DeviceParts | undefined;
  if (!(parts?.memory instanceof WebAssembly.Memory && parts.module instanceof WebAssembly.Module)) {
    throw badArgument('attach a device', 'the argument', 'the result of device.share()', shared);
  }
  const known = findSharedDevice(parts.id);
  if (known) return known;
  const context = new DeviceContext(parts.module, parts.memory, Object.freeze(parts.features));
  context.openTrace();
  const device = new DeviceImplementation(context, parts, undefined);
  listSharedDevice(parts.id, device);
  return device;
}
