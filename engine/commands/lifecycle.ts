// A command buffer's state, which every thread must agree on.
//
//   initial --begin--> recording --end--> executable <--submit, finish--> pending
//   A reset leads from any state but pending to initial. A one-time buffer finishes in invalid.
//
// One word, `status`, holds the phase and counts pending executions, so a single compare-and-swap decides between
// a submission and a reset. Nothing points back from an object to the buffers that use it. Instead a buffer lists
// what it uses, with generations and versions, and is invalid when one of those has moved on. That is worked out
// when somebody asks, which keeps destroying and resetting cheap.
import type { CommandBuffer } from '../api/commands.ts';
import type { DeviceContext } from '../device/context.ts';
import { DESTRUCTIONS_INDEX, kindName, type ObjectEntry } from '../device/objects.ts';
import {
  CommandBufferRecord,
  ONE_EXECUTION,
  ONE_TIME_SUBMIT,
  PHASE_MASK,
  Phase,
  SECONDARY,
  SIMULTANEOUS_USE,
} from '../layout/command-buffer.ts';
import { nameOf } from '../layout/define.ts';
import { ObjectRef, ObjectRefList, ObjectSlot } from '../layout/objects.ts';
import { Execute, OPCODE_BITS, Opcode, Use } from '../layout/stream.ts';
import { queueName } from '../queue/numbering.ts';
import { describeRecord, fieldOf, hasFlag } from './record.ts';

type State = CommandBuffer['state'];

export const statusIndex = (record: number): number => (record + CommandBufferRecord.status) >>> 2;
export const statusOf = (context: DeviceContext, record: number): number =>
  Atomics.load(context.i32, statusIndex(record));
/** Cheaper, and enough where a compare-and-swap or the pool's lock has the last word. */
export const peekStatus = (context: DeviceContext, record: number): number => context.i32[statusIndex(record)]!;
export const isPending = (context: DeviceContext, record: number): boolean =>
  peekStatus(context, record) >= ONE_EXECUTION;
export const opcodeOf = (context: DeviceContext, command: number): number =>
  context.u32[command >>> 2]! & ((1 << OPCODE_BITS) - 1);

const versionOf = (context: DeviceContext, record: number) => fieldOf(context, record, CommandBufferRecord.version);

/** Calls `visit` with the slot and generation of all that an object depends on, while it gives true. */
export function everyDependency(
  context: DeviceContext,
  slot: number,
  visit: (context: DeviceContext, slot: number, generation: number) => boolean,
): boolean {
  const list = fieldOf(context, context.objects.recordOf(slot), ObjectSlot.dependencies);
  // With no list, this reads the zero page.
  for (let index = 0; index < fieldOf(context, list, ObjectRefList.count); index++) {
    const ref = list + ObjectRefList.refs + index * ObjectRef.SIZE;
    if (!visit(context, fieldOf(context, ref, ObjectRef.slot), fieldOf(context, ref, ObjectRef.generation)))
      return false;
  }
  return true;
}

const isAlive = (context: DeviceContext, slot: number, generation: number) => context.objects.isAlive(slot, generation);
export const dependenciesAreAlive = (context: DeviceContext, slot: number): boolean =>
  everyDependency(context, slot, isAlive);

const targetIsAlive = (context: DeviceContext, use: number) =>
  isAlive(context, fieldOf(context, use, Use.slot), fieldOf(context, use, Use.generation));

/** Whether the live secondary that an `Execute` names still holds what it held then, and for the same parent. */
export function isSameRecording(context: DeviceContext, execute: number): boolean {
  const secondary = fieldOf(context, execute, Use.target);
  return (
    versionOf(context, secondary) === fieldOf(context, execute, Execute.version) &&
    fieldOf(context, secondary, CommandBufferRecord.link) === fieldOf(context, execute, Execute.link)
  );
}

function isIntact(context: DeviceContext, use: number): boolean {
  if (!targetIsAlive(context, use)) return false;
  if (opcodeOf(context, use) !== Opcode.execute) return dependenciesAreAlive(context, fieldOf(context, use, Use.slot));
  const secondary = fieldOf(context, use, Use.target);
  const isExecutable = (statusOf(context, secondary) & PHASE_MASK) === Phase.executable;
  return isExecutable && isSameRecording(context, use) && firstBrokenUse(context, secondary) === 0;
}

/**
 * The `Use` that makes a buffer invalid, or zero. Another thread may reset the buffer meanwhile, and its list is
 * then anything at all: the walk only reads, and stops when the version changes.
 */
export function firstBrokenUse(context: DeviceContext, record: number): number {
  const version = versionOf(context, record);
  let use = fieldOf(context, record, CommandBufferRecord.firstUse);
  for (; use && versionOf(context, record) === version; use = fieldOf(context, use, Use.next)) {
    if (!isIntact(context, use)) return use;
  }
  return 0;
}

