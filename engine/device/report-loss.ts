// Loses the device from JavaScript. Queue workers load this file, so it imports little.
import { DEVICE_ADDRESS, Device, LOSS_MESSAGE_UNITS, Loss, LossReason, Seat } from '../layout/device.ts';
import { messageOf } from './errors.ts';
import type { Kernels } from './kernels.ts';

export const LOSS_ADDRESS = DEVICE_ADDRESS + Device.loss;

export const seatAddress = (seat: number): number => DEVICE_ADDRESS + Device.seats + seat * Seat.SIZE;

/** Blames whatever the thread in `seat` was executing. Does nothing if the device is lost already. */
export function reportLoss(
  { memory, kernels }: { readonly memory: WebAssembly.Memory; readonly kernels: Kernels },
  reason: number,
  seat: number,
  cause: unknown = '',
): void {
  const u32 = new Uint32Array(memory.buffer);
  if (Atomics.load(u32, (LOSS_ADDRESS + Loss.reason) >>> 2) !== LossReason.none) return;
  const message = messageOf(cause).slice(0, LOSS_MESSAGE_UNITS);
  const units = new Uint16Array(memory.buffer, LOSS_ADDRESS + Loss.message, message.length);
  for (let index = 0; index < message.length; index++) units[index] = message.charCodeAt(index);
  u32[(LOSS_ADDRESS + Loss.messageLength) >>> 2] = message.length;
  kernels.loseDeviceOn(u32[(seatAddress(seat) + Seat.queue) >>> 2]!, reason, seat);
}
