// Puts a lost device's state into words. Any thread can: the objects that were running are pinned for good.

import { describeExecution } from '../commands/execution-report.ts';
import { Loss, LossReason } from '../layout/device.ts';
import { Queue } from '../layout/queue.ts';
import { describeBlocker } from '../queue/explain.ts';
import { queueAddress, queueName } from '../queue/numbering.ts';
import type { DeviceContext } from './context.ts';
import { DeviceError } from './errors.ts';
import { LOSS_ADDRESS } from './report-loss.ts';

function describeCause(context: DeviceContext, reason: number, queue: number): string {
  const { u16, u32, watchdogMs } = context;
  const start = (LOSS_ADDRESS + Loss.message) >>> 1;
  const message = String.fromCharCode(...u16.subarray(start, start + u32[(LOSS_ADDRESS + Loss.messageLength) >>> 2]!));
  const detail = u32[(LOSS_ADDRESS + Loss.detail) >>> 2]!;
  switch (reason) {
    case LossReason.watchdog:
      return `one workgroup or tile ran for more than ${watchdogMs} ms (watchdogMs). Look for an endless loop in the shader`;
    case LossReason.trap:
      return `an executor trapped (${message})`;
    case LossReason['executor-exited']:
      return `executor thread ${detail} was terminated (${message})`;
    case LossReason['executor-stalled']:
      return 'an executing thread stopped responding (watchdogMs). It may have been terminated';
    case LossReason['event-timeout']:
      return `the wait for ${describeBlocker(context, queue)} lasted more than ${watchdogMs} ms (watchdogMs)`;
    case LossReason['mutex-timeout']:
      return `the wait for ${describeBlocker(context, queue)} timed out`;
    case LossReason['invalid-generated-command']:
      return 'a device-generated command was invalid';
    case LossReason['out-of-memory']:
      return 'the heap had no room for the working memory of a command. Give createDevice more memory';
    case LossReason['draw-too-large']:
      return 'a draw had 2^32 primitives or more';
    default:
      return `reason ${reason}`;
  }
}

/** The error that every call on a lost or destroyed device throws. */
export function deviceLost(context: DeviceContext): DeviceError {
  const { u32 } = context;
  const reason = Atomics.load(u32, (LOSS_ADDRESS + Loss.reason) >>> 2);
  if (reason === LossReason.destroyed) return new DeviceError('device-lost', 'The device has been destroyed.');
  const queue = u32[(LOSS_ADDRESS + Loss.queue) >>> 2]! - 1;
  const running = queue < 0 ? '' : describeExecution(context, u32[(queueAddress(queue) + Queue.interpreter) >>> 2]!);
  const where = queue < 0 ? '' : ` It happened on ${queueName(queue)}${running === '' ? '' : `, running ${running}`}.`;
  const message = `The device is lost: ${describeCause(context, reason, queue)}.${where} Create a new device.`;
  return new DeviceError('device-lost', message);
}
