// Waking workers and host threads. The sleeper's half of each protocol is in scheduler.ts and engine/queue/waiting.ts;
// test/runtime/models/ checks the two halves together.
import { device } from './device';
import { jitter } from './jitter';

export const EVERYBODY: i32 = i32.MAX_VALUE;

/** Call it after the work is visible. */
export function wakeWorkers(count: i32): void {
  const scheduler = device().scheduler;
  if (count <= 0 || atomic.load<u32>(scheduler.sleepingAddress) === 0) return;
  jitter();
  atomic.add<u32>(scheduler.wakeUpsAddress, 1);
  atomic.notify(scheduler.wakeUpsAddress, count);
}

/** Makes every waiting host thread look again. Call it after the change is visible. */
export function wakeHosts(): void {
  const scheduler = device().scheduler;
  if (atomic.load<u32>(scheduler.hostSleepsAddress) === 0) return;
  atomic.store<u32>(scheduler.hostSleepsAddress, 0);
  jitter();
  atomic.add<u32>(scheduler.hostSignalsAddress, 1);
  atomic.notify(scheduler.hostSignalsAddress, EVERYBODY);
}

/** Makes every parked queue look again, and every waiting host thread. Call it after a signal is visible. */
export function resumeParkedQueues(): void {
  const scheduler = device().scheduler;
  const parked = atomic.load<u32>(scheduler.parkedAddress);
  if (parked !== 0) {
    atomic.or<u32>(scheduler.queueBitsAddress, parked);
    wakeWorkers(1);
  }
  wakeHosts();
}
