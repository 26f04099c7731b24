// The life of an executor thread: work, spin briefly, sleep.
//
// Waking a thread costs many times a tiny submission. So while a host thread is running its own submissions, one
// worker dozes: it sleeps with a short timeout, as a lookout, and submitters skip the wake-up. If the host does not
// come for its work after all, the lookout finds it. Once the host stops, the lookout sleeps for good.
import { device } from './device';
import { jitter } from './jitter';
import { isLost } from './loss';
import { resumeDueQueues } from './parking';
import { ANY_QUEUE, hasFreePermit, hasWork, returnPermit, takePermit, workOnce } from './scheduler';
import { seat } from './thread';

/** About 50 microseconds: long enough to bridge the gap between two stages of a frame. */
const IDLE_SPINS: u32 = 30_000;
const DOZE_MS: f64 = 0.5;
/** `serve` returns this often, because a call that is running never gets optimised code. */
const WORK_PER_CALL: u32 = 256;

let hostHeartbeat: u32 = 0;
let holdsPermit = false;

function spinForWork(): bool {
  const lookouts = device().scheduler.lookoutsAddress;
  atomic.add<u32>(lookouts, 1);
  for (let spin: u32 = 0; spin < IDLE_SPINS && !hasWork(ANY_QUEUE); spin++);
  atomic.sub<u32>(lookouts, 1);
  return hasWork(ANY_QUEUE);
}

function startDozing(): bool {
  const heartbeat = atomic.load<u32>(device().seats(device().threads).heartbeatAddress);
  const hostIsHelping = heartbeat !== hostHeartbeat;
  hostHeartbeat = heartbeat;
  return hostIsHelping && atomic.cmpxchg<u32>(device().scheduler.lookoutsAddress, 0, 1) === 0;
}

function sleep(): void {
  const scheduler = device().scheduler;
  const wakeUps = atomic.load<i32>(scheduler.wakeUpsAddress);
  atomic.add<u32>(scheduler.sleepingAddress, 1);
  const dozes = startDozing();
  const timeoutMs = min(resumeDueQueues(), dozes ? DOZE_MS : Infinity);
  jitter();
  if (!isLost() && !(hasWork(ANY_QUEUE) && hasFreePermit())) {
    jitter();
    atomic.wait<i32>(scheduler.wakeUpsAddress, wakeUps, timeoutMs < 1e9 ? ((timeoutMs * 1e6) as i64) : -1);
  }
  if (dozes) atomic.sub<u32>(scheduler.lookoutsAddress, 1);
  atomic.sub<u32>(scheduler.sleepingAddress, 1);
}

/** A worker calls this until it gives false. */
export function serve(): bool {
  seat().heartbeat++;
  if (!holdsPermit) holdsPermit = hasWork(ANY_QUEUE) && takePermit();
  if (holdsPermit) {
    for (let done: u32 = 0; workOnce(ANY_QUEUE) || spinForWork(); done++) {
      if (atomic.load<u32>(device().scheduler.timedAddress) !== 0) resumeDueQueues();
      if (done === WORK_PER_CALL) return !isLost();
    }
    holdsPermit = false;
    returnPermit();
  }
  sleep();
  return !isLost();
}
