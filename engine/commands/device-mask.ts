// Device masks: which devices of the group run the commands that follow.
import { show } from '../device/checks.ts';
import type { DeviceContext } from '../device/context.ts';
import { CommandBufferRecord } from '../layout/command-buffer.ts';
import { Opcode } from '../layout/stream.ts';
import type { Encoder } from './encoder.ts';

export const showMask = (mask: number): string => `0b${mask.toString(2)}`;

/** Why `mask` does not name one or more devices of the group, if it does not. */
export function deviceMaskProblem(context: DeviceContext, mask: number): string | undefined {
  const all = context.allDevicesMask;
  if (Number.isInteger(mask) && mask >= 1 && mask <= all) return undefined;
  const group = `a group of ${context.deviceGroupSize}`;
  return `the device mask is ${show(mask)}, but in ${group} it must be an integer from 1 to ${all}.`;
}

/** Refuses a mask that has devices outside the one at `field` of the record. */
export function requireSubset(encoder: Encoder, mask: number, field: number, owner: string, vuid: string): void {
  const allowed = encoder.get(field);
  if ((mask & ~allowed) === 0) return;
  encoder.refuse(`the device mask is ${showMask(mask)}, but ${owner} was begun with ${showMask(allowed)}.`, vuid);
}

export function setDeviceMask(encoder: Encoder, mask: number): void {
  encoder.enter('set the device mask', 'vkCmdSetDeviceMask');
  const problem = deviceMaskProblem(encoder.context, mask);
  if (problem) encoder.refuse(problem, mask === 0 ? 'deviceMask-00109' : 'deviceMask-00108');
  requireSubset(encoder, mask, CommandBufferRecord.initialDeviceMask, 'the buffer', 'deviceMask-00110');
  if (encoder.renderPass && !encoder.isSecondary) {
    requireSubset(encoder, mask, CommandBufferRecord.passDeviceMask, 'the render pass', 'deviceMask-00111');
  }
  encoder.emit(Opcode.setDeviceMask, mask);
  encoder.set(CommandBufferRecord.deviceMask, mask);
  encoder.graphics.isReady = false;
}
