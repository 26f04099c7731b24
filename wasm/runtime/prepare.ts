// What submitting a step does to its semaphore, mutex or fence. Each change can be undone, so that a submission
// that fails at any step has changed nothing.
import { Refusal, Step, StepKind } from '../generated/queue';
import { BinarySemaphore, Fence, FenceState, KeyedMutex, TimelineSemaphore } from '../generated/sync';
import { device } from './device';
import { pinObject, unpinObject } from './objects';
import { settleSignals } from './settle';

/** Adds `change` to a word. With validation on, only if it holds `expected`. */
function advance(word: usize, expected: i32, change: i32): bool {
  if (device().validation) return atomic.cmpxchg<i32>(word, expected, expected + change) === expected;
  atomic.add<i32>(word, change);
  return true;
}

function prepareBinaryWait(step: Step, queue: u32): Refusal {
  const semaphore = BinarySemaphore.at(step.target);
  if (!advance(semaphore.unconsumedAddress, 1, -1)) {
    const isAwaited = atomic.load<u32>(semaphore.waitsExecutedAddress) !== semaphore.waitsSubmitted;
    return isAwaited && semaphore.waitingQueue !== queue ? Refusal.AlreadyAwaited : Refusal.NeverSignaled;
  }
  semaphore.waitingQueue = queue;
  step.saved = atomic.add<u32>(semaphore.waitsSubmittedAddress, 1);
  return Refusal.None;
}

function prepareTimelineSignal(step: Step, queue: u32): Refusal {
  const timeline = TimelineSemaphore.at(step.target);
  step.saved = timeline.promised(queue);
  const floor = max(step.saved, atomic.load<u64>(timeline.valueAddress));
  if (device().validation && step.value <= floor) return Refusal.ValueNotRising;
  timeline.setPromised(queue, max(step.saved, step.value));
  return Refusal.None;
}

function prepareFence(step: Step, queue: u32): Refusal {
  const fence = Fence.at(step.target);
  if (atomic.load<u32>(fence.stateAddress) === FenceState.Pending) settleSignals();
  const state = device().validation
    ? atomic.cmpxchg<u32>(fence.stateAddress, FenceState.Unsignaled, FenceState.Pending)
    : atomic.xchg<u32>(fence.stateAddress, FenceState.Pending);
  if (device().validation && state !== FenceState.Unsignaled) {
    return state === FenceState.Pending ? Refusal.FencePending : Refusal.FenceSignaled;
  }
  fence.queue = queue;
  return Refusal.None;
}

/** A queue works in order, so whether it will hold a mutex at some step is known at submission. */
function markMutex(step: Step, queue: u32, held: bool): bool {
  const word = KeyedMutex.at(step.target).openAcquiresAddress;
  const bit: u32 = 1 << queue;
  const before = held ? atomic.or<u32>(word, bit) : atomic.and<u32>(word, ~bit);
  return ((before & bit) !== 0) !== held;
}

function prepareTarget(step: Step, queue: u32): Refusal {
  switch (step.kind) {
    case StepKind.WaitBinary:
      return prepareBinaryWait(step, queue);
    case StepKind.AcquireMutex:
      return markMutex(step, queue, true) ? Refusal.None : Refusal.MutexHeld;
    case StepKind.ReleaseMutex:
      return markMutex(step, queue, false) ? Refusal.None : Refusal.MutexNotHeld;
    case StepKind.SignalBinary:
      return advance(BinarySemaphore.at(step.target).unconsumedAddress, 0, 1) ? Refusal.None : Refusal.SignaledTwice;
    case StepKind.SignalTimeline:
      return prepareTimelineSignal(step, queue);
    case StepKind.SignalFence:
      return prepareFence(step, queue);
    default:
      return Refusal.None;
  }
}

/** Pins the step's object and notes the step in it. A refusal has changed nothing. */
export function prepareStep(address: usize, queue: u32): Refusal {
  const step = Step.at(address);
  if (!pinObject(step.slot, step.generation)) return Refusal.Destroyed;
  const refusal = prepareTarget(step, queue);
  if (refusal !== Refusal.None) unpinObject(step.slot);
  return refusal;
}

/** Undoes `prepareStep`; call it newest first. The fence comes last, so it never needs undoing. */
export function undoStep(address: usize, queue: u32): void {
  const step = Step.at(address);
  const semaphore = BinarySemaphore.at(step.target);
  switch (step.kind) {
    case StepKind.WaitBinary:
      atomic.sub<u32>(semaphore.waitsSubmittedAddress, 1);
      atomic.add<i32>(semaphore.unconsumedAddress, 1);
      break;
    case StepKind.AcquireMutex:
    case StepKind.ReleaseMutex:
      markMutex(step, queue, step.kind === StepKind.ReleaseMutex);
      break;
    case StepKind.SignalBinary:
      atomic.sub<i32>(semaphore.unconsumedAddress, 1);
      break;
    case StepKind.SignalTimeline:
      TimelineSemaphore.at(step.target).setPromised(queue, step.saved);
      break;
  }
  unpinObject(step.slot);
}
