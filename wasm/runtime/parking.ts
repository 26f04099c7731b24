// A queue that must wait parks, and holds no thread. It sets its `parked` bit and then looks once more; a signaller
// stores and then reads the bits. So either the queue sees the signal, or the signaller sees the queue.
import { LossReason } from '../generated/device';
import { Blocker, Queue } from '../generated/queue';
import { TimelineSemaphore } from '../generated/sync';
import { TraceKind } from '../generated/trace';
import { traceQueueSpan, traceStart } from '../trace/trace';
import { device } from './device';
import { now } from './host';
import { jitter } from './jitter';
import { loseDevice } from './loss';
import { hasReached } from './signals';
import { traceQueueId } from './thread';

/** Foreign code that advances an exported counter wakes nobody of ours, so the counter is polled. */
const COUNTER_POLL_MS: f64 = 1;

function waitsForForeignCode(queue: Queue): bool {
  if (queue.blocker !== Blocker.Timeline) return false;
  return atomic.load<u32>(TimelineSemaphore.at(queue.blockingTarget).exportedAddress) !== 0;
}

/** Starts a wait. The caller must then check its condition again. */
export function park(number: u32, blocker: Blocker, slot: u32, target: usize, value: u64, timeoutMs: f64): void {
  const queue = device().queues(number);
  queue.blockingSlot = slot;
  queue.blockingTarget = target;
  queue.blockingValue = value;
  queue.parkedAt = traceStart();
  queue.deadline = now() + timeoutMs;
  atomic.store<u32>(queue.blockerAddress, blocker);
  jitter();
  atomic.or<u32>(device().scheduler.parkedAddress, 1 << number);
}

/** Goes on with a wait whose condition is still false, unless it has run out. */
export function stayParked(number: u32): void {
  const queue = device().queues(number);
  const hasDeadline = queue.deadline < Infinity;
  if (hasDeadline && now() >= queue.deadline) {
    loseDevice(queue.blocker === Blocker.Event ? LossReason.EventTimeout : LossReason.MutexTimeout);
  }
  if (hasDeadline || waitsForForeignCode(queue)) {
    atomic.or<u32>(device().scheduler.timedAddress, 1 << number);
  }
}

export function unpark(number: u32): void {
  const queue = device().queues(number);
  atomic.and<u32>(device().scheduler.parkedAddress, ~(1 << number));
  atomic.and<u32>(device().scheduler.timedAddress, ~(1 << number));
  atomic.store<u32>(queue.blockerAddress, Blocker.None);
  traceQueueSpan(TraceKind.Parked, queue.parkedAt, traceQueueId(number), 0, 0);
}

/**
 * Readies the parked queues whose time has come, and gives the milliseconds until the next look.
 * It reads queues that it has not claimed: a stale value costs one needless look, and no more.
 */
export function resumeDueQueues(): f64 {
  const scheduler = device().scheduler;
  let nextLook = Infinity;
  for (let timed = atomic.load<u32>(scheduler.timedAddress); timed !== 0; timed &= timed - 1) {
    const queue = device().queues(ctz(timed));
    const isPolled = waitsForForeignCode(queue);
    const remaining = isPolled ? COUNTER_POLL_MS : queue.deadline - now();
    if (isPolled ? hasReached(queue.blockingTarget, queue.blockingValue) : remaining <= 0) {
      atomic.or<u32>(scheduler.queueBitsAddress, 1 << ctz(timed));
    }
    nextLook = min(nextLook, max(remaining, COUNTER_POLL_MS));
  }
  return nextLook;
}
