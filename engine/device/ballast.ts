// Only the garbage collector can give a device's memory back, and it does not count shared memory: left alone, it
// lets destroyed devices pile up to gigabytes. So each gets an ordinary buffer of about its size, which the collector
// does count. Nothing touches that buffer, so it takes address space only.
import type { DeviceContext } from './context.ts';

/** Stacks, rings and tables that have been touched, roughly. */
const FIXED_BYTES = 2 << 20;
/** Enough to start a collection by itself. */
const MAX_BYTES = 128 << 20;

const ballast = new WeakMap<DeviceContext, ArrayBuffer>();

export function showCostToCollector(context: DeviceContext): void {
  if (ballast.has(context)) return;
  try {
    ballast.set(context, new ArrayBuffer(Math.min(FIXED_BYTES + context.heap.touchedBytes, MAX_BYTES)));
  } catch {
    // It is only a hint, and an engine that refuses the buffer has just collected.
  }
}
