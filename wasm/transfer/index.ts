// Executes transfers. Small ones run at once on the calling thread; big ones are cut into tasks.
import { TaskKind } from '../generated/device';
import { Plane } from '../generated/image';
import { Conversion, Copy, Fill, TRANSFER_ALIGNMENT, Transfer, TransferOperation } from '../generated/transfer';
import { programEntry } from '../runtime/programs';
import { parallelFor } from '../runtime/tasks';

/** Enough to be worth waking a worker for. A multiple of a fill's pattern. */
const COPY_TASK_BYTES: u32 = 256 << 10;
const CONVERSION_TASK_BYTES: u32 = 32 << 10;

/** @inline */
function rowAddress(plane: Plane, deviceIndex: u32, slice: u32, row: u32): usize {
  return plane.data + deviceIndex * plane.instanceStride + slice * plane.slicePitch + row * plane.rowPitch;
}

function fillBytes(to: usize, bytes: u32, pattern: usize): void {
  const vector = v128.load(pattern);
  let done: u32 = 0;
  for (; done + 64 <= bytes; done += 64) {
    v128.store(to + done, vector);
    v128.store(to + done, vector, 16);
    v128.store(to + done, vector, 32);
    v128.store(to + done, vector, 48);
  }
  for (; done + 16 <= bytes; done += 16) v128.store(to + done, vector);
  for (; done < bytes; done++) store<u8>(to + done, load<u8>(pattern + (done & 15)));
}

/** `memory.copy` on shared memory is a call that moves a word at a time, or a byte if the two are not aligned alike. */
function copyBytes(to: usize, from: usize, bytes: u32): void {
  let done: u32 = 0;
  for (; done + 64 <= bytes; done += 64) {
    v128.store(to + done, v128.load(from + done));
    v128.store(to + done, v128.load(from + done, 16), 16);
    v128.store(to + done, v128.load(from + done, 32), 32);
    v128.store(to + done, v128.load(from + done, 48), 48);
  }
  for (; done + 16 <= bytes; done += 16) v128.store(to + done, v128.load(from + done));
  for (; done < bytes; done++) store<u8>(to + done, load<u8>(from + done));
}

/** Fills or copies `bytes` of one row, from `start` on. */
export function transferBytes(
  transfer: Transfer,
  deviceIndex: u32,
  slice: u32,
  row: u32,
  start: u32,
  bytes: u32,
): void {
  const to = rowAddress(transfer.destination, deviceIndex, slice, row) + start;
  if (transfer.operation === TransferOperation.Fill) fillBytes(to, bytes, Fill.at(transfer.address).patternAddress);
  else copyBytes(to, rowAddress(Copy.at(transfer.address).source, deviceIndex, slice, row) + start, bytes);
}

function transferRows(transfer: Transfer, deviceIndex: u32, slice: u32, first: u32, end: u32): void {
  if (transfer.operation === TransferOperation.Convert) {
    const entry = programEntry(Conversion.at(transfer.address).program, 0);
    call_indirect<i32>(entry, transfer.address, deviceIndex, slice, first, end);
    return;
  }
  for (let row = first; row < end; row++) transferBytes(transfer, deviceIndex, slice, row, 0, transfer.rowBytes);
}

/** @inline */
function taskBytes(transfer: Transfer): u32 {
  return transfer.operation === TransferOperation.Convert ? CONVERSION_TASK_BYTES : COPY_TASK_BYTES;
}

/** Zero when the box is one long row, which is cut into pieces instead. @inline */
function rowsPerTask(transfer: Transfer): u32 {
  const isOneRow = transfer.rows === 1 && transfer.operation !== TransferOperation.Convert;
  return isOneRow ? 0 : max<u32>(1, taskBytes(transfer) / transfer.rowBytes);
}

/** @inline */
function tasksPerSlice(transfer: Transfer): u32 {
  const rows = rowsPerTask(transfer);
  return rows === 0 ? (transfer.rowBytes - 1) / COPY_TASK_BYTES + 1 : (transfer.rows - 1) / rows + 1;
}

/** `argument` is the transfer's address plus the device index. */
export function runTransferTask(argument: usize, task: u32): void {
  const deviceIndex = (argument % TRANSFER_ALIGNMENT) as u32;
  const transfer = Transfer.at(argument - deviceIndex);
  const perSlice = tasksPerSlice(transfer);
  const slice = task / perSlice;
  const piece = task % perSlice;
  const rows = rowsPerTask(transfer);
  if (rows !== 0) {
    transferRows(transfer, deviceIndex, slice, piece * rows, min(transfer.rows, (piece + 1) * rows));
    return;
  }
  const start = piece * COPY_TASK_BYTES;
  transferBytes(transfer, deviceIndex, slice, 0, start, min(COPY_TASK_BYTES, transfer.rowBytes - start));
}

export function executeTransfer(payload: usize, deviceIndex: u32): void {
  const transfer = Transfer.at((payload + TRANSFER_ALIGNMENT - 1) & -TRANSFER_ALIGNMENT);
  if (transfer.rowBytes * transfer.rows * transfer.slices <= taskBytes(transfer)) {
    for (let slice: u32 = 0; slice < transfer.slices; slice++)
      transferRows(transfer, deviceIndex, slice, 0, transfer.rows);
    return;
  }
  parallelFor(TaskKind.Transfer, transfer.address + deviceIndex, tasksPerSlice(transfer) * transfer.slices);
}
