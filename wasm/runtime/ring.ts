// Each queue's submission ring: any number of producers, and whichever executor has claimed the queue.
//
// A producer fills a cell at its leisure and then publishes it with one compare-and-swap, which also fixes its
// place in the order. So nobody ever waits for a producer, and one that dies costs a cell and nothing more.
// When the next cell is still in use, or the submission is too long for one, it spills to the heap.
import { Queue, RING_CELL_BYTES, RING_CELLS, Step, Submission } from '../generated/queue';
import { device, highHalf, pack } from './device';
import { heapAllocate, heapFree } from './heap';
import { jitter } from './jitter';
import { wakeHosts, wakeWorkers } from './wake';

/** Room for a submission, or zero when the heap has none. */
export function takeSubmission(queueNumber: u32, stepCount: u32): usize {
  const queue = device().queues(queueNumber);
  const bytes = Submission.SIZE + stepCount * Step.SIZE;
  if (bytes <= (RING_CELL_BYTES as u32)) {
    const ticket = atomic.add<u32>(queue.ringCursorAddress, 1);
    const cell = Submission.at(queue.ring + (ticket % RING_CELLS) * RING_CELL_BYTES);
    if (atomic.cmpxchg<u32>(cell.occupiesCellAddress, 0, 1) === 0) return cell.address;
  }
  const spilled = heapAllocate(bytes);
  if (spilled !== 0) Submission.at(spilled).occupiesCell = 0;
  return spilled;
}

export function releaseSubmission(submission: usize): void {
  if (Submission.at(submission).occupiesCell === 0) heapFree(submission);
  else atomic.store<u32>(Submission.at(submission).occupiesCellAddress, 0);
}

export function publishSubmission(queueNumber: u32, submission: usize): void {
  const inbox = device().queues(queueNumber).inboxAddress;
  let seen: u64;
  do {
    seen = atomic.load<u64>(inbox);
    Submission.at(submission).link = seen as u32;
    jitter();
  } while (atomic.cmpxchg<u64>(inbox, seen, pack(highHalf(seen) + 1, submission as u32)) !== seen);
  const scheduler = device().scheduler;
  atomic.or<u32>(scheduler.queueBitsAddress, 1 << queueNumber);
  if (device().threads === 0) wakeHosts();
  else if (atomic.load<u32>(scheduler.lookoutsAddress) === 0) wakeWorkers(1);
}

/** @inline */
export function hasSubmissions(queue: Queue): bool {
  return queue.backlog !== 0 || (atomic.load<u64>(queue.inboxAddress) as u32) !== 0;
}

/** The oldest unfinished submission, or zero. For the thread that has claimed the queue. */
export function oldestSubmission(queue: Queue): usize {
  if (queue.backlog !== 0) return queue.backlog;
  let newest = atomic.and<u64>(queue.inboxAddress, pack(u32.MAX_VALUE, 0)) as usize;
  let oldest: usize = 0;
  while (newest !== 0) {
    const earlier = Submission.at(newest).link;
    Submission.at(newest).link = oldest;
    oldest = newest;
    newest = earlier;
  }
  queue.backlog = oldest;
  return oldest;
}
