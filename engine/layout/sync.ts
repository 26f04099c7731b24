// Fences, semaphores, events and keyed mutexes.
import { array, enumeration, struct } from './define.ts';
import { QUEUE_COUNT } from './queue.ts';

export const FenceState = enumeration(['unsignaled', 'pending', 'signaled']);
export const Fence = struct({
  state: 'u32',
  /** The number of the queue that it was last submitted to. */
  queue: 'u32',
});

/** The n-th wait goes with the n-th signal. The counts wrap. */
export const BinarySemaphore = struct({
  /** Signals submitted, less waits submitted. */
  unconsumed: 'i32',
  waitsSubmitted: 'u32',
  waitsExecuted: 'u32',
  signalsExecuted: 'u32',
  /** The number of the queue that the last wait was submitted to. */
  waitingQueue: 'u32',
});

export const TimelineSemaphore = struct({
  value: 'u64',
  /** Set once foreign code has been given the counter. */
  exported: 'u32',
  /** For each queue, the highest value that it has been asked to signal. */
  promised: array('u64', QUEUE_COUNT),
});

export const Event = struct({
  signaled: 'u32',
  /** Its slot in the object table, so that a queue that waits for it can name it. */
  slot: 'u32',
  /** Which queue has pending commands that use it. The command buffer lifecycle keeps this. */
  queueUse: 'i32',
});

export const KeyedMutex = struct({
  /** The key that it was last released with, which is below 2^63; or `MUTEX_HELD` and the holder. */
  state: 'u64',
  /** A bit for each queue that has been given an acquire, and no release after it. */
  openAcquires: 'u32',
  /** The slot of the resource that it guards. */
  resource: 'u32',
});

/** The high half of a held mutex's state. The low half is zero for the host, or one more than a queue's number. */
export const MUTEX_HELD = 2 ** 31;
