import type { CommandBuffer, PipelineStage } from './commands.ts';
import type { DeviceObject, Labelled } from './object.ts';
import type { Buffer, Image } from './resources.ts';

/** One semaphore that a batch waits for or signals. */
export interface SemaphoreSubmit {
  semaphore: Semaphore | TimelineSemaphore;
  /** Required for a timeline semaphore, and ignored for a binary one. */
  value?: bigint;
  /** The stages that wait, or that must finish before the signal. Default: all commands. */
  stages?: readonly PipelineStage[];
  /** The device of the group that performs the operation. Default 0. */
  deviceIndex?: number;
}

/** A keyed mutex that a batch holds from before its first command. */
export interface MutexAcquire {
  /** A resource that `createKeyedMutex` was given. */
  resource: Buffer | Image;
  /** The batch waits until the mutex has been released with this key. */
  key: bigint;
  /** Waiting longer loses the device. Default: for ever. */
  timeoutMs?: number;
}

/** A keyed mutex that a batch lets go after its last command. */
export interface MutexRelease {
  resource: Buffer | Image;
  /** The key that acquires it next. */
  key: bigint;
}

/** Command buffers that run in order, after some waits and before some signals. */
export interface SubmitBatch {
  commandBuffers?: readonly CommandBuffer[];
  wait?: readonly SemaphoreSubmit[];
  signal?: readonly SemaphoreSubmit[];
  /** True exactly when the command buffers come from protected pools. */
  protected?: boolean;
  /** For each command buffer, the devices of the group that execute it. Default: device 0 alone, as in Vulkan. */
  deviceMasks?: readonly number[];
  /** Taken in order, after the waits. */
  acquire?: readonly MutexAcquire[];
  /** Let go before the signals. */
  release?: readonly MutexRelease[];
}

/** Executes submissions in order. Different queues run at the same time. */
export interface Queue {
  readonly family: number;
  readonly index: number;
  /** Safe from any number of threads at once, and never blocks. A call that throws has changed nothing. */
  submit(batches: SubmitBatch | readonly SubmitBatch[], fence?: Fence): void;
  /** Waits for everything that was submitted before the call. */
  waitIdle(): Promise<void>;
}

/** Tells the host that a submission has finished. Waits give false on a timeout, and throw `DeviceError` when the device is lost. */
export interface Fence extends DeviceObject {
  readonly signaled: boolean;
  wait(timeoutMs?: number): Promise<boolean>;
  /** Blocks. A browser's main thread may call it only on a device with no executor threads. */
  waitSync(timeoutMs?: number): boolean;
  reset(): void;
}

/** Orders one batch after another. Each signal is consumed by exactly one wait, which is submitted after it. */
export interface Semaphore extends DeviceObject {
  readonly type: 'binary';
}

/** A counter that only rises. Batches and the host can wait for any value, even before anything is set to signal it. */
export interface TimelineSemaphore extends DeviceObject {
  readonly type: 'timeline';
  readonly value: bigint;
  signal(value: bigint): void;
  /** Gives false on a timeout; `explain` then says why. */
  wait(value: bigint, timeoutMs?: number): Promise<boolean>;
  /** Blocks, like `Fence.waitSync`. */
  waitSync(value: bigint, timeoutMs?: number): boolean;
  /** Says in words why the counter has not reached `value`: which queue would signal it, and what each queue waits for. */
  explain(value: bigint): string;
  /**
   * The counter itself, as one shared element, for code that knows nothing of this library. It signals with
   * `Atomics.store` and `Atomics.notify`, and waits with `Atomics.wait`. Do not use it after `destroy`.
   */
  exportCounter(): BigInt64Array;
}

/** A flag that command buffers and the host set and reset, and that command buffers wait for. */
export interface Event extends DeviceObject {
  readonly signaled: boolean;
  set(): void;
  reset(): void;
}

/** Passes a resource between the host and queues. Whoever releases it names the key that acquires it next. */
export interface KeyedMutex extends DeviceObject {
  /** Gives false on a timeout. */
  acquire(key: bigint, timeoutMs?: number): Promise<boolean>;
  /** Blocks, like `Fence.waitSync`. */
  acquireSync(key: bigint, timeoutMs?: number): boolean;
  /** The host must hold it. */
  release(key: bigint): void;
}

/** The part of a device that makes and waits for synchronisation objects. */
export interface SyncFactory {
  createFence(options?: Labelled & { signaled?: boolean }): Fence;
  createSemaphore(options?: Labelled): Semaphore;
  createTimelineSemaphore(options?: Labelled & { initialValue?: bigint }): TimelineSemaphore;
  createEvent(options?: Labelled): Event;
  /** A resource can have one. It starts out released with `key`, by default 0n. */
  createKeyedMutex(options: Labelled & { resource: Buffer | Image; key?: bigint }): KeyedMutex;
  /** Waits for all the fences, or with `all: false` for any. Gives false on a timeout. */
  waitForFences(fences: readonly Fence[], options?: { all?: boolean; timeoutMs?: number }): Promise<boolean>;
}
