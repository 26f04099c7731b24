// Host threads that execute while they wait.
import { Fence, FenceState } from '../generated/sync';
import { device } from './device';
import { ANY_QUEUE, hasWork, returnPermit, takePermit, wakeWorkerIfNeeded, workOnce } from './scheduler';
import { wakeHosts } from './wake';

/** About 50 microseconds with a permit. Without one the cores belong to the executors, so a tenth of that. */
const SPINS_WITH_PERMIT: u32 = 20_000;
const SPINS_WITHOUT_PERMIT: u32 = 5_000;

/** @inline */
function isPending(fence: Fence): bool {
  return atomic.load<u32>(fence.stateAddress) === FenceState.Pending;
}

function workUntilSignaled(fence: Fence): void {
  // Only the fence's own queue: work for another could outlast the wait.
  const wanted: u32 = 1 << fence.queue;
  for (let spin: u32 = 0; spin < SPINS_WITH_PERMIT && isPending(fence); spin++) {
    if (hasWork(wanted) && workOnce(wanted)) spin = 0;
  }
}

/** Executes in place of a worker, while that brings the fence nearer. Gives true if it is signaled. */
export function helpWithFence(address: usize): bool {
  const fence = Fence.at(address);
  if (isPending(fence) && takePermit()) {
    workUntilSignaled(fence);
    returnPermit();
    wakeWorkerIfNeeded();
  } else {
    for (let spin: u32 = 0; spin < SPINS_WITHOUT_PERMIT && isPending(fence); spin++);
  }
  return atomic.load<u32>(fence.stateAddress) === FenceState.Signaled;
}

/** For a device with no workers: runs one submission, from `preferredQueues` if it can. False if it ran none. */
export function runOnHost(preferredQueues: u32): bool {
  if (!hasWork(ANY_QUEUE) || !takePermit()) return false;
  const ran = workOnce(preferredQueues) || workOnce(ANY_QUEUE);
  returnPermit();
  // Another waiter may have found the permit taken.
  if (hasWork(ANY_QUEUE) || atomic.load<u32>(device().scheduler.timedAddress) !== 0) wakeHosts();
  return ran;
}
