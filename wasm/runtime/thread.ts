// What belongs to the calling thread. Module-level variables are per instance, and so per thread.
import { Seat } from '../generated/device';
import { PROGRAM_PROGRESS_OFFSET } from '../generated/program';
import { QUEUES_PER_FAMILY } from '../generated/queue';
import { TRACE_QUEUES_PER_FAMILY } from '../generated/trace';
import { device } from './device';

let id: u32 = 0;
let seatNumber: u32 = 0;
let stack: usize = 0;
let scratch: usize = 0;

/** Called once, after instantiation. Gives the thread's id. */
export function enterThread(seatToUse: u32): u32 {
  id = atomic.add<u32>(device().lastThreadIdAddress, 1) + 1;
  seatNumber = seatToUse;
  stack = seat().stack;
  scratch = seat().scratch;
  return id;
}

/** @inline */
export function threadId(): u32 {
  return id;
}

/** At most the device's `threads`, and different for any two threads that are executing at one time. @inline */
export function seatIndex(): u32 {
  return seatNumber;
}

/** How many threads can execute at one time. @inline */
export function executorCount(): u32 {
  return max<u32>(1, device().threads);
}

/** @inline */
export function seat(): Seat {
  return device().seats(seatNumber);
}

/** `PROGRAM_STACK_BYTES` for generated code. */
export function threadStack(): usize {
  return stack;
}

/**
 * `THREAD_SCRATCH_BYTES`, aligned to a page. The contents last for one task. They do not last across `parallelFor`,
 * whose caller runs tasks too, nor across a wait. @inline
 */
export function threadScratch(): usize {
  return scratch;
}

/** Tells the watchdog that a unit of work is finished. Each task counts by itself. @inline */
export function noteProgress(): void {
  store<u32>(stack, load<u32>(stack, PROGRAM_PROGRESS_OFFSET) + 1, PROGRAM_PROGRESS_OFFSET);
}

/** The trace's name for a queue. @inline */
export function traceQueueId(queueNumber: u32): u32 {
  return (queueNumber / QUEUES_PER_FAMILY) * TRACE_QUEUES_PER_FAMILY + (queueNumber % QUEUES_PER_FAMILY);
}
