// The public device: each method hands over to the area that does the work.
import { threadsUnavailable } from '#platform/threads';
import type { DeviceFeatures } from '../api/capabilities.ts';
import type { Device, SharedDevice, Threading } from '../api/device.ts';
import type { Handle } from '../api/object.ts';
import type { Queue } from '../api/sync.ts';
import { createCommandPool } from '../commands/create-pool.ts';
import { LossReason } from '../layout/device.ts';
import { QUEUE_COUNT, QUEUE_FAMILY_COUNT, QUEUES_PER_FAMILY } from '../layout/queue.ts';
import { createEvent } from '../queue/event.ts';
import { explainWaits } from '../queue/explain.ts';
import { createFence, waitForFences } from '../queue/fence.ts';
import { createKeyedMutex } from '../queue/keyed-mutex.ts';
import { QueueImplementation, waitForQueues } from '../queue/queue.ts';
import { createSemaphore, createTimelineSemaphore } from '../queue/semaphore.ts';
import { createBuffer } from '../resources/buffer.ts';
import { createDescriptorSet } from '../resources/descriptor-set.ts';
import { createFramebuffer } from '../resources/framebuffer.ts';
import { createGraphicsPipeline } from '../resources/graphics-pipeline.ts';
import { createImage } from '../resources/image.ts';
import { createComputePipeline } from '../resources/pipeline-compute.ts';
import { createQueryPool } from '../resources/query-pool.ts';
import { createRenderPass } from '../resources/render-pass.ts';
import { createSampler } from '../resources/sampler.ts';
import { createShaderModule } from '../resources/shader-module.ts';
import { readTrace } from '../trace/read-trace.ts';
import { showCostToCollector } from './ballast.ts';
import { cannot, checkInteger } from './checks.ts';
import type { DeviceContext } from './context.ts';
import { deviceLost } from './describe-loss.ts';
import type { DeviceError } from './errors.ts';
import type { Executors } from './executors.ts';
import { LIMITS, QUEUE_FAMILIES } from './features.ts';
import { listSharedDevice } from './registry.ts';

/** What a `SharedDevice` really is. */
export interface DeviceParts {
  readonly id: string;
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly features: DeviceFeatures;
}

export class DeviceImplementation implements Device {
  readonly limits = LIMITS;
  readonly queueFamilies = QUEUE_FAMILIES;
  readonly features: DeviceFeatures;
  readonly deviceGroupSize: number;
  readonly threading: Threading;
  readonly queue: Queue;

  readonly #context: DeviceContext;
  readonly #parts: DeviceParts;
  /** Only on the thread that created the device. */
  readonly #executors: Executors | undefined;
  readonly #queues: readonly QueueImplementation[];

  constructor(context: DeviceContext, parts: DeviceParts, executors: Executors | undefined) {
    const reason = threadsUnavailable();
    this.#context = context;
    this.#parts = parts;
    this.#executors = executors;
    this.#queues = Array.from({ length: QUEUE_COUNT }, (_, number) => new QueueImplementation(context, number));
    this.features = context.features;
    this.deviceGroupSize = context.deviceGroupSize;
    this.threading = Object.freeze({ threads: context.threads, ...(reason === undefined ? {} : { reason }) });
    this.queue = this.getQueue(0, 0);
    context.owner = this;
  }

  createFence: Device['createFence'] = (options) => createFence(this.#context, options);
  createSemaphore: Device['createSemaphore'] = (options) => createSemaphore(this.#context, options);
  createTimelineSemaphore: Device['createTimelineSemaphore'] = (options) =>
    createTimelineSemaphore(this.#context, options);
  createEvent: Device['createEvent'] = (options) => createEvent(this.#context, options);
  createKeyedMutex: Device['createKeyedMutex'] = (options) => createKeyedMutex(this.#context, options);
  waitForFences: Device['waitForFences'] = (fences, options) => waitForFences(this.#context, fences, options);

  createShaderModule: Device['createShaderModule'] = (spirv, options) =>
    createShaderModule(this.#context, spirv, options);
  createRenderPass: Device['createRenderPass'] = (options) => createRenderPass(this.#context, options);
  createFramebuffer: Device['createFramebuffer'] = (options) => createFramebuffer(this.#context, options);
  createGraphicsPipeline: Device['createGraphicsPipeline'] = (options) =>
    createGraphicsPipeline(this.#context, options);
  createComputePipeline: Device['createComputePipeline'] = (options) => createComputePipeline(this.#context, options);
  createBuffer: Device['createBuffer'] = (options) => createBuffer(this.#context, options);
  createImage: Device['createImage'] = (options) => createImage(this.#context, options);
  createSampler: Device['createSampler'] = (options) => createSampler(this.#context, options);
  createDescriptorSet: Device['createDescriptorSet'] = (bindings, options) =>
    createDescriptorSet(this.#context, bindings, options);

  createCommandPool: Device['createCommandPool'] = (options) => createCommandPool(this.#context, options);
  createQueryPool: Device['createQueryPool'] = (options) => createQueryPool(this.#context, options);

  readTrace: Device['readTrace'] = () => readTrace(this.#context.tracer);

  get lost(): DeviceError | undefined {
    return this.#context.isLost ? deviceLost(this.#context) : undefined;
  }

  getQueue(family: number, index: number): Queue {
    checkInteger(family, 0, QUEUE_FAMILY_COUNT - 1, 'get a queue', 'the family');
    checkInteger(index, 0, QUEUES_PER_FAMILY - 1, 'get a queue', 'the index');
    return this.#queues[family * QUEUES_PER_FAMILY + index]!;
  }

  share(): SharedDevice {
    if (this.threading.reason !== undefined) throw cannot('share the device', this.threading.reason);
    listSharedDevice(this.#parts.id, this);
    return { ...this.#parts } as unknown as SharedDevice;
  }

  get<T>(handle: Handle<T>): T {
    return this.#context.objects.get(handle) as T;
  }

  memoryStats(): { usedBytes: number; totalBytes: number } {
    const { heap, kernels } = this.#context;
    kernels.settleSignals();
    return { usedBytes: heap.usedBytes, totalBytes: heap.totalBytes };
  }

  waitIdle(): Promise<void> {
    return waitForQueues(this.#context, this.#queues);
  }

  explainWaits(): string {
    return explainWaits(this.#context);
  }

  async destroy(): Promise<void> {
    this.#context.kernels.loseDeviceOn(0, LossReason.destroyed, 0);
    await this.#executors?.stop();
    showCostToCollector(this.#context);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    if (this.#executors) await this.destroy();
  }
}
