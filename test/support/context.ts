import { readFileSync } from 'node:fs';
import { DeviceContext } from '../../engine/device/context.ts';
import { resolveFeatures } from '../../engine/device/features.ts';
import { createDeviceMemory } from '../../engine/device/format-memory.ts';

/** A context built from source on the built kernels, with no workers: for unit tests of one part of the engine. */
export function createTestContext({ heapBytes = 64 << 20, validation = true, deviceGroupSize = 1 } = {}) {
  const module = new WebAssembly.Module(readFileSync(new URL('../../build/kernels.wasm', import.meta.url)));
  const memory = createDeviceMemory({ threads: 0, watchdogMs: 10_000, heapBytes, validation, deviceGroupSize });
  return new DeviceContext(module, memory, resolveFeatures());
}

/** The context behind a device of the built package. */
export function contextOf(device): DeviceContext {
  const fence = device.createFence();
  fence.destroy();
  return fence.context;
}
