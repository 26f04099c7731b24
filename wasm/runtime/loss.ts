// Device loss, and the watchdog. Nothing is tidied up: the queues keep their state, which says what was running.
import { LossReason } from '../generated/device';
import { PROGRAM_PROGRESS_OFFSET } from '../generated/program';
import { QUEUE_COUNT } from '../generated/queue';
import { device } from './device';
import { now, unwind } from './host';
import { seat, threadStack } from './thread';
import { EVERYBODY, wakeHosts, wakeWorkers } from './wake';

/** @inline */
export function isLost(): bool {
  return atomic.load<u32>(device().loss.reasonAddress) !== LossReason.None;
}

/** Blames `queue`, which is one more than a queue's number, or zero. Gives false if the device was lost already. */
export function loseDeviceOn(queue: u32, reason: LossReason, detail: u32): bool {
  const loss = device().loss;
  if (isLost()) return false;
  // Written first, so that whoever sees the reason sees them. Of two losses at one instant, either may be described.
  loss.detail = detail;
  loss.queue = queue;
  if (atomic.cmpxchg<u32>(loss.reasonAddress, LossReason.None, reason) !== LossReason.None) return false;
  wakeWorkers(EVERYBODY);
  wakeHosts();
  for (let i: u32 = 0; i < (QUEUE_COUNT as u32); i++) atomic.notify(device().queues(i).unfinishedTasksAddress, 1);
  return true;
}

/** Loses the device, blaming what this thread is executing, and never returns. */
export function loseDevice(reason: LossReason, detail: u32 = 0): void {
  loseDeviceOn(seat().queue, reason, detail);
  unwind();
}

/** Shows that this thread is alive, and abandons its work if the device is lost. For long loops in kernels. @inline */
export function checkIn(): void {
  seat().heartbeat++;
  if (isLost()) unwind();
}

let progressAtLastPoll: u32 = 0;
let lastPollTime: f64 = 0;
let stuckMs: f64 = 0;

/** Generated code calls this from its loops. It throws when one unit of work has lasted too long. */
export function poll(): void {
  checkIn();
  const progress = load<u32>(threadStack(), PROGRAM_PROGRESS_OFFSET);
  const time = now();
  const limit = device().watchdogMs;
  // One gap counts for no more than half the limit: a process that was suspended is not stuck.
  stuckMs = progress === progressAtLastPoll ? stuckMs + min(time - lastPollTime, limit / 2) : 0;
  progressAtLastPoll = progress;
  lastPollTime = time;
  if (stuckMs >= limit) loseDevice(LossReason.Watchdog);
}