/** Any thread may call this at any time. */
export function stateOf(entry: ObjectEntry): State {
  const { context, address: record } = entry;
  while (entry.alive) {
    const version = versionOf(context, record);
    const status = statusOf(context, record);
    // A lost device finishes nothing.
    if (status >= ONE_EXECUTION) return context.isLost ? 'invalid' : 'pending';
    const holdsCommands = status === Phase.recording || status === Phase.executable;
    const isBroken = holdsCommands && firstBrokenUse(context, record) !== 0;
    const isSettled = statusOf(context, record) === status && versionOf(context, record) === version && entry.alive;
    if (isSettled) return isBroken ? 'invalid' : nameOf(Phase, status)!;
  }
  return 'invalid';
}

/** Ends the sentence "It is invalid, because". */
function explainBrokenUse(context: DeviceContext, use: number): string {
  const slot = fieldOf(context, use, Use.slot);
  const isSecondary = opcodeOf(context, use) === Opcode.execute;
  if (!targetIsAlive(context, use)) {
    if (isSecondary) return 'a secondary that it executes has been freed';
    return `one ${kindName(fieldOf(context, use, Use.kind))} that it uses has been destroyed`;
  }
  if (!isSecondary) return `something in ${context.objects.describe(slot)} has been destroyed`;
  const record = fieldOf(context, use, Use.target);
  const secondary = `its secondary, ${describeRecord(context, record)},`;
  if (versionOf(context, record) !== fieldOf(context, use, Execute.version)) {
    return `${secondary} has been reset or recorded again`;
  }
  if (isSameRecording(context, use)) return `${secondary} is invalid: ${explainInvalid(context, record)}`;
  return `${secondary} was not begun with simultaneousUse, and has since been recorded into another buffer`;
}

function explainInvalid(context: DeviceContext, record: number): string {
  if (statusOf(context, record) !== Phase.invalid) {
    const use = firstBrokenUse(context, record);
    return use === 0 ? 'another thread changed it' : explainBrokenUse(context, use);
  }
  if (fieldOf(context, record, CommandBufferRecord.outOfMemory)) return 'memory ran out while it was recorded';
  if (hasFlag(context, record, ONE_TIME_SUBMIT)) return 'it was begun with oneTimeSubmit, and has run';
  return 'the thread that recorded it died';
}

export const pendingOn = (context: DeviceContext, record: number): string =>
  `pending on ${queueName(fieldOf(context, record, CommandBufferRecord.queue))}`;

/** Says what state a live buffer is in and how to leave it, starting with a verb: "is still recording. End it first." */
export function explainState(entry: ObjectEntry): string {
  const { context, address: record } = entry;
  switch (stateOf(entry)) {
    case 'initial':
      return 'is in the initial state. Begin it first.';
    case 'recording':
      return 'is still recording. End it first.';
    case 'executable':
      return 'has been ended. Reset it and begin it again.';
    case 'pending':
      return `is ${pendingOn(context, record)}. Wait for its fence first.`;
    case 'invalid':
      if (isPending(context, record)) return 'was pending when the device was lost. Create a new device.';
      return `is invalid, because ${explainInvalid(context, record)}. Reset it and record it again.`;
  }
}

/**
 * Call this when a secondary is reset or given to a new parent. A parent that is still recording must refuse its
 * next command, and looks at its list again only when the device's count of destructions moves.
 */
export function alertParents(context: DeviceContext, secondary: number): void {
  const parent = fieldOf(context, secondary, CommandBufferRecord.parent);
  if (parent === 0) return;
  // In a steady frame the only parent is a primary that has been ended, and other threads are left in peace.
  const mayBeRecording =
    hasFlag(context, secondary, SIMULTANEOUS_USE) ||
    hasFlag(context, parent, SECONDARY) ||
    fieldOf(context, parent, CommandBufferRecord.status) === Phase.recording;
  if (mayBeRecording) Atomics.add(context.i32, DESTRUCTIONS_INDEX, 1);
}

/** Moves a buffer to the initial state, and gives the status that it had. A pending buffer is left as it is. */
export function discard(context: DeviceContext, record: number): number {
  const { i32 } = context;
  const index = statusIndex(record);
  let status = i32[index]!;
  while (status !== Phase.initial && status < ONE_EXECUTION) {
    const found = Atomics.compareExchange(i32, index, status, Phase.initial);
    if (found === status) {
      i32[(record + CommandBufferRecord.version) >>> 2]!++;
      alertParents(context, record);
      break;
    }
    status = found;
  }
  return status;
}
