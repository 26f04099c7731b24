import { CommandBufferRecord } from '../generated/command-buffer';

/** Clears a command buffer's record from `offset` to its end. In JavaScript it would be the dearest part of `begin`. */
export function clearRecordFrom(record: usize, offset: u32): void {
  const last = record + CommandBufferRecord.SIZE - 16;
  for (let at = record + offset; at < last; at += 16) v128.store(at, i32x4.splat(0));
  v128.store(last, i32x4.splat(0));
}
