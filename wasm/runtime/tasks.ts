// Fans one command out to every idle executor. A queue has one set of tasks at a time, and threads take them in
// index order. The cursor holds the count as well as the index, so one compare-and-swap both finds a task and
// takes it, and a thread that comes late can only ever take a task of the current set.
import { TaskKind } from '../generated/device';
import { Queue } from '../generated/queue';
import { TraceKind } from '../generated/trace';
import { traceSpan, traceStart } from '../trace/trace';
import { device, highHalf, pack } from './device';
import { jitter } from './jitter';
import { checkIn } from './loss';
import { runTask } from './task-kinds';
import { executorCount, noteProgress, seat } from './thread';
import { wakeWorkers } from './wake';

/** Tasks are short, so the last ones usually end before a sleep would have begun. About 50 microseconds. */
const JOIN_SPINS: u32 = 50_000;
const JOIN_SLICE_NS: i64 = 50_000_000;

function runOne(kind: u32, argument: usize, index: u32): void {
  checkIn();
  const start = traceStart();
  runTask(kind, argument, index);
  traceSpan(TraceKind.Task, start, kind, index);
  noteProgress();
}

/** @inline */
export function hasTasks(queue: Queue): bool {
  const cursor = atomic.load<u64>(queue.taskCursorAddress);
  return (cursor as u32) < highHalf(cursor);
}

/** Runs the queue's next task, if it has one. */
export function runNextTask(queue: Queue): bool {
  let cursor = atomic.load<u64>(queue.taskCursorAddress);
  while ((cursor as u32) < highHalf(cursor)) {
    const found = atomic.cmpxchg<u64>(queue.taskCursorAddress, cursor, cursor + 1);
    if (found === cursor) {
      runOne(queue.taskKind, queue.taskArgument, cursor as u32);
      jitter();
      const wasLast = atomic.sub<u32>(queue.unfinishedTasksAddress, 1) === 1;
      if (wasLast && atomic.load<u32>(queue.ownerSleepsAddress) !== 0) atomic.notify(queue.unfinishedTasksAddress, 1);
      return true;
    }
    cursor = found;
  }
  return false;
}

function joinTasks(queue: Queue): void {
  for (let spin: u32 = 0; spin < JOIN_SPINS; spin++) {
    if (atomic.load<u32>(queue.unfinishedTasksAddress) === 0) return;
  }
  atomic.store<u32>(queue.ownerSleepsAddress, 1);
  let unfinished = atomic.load<i32>(queue.unfinishedTasksAddress);
  while (unfinished !== 0) {
    checkIn();
    atomic.wait<i32>(queue.unfinishedTasksAddress, unfinished, JOIN_SLICE_NS);
    unfinished = atomic.load<i32>(queue.unfinishedTasksAddress);
  }
  atomic.store<u32>(queue.ownerSleepsAddress, 0);
}

function fanOut(kind: TaskKind, argument: usize, count: u32): void {
  const scheduler = device().scheduler;
  const queueNumber = seat().queue - 1;
  const queue = device().queues(queueNumber);
  queue.taskKind = kind;
  queue.taskArgument = argument;
  atomic.store<u32>(queue.unfinishedTasksAddress, count);
  atomic.store<u64>(queue.taskCursorAddress, pack(count, 0));
  atomic.or<u32>(scheduler.fannedOutAddress, 1 << queueNumber);
  wakeWorkers(min(count - 1, executorCount() - atomic.load<u32>(scheduler.runningAddress)));
  while (runNextTask(queue));
  atomic.and<u32>(scheduler.fannedOutAddress, ~(1 << queueNumber));
  joinTasks(queue);
}

/**
 * Runs tasks 0 to `count` - 1 and returns when all are done. Only the thread that interprets a queue may call it,
 * and a task may not. Waking a worker costs about 10 microseconds: pass a count of 1 for less work than that.
 */
export function parallelFor(kind: TaskKind, argument: usize, count: u32): void {
  const start = traceStart();
  if (count > 1 && executorCount() > 1) fanOut(kind, argument, count);
  else for (let index: u32 = 0; index < count; index++) runOne(kind, argument, index);
  traceSpan(TraceKind.Parallel, start, kind, count);
}
