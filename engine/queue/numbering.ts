// The scheduler knows a queue by one number; users know it by family and index.
import { DEVICE_ADDRESS, Device } from '../layout/device.ts';
import { QUEUES_PER_FAMILY, Queue } from '../layout/queue.ts';
import { TRACE_QUEUES_PER_FAMILY } from '../layout/trace.ts';

export const familyOf = (number: number): number => Math.floor(number / QUEUES_PER_FAMILY);
export const indexOf = (number: number): number => number % QUEUES_PER_FAMILY;

/** Such as 'queue 1.0'. */
export const queueName = (number: number): string => `queue ${familyOf(number)}.${indexOf(number)}`;

export const queueAddress = (number: number): number => DEVICE_ADDRESS + Device.queues + number * Queue.SIZE;

export const traceQueueId = (number: number): number => familyOf(number) * TRACE_QUEUES_PER_FAMILY + indexOf(number);
