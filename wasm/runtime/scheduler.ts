// Finds work for a thread: a queue to claim, or another queue's tasks to share.
//
// Whoever makes a queue ready sets its bit and then wakes a worker. A thread needs one of the device's
// `executorCount()` permits to execute, so a host thread that helps takes a worker's place, not a core beside it.
// A thread that claims a queue, or gives its permit back, passes the wake-up on if it leaves work behind.
import { QUEUE_COUNT } from '../generated/queue';
import { device } from './device';
import { jitter } from './jitter';
import { runSubmission } from './queue';
import { hasTasks, runNextTask } from './tasks';
import { executorCount, seat } from './thread';
import { wakeWorkers } from './wake';

const CLAIMED_SHIFT: u32 = 16;
export const ANY_QUEUE: u32 = (1 << QUEUE_COUNT) - 1;

/** Where this thread's search starts, so that a busy queue cannot starve the others. */
let nextQueue: u32 = 0;

/** @inline */
function runnableIn(queueBits: u32): u32 {
  return queueBits & ~(queueBits >> CLAIMED_SHIFT) & ANY_QUEUE;
}

/** @inline */
function runnableQueues(): u32 {
  return runnableIn(atomic.load<u32>(device().scheduler.queueBitsAddress));
}

/** The number of a queue among `wanted` that has tasks to hand out, or -1. @inline */
function findTasks(wanted: u32): i32 {
  let queues = atomic.load<u32>(device().scheduler.fannedOutAddress) & wanted;
  while (queues !== 0 && !hasTasks(device().queues(ctz(queues)))) queues &= queues - 1;
  return queues === 0 ? -1 : ctz(queues);
}

/** @inline */
export function hasWork(wanted: u32): bool {
  return (runnableQueues() & wanted) !== 0 || findTasks(wanted) >= 0;
}

/** @inline */
export function hasFreePermit(): bool {
  return atomic.load<u32>(device().scheduler.runningAddress) < executorCount();
}

export function takePermit(): bool {
  const running = device().scheduler.runningAddress;
  for (let seen = atomic.load<u32>(running); seen < executorCount(); seen = atomic.load<u32>(running)) {
    if (atomic.cmpxchg<u32>(running, seen, seen + 1) === seen) return true;
  }
  return false;
}

/** @inline */
export function returnPermit(): void {
  atomic.sub<u32>(device().scheduler.runningAddress, 1);
  jitter();
}

/** Wakes a worker if there is work that it could take, or a deadline that somebody has to watch. */
export function wakeWorkerIfNeeded(): void {
  if ((hasWork(ANY_QUEUE) || atomic.load<u32>(device().scheduler.timedAddress) !== 0) && hasFreePermit()) {
    wakeWorkers(1);
  }
}

/** The number of the queue that this thread now has to itself, or -1. */
function claimQueue(wanted: u32): i32 {
  const word = device().scheduler.queueBitsAddress;
  for (let seen = atomic.load<u32>(word); (runnableIn(seen) & wanted) !== 0; seen = atomic.load<u32>(word)) {
    const candidates = runnableIn(seen) & wanted;
    const number = (ctz(rotr(candidates, nextQueue)) + nextQueue) & 31;
    const bit: u32 = 1 << number;
    jitter();
    if (atomic.cmpxchg<u32>(word, seen, (seen & ~bit) | (bit << CLAIMED_SHIFT)) !== seen) continue;
    nextQueue = number + 1;
    return number;
  }
  return -1;
}

function runClaimedQueue(number: u32): void {
  const word = device().scheduler.queueBitsAddress;
  if (runSubmission(number)) atomic.or<u32>(word, 1 << number);
  jitter();
  atomic.and<u32>(word, ~((1 << number) << CLAIMED_SHIFT));
}

/** Runs one submission or one task of the `wanted` queues, if there is any. The caller holds a permit. */
export function workOnce(wanted: u32): bool {
  // Queues come before tasks, so that a long dispatch on one does not hold up the rest.
  const claimed = claimQueue(wanted);
  const number = claimed >= 0 ? claimed : findTasks(wanted);
  if (number < 0) return false;
  seat().queue = number + 1;
  if (claimed >= 0) {
    wakeWorkerIfNeeded();
    runClaimedQueue(number);
  } else {
    if (runnableQueues() !== 0) wakeWorkerIfNeeded();
    runNextTask(device().queues(number));
  }
  seat().queue = 0;
  return true;
}
