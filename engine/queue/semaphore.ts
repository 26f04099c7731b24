import type { Labelled } from '../api/object.ts';
import type { Semaphore, TimelineSemaphore } from '../api/sync.ts';
import { cannot, checkBigInt, checkOptions } from '../device/checks.ts';
import type { DeviceContext } from '../device/context.ts';
import { ObjectBase } from '../device/object-base.ts';
import { registerWrapper } from '../device/objects.ts';
import { ObjectKind } from '../layout/objects.ts';
import { BinarySemaphore, TimelineSemaphore as Timeline } from '../layout/sync.ts';
import { describeTimeline, explainWaits, promisedValue, QUEUE_NUMBERS } from './explain.ts';
import { queueName } from './numbering.ts';
import { type Condition, waitUntil, waitUntilSync } from './waiting.ts';

export const MAX_TIMELINE_VALUE = 2n ** 64n - 1n;

class SemaphoreObject extends ObjectBase implements Semaphore {
  readonly type = 'binary';
}

export class TimelineObject extends ObjectBase implements TimelineSemaphore {
  readonly type = 'timeline';

  get value(): bigint {
    this.entry.checkAlive('read');
    return Atomics.load(this.context.u64, (this.address + Timeline.value) >>> 3);
  }

  get isExported(): boolean {
    return Atomics.load(this.context.i32, (this.address + Timeline.exported) >>> 2) !== 0;
  }

  signal(value: bigint): void {
    const { kernels, validation } = this.context;
    this.entry.checkAlive('signal');
    checkBigInt(value, MAX_TIMELINE_VALUE, 'signal a timeline semaphore', 'the value');
    if (validation) this.#checkRises(value);
    kernels.signalTimeline(this.address, value);
    kernels.resumeParkedQueues();
  }

  async wait(value: bigint, timeoutMs?: number): Promise<boolean> {
    return waitUntil(this.context, this.#reaching(value), timeoutMs);
  }

  waitSync(value: bigint, timeoutMs?: number): boolean {
    return waitUntilSync(this.context, this.#reaching(value), timeoutMs);
  }

  explain(value: bigint): string {
    checkBigInt(value, MAX_TIMELINE_VALUE, 'explain a wait', 'the value');
    const reached = this.value >= value;
    const verdict = `The ${this.entry.describe()} has ${reached ? '' : 'not '}reached ${value}`;
    const waits = reached ? '' : explainWaits(this.context);
    return `${verdict}: ${describeTimeline(this.context, this.address, value)}.\n${waits}`.trimEnd();
  }

  exportCounter(): BigInt64Array {
    const { i32, kernels } = this.context;
    this.entry.checkAlive('export');
    Atomics.store(i32, (this.address + Timeline.exported) >>> 2, 1);
    // Whoever waits already must start polling.
    kernels.resumeParkedQueues();
    return new BigInt64Array(i32.buffer, this.address + Timeline.value, 1);
  }

  #checkRises(value: bigint): void {
    const current = this.value;
    const refuse = (problem: string, vuid: string) =>
      cannot(`signal ${this.entry.describe()} with ${value}`, problem, vuid);
    if (value <= current) {
      throw refuse(`it is at ${current} already. Signal a higher value.`, 'VUID-VkSemaphoreSignalInfo-value-03258');
    }
    for (const queue of QUEUE_NUMBERS) {
      const promised = promisedValue(this.context, this.address, queue);
      if (promised <= current || promised > value) continue;
      const problem = `${queueName(queue)} is still to signal ${promised}. Wait for that, or signal a lower value.`;
      throw refuse(problem, 'VUID-VkSemaphoreSignalInfo-value-03259');
    }
  }

  #reaching(value: bigint): Condition {
    checkBigInt(value, MAX_TIMELINE_VALUE, 'wait for a timeline semaphore', 'the value');
    const signals = (queue: number) => Number(promisedValue(this.context, this.address, queue) >= value);
    return {
      describe: () => `${this.entry.describe()} to reach ${value}`,
      isMet: () => this.value >= value,
      preferredQueues: () => QUEUE_NUMBERS.reduce((mask, queue) => mask | (signals(queue) << queue), 0),
      needsPolling: () => this.isExported,
    };
  }
}

registerWrapper(ObjectKind.semaphore, (entry) => new SemaphoreObject(entry));
registerWrapper(ObjectKind['timeline-semaphore'], (entry) => new TimelineObject(entry));

export function createSemaphore(context: DeviceContext, options: Labelled = {}): Semaphore {
  const { label } = checkOptions(options, 'create a semaphore');
  const size = BinarySemaphore.SIZE;
  return context.objects.create(ObjectKind.semaphore, { size, label }, (entry) => new SemaphoreObject(entry));
}

export function createTimelineSemaphore(
  context: DeviceContext,
  options: Labelled & { initialValue?: bigint } = {},
): TimelineSemaphore {
  const action = 'create a timeline semaphore';
  const { label, initialValue = 0n } = checkOptions(options, action);
  if (context.validation && !context.features.timelineSemaphore) {
    const vuid = 'VUID-VkSemaphoreTypeCreateInfo-timelineSemaphore-03252';
    throw cannot(action, 'the timelineSemaphore feature is off.', vuid);
  }
  checkBigInt(initialValue, MAX_TIMELINE_VALUE, action, 'initialValue');
  return context.objects.create(ObjectKind['timeline-semaphore'], { size: Timeline.SIZE, label }, (entry) => {
    context.u64[(entry.address + Timeline.value) >>> 3] = initialValue;
    return new TimelineObject(entry);
  });
}
