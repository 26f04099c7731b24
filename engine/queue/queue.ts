import type { Fence, Queue, SubmitBatch } from '../api/sync.ts';
import type { DeviceContext } from '../device/context.ts';
import { Queue as QueueLayout } from '../layout/queue.ts';
import { familyOf, indexOf, queueAddress, queueName } from './numbering.ts';
import { SubmissionWriter } from './submission.ts';
import { waitUntil } from './waiting.ts';

export class QueueImplementation implements Queue {
  readonly family: number;
  readonly index: number;
  readonly number: number;
  readonly #context: DeviceContext;
  readonly #writer: SubmissionWriter;

  constructor(context: DeviceContext, number: number) {
    this.family = familyOf(number);
    this.index = indexOf(number);
    this.number = number;
    this.#context = context;
    this.#writer = new SubmissionWriter(context, number);
  }

  submit(batches: SubmitBatch | readonly SubmitBatch[], fence?: Fence): void {
    this.#writer.submit(batches, fence);
  }

  waitIdle(): Promise<void> {
    return waitForQueues(this.#context, [this]);
  }
}

/** Waits for what has been submitted so far, so that other threads' later submissions cannot starve it. */
export async function waitForQueues(context: DeviceContext, queues: readonly QueueImplementation[]): Promise<void> {
  const read = (number: number, offset: number) => Atomics.load(context.i32, (queueAddress(number) + offset) >>> 2);
  const goals = queues.map(({ number }) => ({ number, submitted: read(number, QueueLayout.inbox + 4) }));
  const busyQueues = () =>
    goals.reduce(
      (mask, { number, submitted }) =>
        mask | (Number(((submitted - read(number, QueueLayout.completed)) | 0) > 0) << number),
      0,
    );
  await waitUntil(context, {
    describe: () => (goals.length === 1 ? queueName(goals[0]!.number) : 'the device'),
    isMet: () => busyQueues() === 0,
    preferredQueues: busyQueues,
  });
}
