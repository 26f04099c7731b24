// Stress tests widen the scheduler's race windows with random pauses. Otherwise `jitter` is one load.
import { device } from './device';
import { threadId } from './thread';

let random: u32 = 0;

function pauseAtRandom(): void {
  random = random * 1664525 + 1013904223 + device().jitterSeed + threadId();
  if (random >> 29 !== 0) return;
  // A real sleep, which gives the core away. Nobody notifies this word.
  atomic.wait<i32>(device().jitterSeedAddress, device().jitterSeed, ((random >> 12) & 0xffff) as i64);
}

/** @inline */
export function jitter(): void {
  if (device().jitterSeed !== 0) pauseAtRandom();
}
