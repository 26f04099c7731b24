// Reaches into a device's memory, to inject faults and to move counters to where they wrap.
import { DEVICE_ADDRESS, Device } from '../../engine/layout/device.ts';
import { Heap } from '../../engine/layout/heap.ts';

export const wordsOf = (device) => new Uint32Array(device.share().memory.buffer);

/** The index of a word in the device's header. */
export const headerIndex = (offset: number) => (DEVICE_ADDRESS + offset) >>> 2;

const COUNTDOWN = headerIndex(Device.heap + Heap.failureCountdown);

/** Makes the `nth` allocation from now fail. The result disarms it, and says whether it fired. */
export function failAllocation(device, nth: number) {
  const words = wordsOf(device);
  Atomics.store(words, COUNTDOWN, nth);
  return () => Atomics.exchange(words, COUNTDOWN, 0) === 0;
}

/** Turns on random pauses at the scheduler's delicate points. */
export function addJitter(device, seed: number) {
  Atomics.store(wordsOf(device), headerIndex(Device.jitterSeed), seed);
}
