// Reading pools' and command buffers' structs in shared memory.
import { show } from '../device/checks.ts';
import type { DeviceContext } from '../device/context.ts';
import { CommandBufferRecord, LABEL_UNITS } from '../layout/command-buffer.ts';

/** A 32-bit field of the struct at `address`. */
export const fieldOf = (context: DeviceContext, address: number, offset: number): number =>
  context.u32[(address + offset) >>> 2]!;

export function setField(context: DeviceContext, address: number, offset: number, value: number): void {
  context.u32[(address + offset) >>> 2] = value;
}

export const hasFlag = (context: DeviceContext, record: number, flag: number): boolean =>
  (fieldOf(context, record, CommandBufferRecord.flags) & flag) !== 0;

/** A buffer's label lives in its record, so that allocating one needs no call to the heap. */
export function writeLabel(context: DeviceContext, record: number, label: string): void {
  const length = Math.min(label.length, LABEL_UNITS);
  const start = (record + CommandBufferRecord.label) >>> 1;
  for (let index = 0; index < length; index++) context.u16[start + index] = label.charCodeAt(index);
  setField(context, record, CommandBufferRecord.labelLength, length);
}

/** The buffer's own label, or '' if it has none. */
export function ownLabel(context: DeviceContext, record: number): string {
  const length = Math.min(fieldOf(context, record, CommandBufferRecord.labelLength), LABEL_UNITS);
  const start = (record + CommandBufferRecord.label) >>> 1;
  return length === 0 ? '' : String.fromCharCode(...context.u16.subarray(start, start + length));
}

/** Such as `command buffer "shadow pass"`, or `command buffer #12` when it has no label. */
export const describeLabelled = (label: string, slot: number): string =>
  `command buffer ${label === '' ? `#${slot}` : show(label)}`;

/** Describes the live command buffer that has this record. */
export function describeRecord(context: DeviceContext, record: number): string {
  const pool = context.objects.at(fieldOf(context, record, CommandBufferRecord.poolSlot));
  const label = ownLabel(context, record) || (pool?.entry.label ?? '');
  return describeLabelled(label, fieldOf(context, record, CommandBufferRecord.slot));
}
