import type { DeviceError } from '../device/errors.ts';
import type { DeviceFeatures, DeviceLimits, QueueFamily } from './capabilities.ts';
import type { CommandFactory } from './commands.ts';
import type { ComputeFactory } from './compute.ts';
import type { GraphicsFactory } from './graphics.ts';
import type { Handle } from './object.ts';
import type { ResourceFactory } from './resources.ts';
import type { ShaderFactory } from './shader.ts';
import type { Queue, SyncFactory } from './sync.ts';
import type { TraceOptions, TraceReader } from './trace.ts';

export type { DeviceObject, Handle, Labelled } from './object.ts';

/** What `createDevice` takes. */
export interface DeviceOptions extends TraceOptions {
  /** Executor threads, at most 64. Default: the core count. 0: work runs on the thread that waits for it. */
  threads?: number;
  /** Heap size in bytes. Default: 2 GiB, or as much as the platform gives. Only the pages in use are resident. */
  memory?: number;
  /** Default true. Off skips usage rules; memory safety holds either way. */
  validation?: boolean;
  /** One workgroup, tile or event wait that lasts this long loses the device. Default 10,000; `Infinity` turns it off. */
  watchdogMs?: number;
  /** Physical devices in the group. Default 1. */
  deviceGroupSize?: number;
  /** By Vulkan's feature names. Every implemented feature is on unless set false here. */
  features?: Record<string, boolean>;
  /** Starts one executor's `Worker`, for pages whose content security policy forbids the built-in way. */
  worker?: () => object;
}

/** A device on its way to another thread. Structured-cloneable. */
export interface SharedDevice {
  readonly __brand: 'SharedDevice';
}

/** How a device executes. */
export interface Threading {
  /** Executor threads. With 0, work runs on the thread that waits for it. */
  readonly threads: number;
  /** Present when the platform allows no threads: why, and what would allow them. */
  readonly reason?: string;
}

/** A software GPU. Everything made from it can be used on any thread that has attached it. */
export interface Device
  extends AsyncDisposable,
    CommandFactory,
    ComputeFactory,
    GraphicsFactory,
    ResourceFactory,
    ShaderFactory,
    SyncFactory,
    TraceReader {
  readonly features: DeviceFeatures;
  readonly limits: DeviceLimits;
  readonly queueFamilies: readonly QueueFamily[];
  readonly deviceGroupSize: number;
  readonly threading: Threading;
  /** Once the device is lost or destroyed: the error that says why, and what was running. */
  readonly lost: DeviceError | undefined;

  /** Family 0: graphics, compute and transfer. 1: compute and transfer. 2: transfer. Each has four queues. */
  getQueue(family: number, index: number): Queue;
  /** `getQueue(0, 0)`. */
  readonly queue: Queue;
  /** Send the result to another thread, and give it to `attachDevice` there. */
  share(): SharedDevice;
  /** This thread's wrapper for an object that any thread created. */
  get<T>(handle: Handle<T>): T;
  memoryStats(): { usedBytes: number; totalBytes: number };

  /** Waits for everything that was submitted to any queue before the call. */
  waitIdle(): Promise<void>;
  /** Says in words what each blocked queue waits for. Empty when none is blocked. */
  explainWaits(): string;
  /**
   * Abandons work in flight, fails every wait on every thread, and stops the executors. An idle device never keeps
   * a Node process alive, destroyed or not. A pending wait does. `await using` calls this only on the thread
   * that created the device.
   */
  destroy(): Promise<void>;
}
