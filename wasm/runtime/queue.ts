// Takes the steps of a queue's oldest submission. Only the thread that has claimed the queue runs any of this.

import { executeCommandBuffer, retireCommandBuffer } from '../executor/index';
import { Blocker, Queue, Step, StepKind, Submission } from '../generated/queue';
import { BinarySemaphore, Event, Fence, FenceState, KeyedMutex } from '../generated/sync';
import { TraceKind } from '../generated/trace';
import { traceQueueSpan, traceStart } from '../trace/trace';
import { device } from './device';
import { isEventSet } from './events';
import { jitter } from './jitter';
import { checkIn } from './loss';
import { unpinObject } from './objects';
import { park, stayParked, unpark } from './parking';
import { hasSubmissions, oldestSubmission, releaseSubmission } from './ring';
import { hasReached, signalTimeline, tryToLockMutex } from './signals';
import { noteProgress, traceQueueId } from './thread';
import { resumeParkedQueues } from './wake';

function tryToPass(number: u32, step: Step): bool {
  if (step.kind === StepKind.WaitTimeline) return hasReached(step.target, step.value);
  if (step.kind === StepKind.AcquireMutex) return tryToLockMutex(step.target, step.value, number + 1);
  const semaphore = BinarySemaphore.at(step.target);
  if (atomic.load<i32>(semaphore.signalsExecutedAddress) - (step.saved as i32) <= 0) return false;
  atomic.add<u32>(semaphore.waitsExecutedAddress, 1);
  return true;
}

/** @inline */
function blockerOf(step: Step): Blocker {
  if (step.kind === StepKind.AcquireMutex) return Blocker.Mutex;
  return step.kind === StepKind.WaitTimeline ? Blocker.Timeline : Blocker.Binary;
}

/** False when the queue parks. */
function passWait(number: u32, queue: Queue, step: Step): bool {
  while (!tryToPass(number, step)) {
    if (queue.blocker !== Blocker.None) return false;
    const timeoutMs = step.kind === StepKind.AcquireMutex ? (step.timeoutMs as f64) : Infinity;
    park(number, blockerOf(step), step.slot, step.target, step.value, timeoutMs);
  }
  if (queue.blocker !== Blocker.None) unpark(number);
  unpinObject(step.slot);
  return true;
}

/** False when the queue parks. */
function execute(number: u32, queue: Queue, step: Step): bool {
  if (queue.batchStart === 0) queue.batchStart = traceStart();
  while (step.operand !== 0) {
    if (queue.blocker === Blocker.Event) {
      if (!isEventSet(queue.blockingTarget)) return false;
      unpark(number);
    }
    const event = executeCommandBuffer(queue.interpreter, step.target, step.operand);
    if (event === 0) break;
    park(number, Blocker.Event, Event.at(event).slot, event, 0, device().watchdogMs);
  }
  return true;
}

function retireBatch(number: u32, queue: Queue, step: Step): void {
  for (let back = step.operand; back > 0; back--) retireCommandBuffer(Step.at(step.address - back * Step.SIZE).target);
  traceQueueSpan(TraceKind.Batch, queue.batchStart, traceQueueId(number), 0, step.operand);
  queue.batchStart = 0;
}

function signal(step: Step): void {
  switch (step.kind) {
    case StepKind.ReleaseMutex:
      atomic.store<u64>(KeyedMutex.at(step.target).stateAddress, step.value);
      break;
    case StepKind.SignalBinary:
      atomic.add<u32>(BinarySemaphore.at(step.target).signalsExecutedAddress, 1);
      break;
    case StepKind.SignalTimeline:
      signalTimeline(step.target, step.value);
      break;
    case StepKind.SignalFence:
      atomic.store<u32>(Fence.at(step.target).stateAddress, FenceState.Signaled);
      break;
  }
  jitter();
  unpinObject(step.slot);
}

/** Takes the steps that cannot block, from the next one on. Gives true if they end the submission. */
function finishBatch(number: u32, queue: Queue, submission: Submission): bool {
  atomic.add<u32>(queue.signallingAddress, 1);
  for (; queue.nextStep < submission.stepCount; queue.nextStep++) {
    const step = submission.steps(queue.nextStep);
    if (step.kind < (StepKind.Retire as u32)) break;
    if (step.kind === StepKind.Retire) retireBatch(number, queue, step);
    else signal(step);
  }
  const isLast = queue.nextStep === submission.stepCount;
  if (isLast) {
    queue.backlog = submission.link;
    queue.nextStep = 0;
    releaseSubmission(submission.address);
    atomic.add<u32>(queue.completedAddress, 1);
  }
  atomic.add<u32>(queue.signallingAddress, 1);
  resumeParkedQueues();
  return isLast;
}

/** Runs the oldest submission until it ends or parks. Gives true if the queue could go on at once. */
export function runSubmission(number: u32): bool {
  const queue = device().queues(number);
  const submission = Submission.at(oldestSubmission(queue));
  if (submission.address === 0) return false;
  while (true) {
    checkIn();
    noteProgress();
    const step = submission.steps(queue.nextStep);
    if (queue.nextStep === submission.stepCount || step.kind >= (StepKind.Retire as u32)) {
      if (finishBatch(number, queue, submission)) return hasSubmissions(queue);
    } else if (step.kind === StepKind.Execute ? execute(number, queue, step) : passWait(number, queue, step)) {
      queue.nextStep++;
    } else {
      stayParked(number);
      return false;
    }
  }
}
