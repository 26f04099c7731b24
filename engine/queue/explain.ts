// Says what parked queues wait for. It reads a snapshot that each queue leaves when it parks, and takes no claim.
import type { DeviceContext } from '../device/context.ts';
import { ObjectEntry } from '../device/objects.ts';
import { ObjectKind } from '../layout/objects.ts';
import { Blocker, QUEUE_COUNT, Queue } from '../layout/queue.ts';
import { KeyedMutex, MUTEX_HELD, TimelineSemaphore } from '../layout/sync.ts';
import { queueAddress, queueName } from './numbering.ts';

export const QUEUE_NUMBERS: readonly number[] = Array.from({ length: QUEUE_COUNT }, (_, number) => number);

/** The highest value that a queue has been asked to signal on a timeline. */
export const promisedValue = ({ u64 }: DeviceContext, timeline: number, queue: number): bigint =>
  u64[((timeline + TimelineSemaphore.promised) >>> 3) + queue]!;

/** Such as '3 now; queue 1.0 is to signal 5'. */
export function describeTimeline(context: DeviceContext, timeline: number, value: bigint): string {
  const current = Atomics.load(context.u64, (timeline + TimelineSemaphore.value) >>> 3);
  if (current >= value) return `it is at ${current}`;
  const signallers = QUEUE_NUMBERS.filter((queue) => promisedValue(context, timeline, queue) >= value).map(
    (queue) => `${queueName(queue)} is to signal ${promisedValue(context, timeline, queue)}`,
  );
  return `it is at ${current}, and ${signallers.join(' and ') || 'nothing that has been submitted signals so high'}`;
}

export function describeMutex({ u64 }: DeviceContext, mutex: number): string {
  const state = Atomics.load(u64, (mutex + KeyedMutex.state) >>> 3);
  if (Number(state >> 32n) !== MUTEX_HELD) return `it is released with key ${state}`;
  const holder = Number(BigInt.asUintN(32, state));
  return `${holder === 0 ? 'the host' : queueName(holder - 1)} holds it`;
}

/** What a queue waits for, or undefined if it is not parked. */
export function describeBlocker(context: DeviceContext, number: number): string | undefined {
  const { u32, u64 } = context;
  const queue = queueAddress(number);
  const blocker = Atomics.load(u32, (queue + Queue.blocker) >>> 2);
  if (blocker === Blocker.none) return undefined;
  const entry = new ObjectEntry(context, u32[(queue + Queue.blockingSlot) >>> 2]!);
  const object = entry.describe();
  if (entry.kind === ObjectKind['query-pool']) return `a query of ${object} to be available`;
  const target = u32[(queue + Queue.blockingTarget) >>> 2]!;
  const value = u64[(queue + Queue.blockingValue) >>> 3]!;
  if (blocker === Blocker.timeline) return `${object} to reach ${value} (${describeTimeline(context, target, value)})`;
  if (blocker === Blocker.mutex) return `key ${value} of ${object} (${describeMutex(context, target)})`;
  return `${object} to be ${blocker === Blocker.event ? 'set' : 'signaled'}`;
}

export function explainWaits(context: DeviceContext): string {
  return QUEUE_NUMBERS.flatMap((number) => {
    const blocker = describeBlocker(context, number);
    return blocker === undefined ? [] : [`Blocked: ${queueName(number)} waits for ${blocker}.`];
  }).join('\n');
}
