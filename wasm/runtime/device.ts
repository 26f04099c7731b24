import { DEVICE_ADDRESS, Device } from '../generated/device';

/** The device's header. Its fields are at constant addresses. @inline */
export function device(): Device {
  return Device.at(DEVICE_ADDRESS);
}

/** Raises a shared word to at least `value`, and gives what it was before. */
export function atomicMax<T>(address: usize, value: T): T {
  let seen = atomic.load<T>(address);
  while (seen < value) {
    const found = atomic.cmpxchg<T>(address, seen, value);
    if (found === seen) break;
    seen = found;
  }
  return seen;
}

/** Two 32-bit halves of a word that changes atomically. @inline */
export function pack(high: u32, low: u32): u64 {
  return ((high as u64) << 32) | (low as u64);
}

/** @inline */
export function highHalf(word: u64): u32 {
  return (word >> 32) as u32;
}
