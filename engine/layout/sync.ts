// Fences, semaphores, events and keyed mutexes.
import { array, enumeration, struct } from './define.ts';
import { QUEUE_COUNT } from './queue.ts';

export const FenceState = enumeration(['unsignaled', 'pending', 'signaled']);
export const Fence = struct({
  state: 'u32',
  /** The number of the queue that it was last submitted to. */
  queue: 'u32',
});

export const BinarySemaphore = struct({
  signaled: 'u32',
  /** Signals and waits submitted so far. They alternate, so it is odd while a signal has no wait. It wraps. */
  submitted: 'u32',
  /** Signals and waits executed so far. It wraps. */
  executed: 'u32',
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
  /** The key that it was last released with, or a holder from `HELD_BY_HOST` up. Keys are below 2^63. */
  state: 'u64',
});
/** The high half of `KeyedMutex.state` while it is held. The low half is zero for the host, or one more than a queue's number. */
export const MUTEX_HELD = 2 ** 31;
