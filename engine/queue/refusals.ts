// The errors for the steps that wasm/runtime/prepare.ts refuses.
import { cannot } from '../device/checks.ts';
import type { ValidationError } from '../device/errors.ts';
import type { ObjectEntry } from '../device/objects.ts';
import { Refusal } from '../layout/queue.ts';
import { BinarySemaphore, Fence, TimelineSemaphore } from '../layout/sync.ts';
import { promisedValue } from './explain.ts';
import { queueName } from './numbering.ts';

function explainRefusal(refusal: number, entry: ObjectEntry, queue: number): [problem: string, vuid?: string] {
  const { context, address } = entry;
  const queueAt = (offset: number) => queueName(context.u32[(address + offset) >>> 2]!);
  switch (refusal) {
    case Refusal['fence-signaled']:
      return ['is signaled. Reset it first.', 'VUID-vkQueueSubmit-fence-00063'];
    case Refusal['fence-pending']:
      return [
        `is pending on ${queueAt(Fence.queue)}. Wait for it and reset it first.`,
        'VUID-vkQueueSubmit-fence-00064',
      ];
    case Refusal['signaled-twice']:
      return [
        'has a signal that nothing has waited for. Submit a wait before the next signal.',
        'VUID-vkQueueSubmit-pSignalSemaphores-00067',
      ];
    case Refusal['already-awaited']:
      return [
        `is awaited by ${queueAt(BinarySemaphore.waitingQueue)}, and one signal releases one wait. Use a timeline semaphore.`,
        'VUID-vkQueueSubmit-pWaitSemaphores-00068',
      ];
    case Refusal['never-signaled']:
      return [
        'has no signal to wait for. Submit the signal first, or use a timeline semaphore.',
        'VUID-vkQueueSubmit-pWaitSemaphores-00069',
      ];
    case Refusal['value-not-rising']: {
      const current = context.u64[(address + TimelineSemaphore.value) >>> 3]!;
      const promised = promisedValue(context, address, queue);
      const floor = promised > current ? `will be at ${promised} by then` : `is at ${current} already`;
      return [`${floor}. Signal a higher value.`, 'VUID-VkSubmitInfo-pSignalSemaphores-03242'];
    }
    case Refusal['mutex-held']:
      return ['will be held by this queue already. Release it before acquiring it again.'];
    case Refusal['mutex-not-held']:
      return ['will not be held by this queue. Acquire it in this batch or an earlier one.'];
    default:
      return ['has been destroyed.'];
  }
}

export function refusalError(refusal: number, entry: ObjectEntry, queue: number): ValidationError {
  const [problem, vuid] = explainRefusal(refusal, entry, queue);
  return cannot(`submit to ${queueName(queue)}`, `${entry.describe()} ${problem}`, vuid);
}
