// What the interpreter leaves for traces and for device-loss messages.
import { CommandBufferRecord } from '../generated/command-buffer';
import { LossReason } from '../generated/device';
import { Interpreter, REMEMBERED_LABELS } from '../generated/interpreter';
import { MAX_OBJECT_SLOTS } from '../generated/objects';
import { QUEUES_PER_FAMILY } from '../generated/queue';
import { LabelText } from '../generated/stream';
import { Fault } from '../generated/tokens';
import { TRACE_QUEUES_PER_FAMILY, TraceCommand, TraceKind } from '../generated/trace';
import { loseDevice } from '../runtime/loss';
import { seat } from '../runtime/thread';
import { traceLabel, traceQueueSpan } from '../trace/trace';

/** The trace's name for the queue that this thread is running. @inline */
export function queueTrack(): u32 {
  const queue = seat().queue - 1;
  return (queue / QUEUES_PER_FAMILY) * TRACE_QUEUES_PER_FAMILY + (queue % QUEUES_PER_FAMILY);
}

/** @inline */
export function handleOf(commandBuffer: usize): f64 {
  const record = CommandBufferRecord.at(commandBuffer);
  return <f64>record.generation * MAX_OBJECT_SLOTS + <f64>record.slot;
}

/** @inline */
export function traceCommand(command: TraceCommand, start: f64): void {
  traceQueueSpan(TraceKind.Command, start, queueTrack(), command, 0);
}

/** Loses the device over something that a buffer asked for, and never returns. */
export function fail(state: Interpreter, fault: Fault, value: u32): void {
  state.fault = fault;
  state.faultValue = value;
  loseDevice(LossReason.InvalidGeneratedCommand);
}

/** Every device of a group goes through the labels; the trace shows them for the last. */
function showLabel(state: Interpreter, kind: TraceKind, text: LabelText): void {
  if (popcnt<u32>(state.remainingDevices) === 1) traceLabel(kind, queueTrack(), text.utf8Address, text.length);
}

export function beginLabel(state: Interpreter, text: LabelText): void {
  // A label can outlive the command buffer that began it, so its text is copied.
  if (state.labelDepth < <u32>REMEMBERED_LABELS) {
    const kept = state.labels(state.labelDepth);
    kept.length = text.length;
    memory.copy(kept.utf8Address, text.utf8Address, text.length);
  }
  state.labelDepth++;
  state.newestLabel = text.address;
  showLabel(state, TraceKind.LabelBegin, text);
}

export function endLabel(state: Interpreter): void {
  if (state.labelDepth === 0) return;
  state.labelDepth--;
  // The zero page is an empty text.
  showLabel(state, TraceKind.LabelEnd, LabelText.at(0));
}

export function insertLabel(state: Interpreter, text: LabelText): void {
  state.newestLabel = text.address;
  showLabel(state, TraceKind.LabelInsert, text);
}
