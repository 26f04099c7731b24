// Timeline semaphores and keyed mutexes, for queues and the host alike. The caller resumes parked queues afterwards.
import { KeyedMutex, MUTEX_HELD, TimelineSemaphore } from '../generated/sync';
import { atomicMax, pack } from './device';
import { EVERYBODY } from './wake';

export function signalTimeline(address: usize, value: u64): void {
  const timeline = TimelineSemaphore.at(address);
  atomicMax<u64>(timeline.valueAddress, value);
  if (atomic.load<u32>(timeline.exportedAddress) !== 0) atomic.notify(timeline.valueAddress, EVERYBODY);
}

/** @inline */
export function hasReached(timeline: usize, value: u64): bool {
  return atomic.load<u64>(TimelineSemaphore.at(timeline).valueAddress) >= value;
}

/** `holder` is zero for the host, or one more than a queue's number. */
export function tryToLockMutex(mutex: usize, key: u64, holder: u32): bool {
  return atomic.cmpxchg<u64>(KeyedMutex.at(mutex).stateAddress, key, pack(MUTEX_HELD, holder)) === key;
}

/** False unless the host holds it. */
export function unlockMutexOnHost(mutex: usize, key: u64): bool {
  const heldByHost = pack(MUTEX_HELD, 0);
  return atomic.cmpxchg<u64>(KeyedMutex.at(mutex).stateAddress, heldByHost, key) === heldByHost;
}
