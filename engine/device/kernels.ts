// Instantiates the AssemblyScript kernels for one thread. Queue workers load this file, so it imports little.
import { DEVICE_ADDRESS, Device } from '../layout/device.ts';
import { ProgramLoader } from './program-loader.ts';

/**
 * What wasm/index.ts exports. Addresses come back signed, and booleans as 0 or 1. An area with kernels of its
 * own adds them with `declare module`.
 */
export interface Kernels {
  heapAllocate(bytes: number): number;
  heapAllocateZeroed(bytes: number): number;
  heapBlockSize(block: number): number;
  heapFree(block: number): void;

  takeSlot(): number;
  ownBlock(slot: number, block: number): number;
  retireObject(slot: number, generation: number): number;
  releaseSlot(slot: number): void;
  pinObject(slot: number, generation: number): number;
  unpinObject(slot: number): void;

  takeSubmission(queue: number, stepCount: number): number;
  releaseSubmission(submission: number): void;
  prepareStep(step: number, queue: number): number;
  undoStep(step: number, queue: number): void;
  publishSubmission(queue: number, submission: number): void;
  settleSignals(): void;

  setEvent(event: number): void;
  signalTimeline(timeline: number, value: bigint): void;
  tryToLockMutex(mutex: number, key: bigint, holder: number): number;
  unlockMutexOnHost(mutex: number, key: bigint): number;

  serve(): number;
  helpWithFence(fence: number): number;
  runOnHost(preferredQueues: number): number;
  resumeDueQueues(): number;
  resumeParkedQueues(): void;
  wakeWorkerIfNeeded(): void;
  wakeHosts(): void;

  attachTrace(buffer: number, thread: number): void;
  enterThread(seat: number): number;
  threadStack(): number;
  poll(): void;
  loseDeviceOn(queue: number, reason: number, detail: number): number;
}

/** Milliseconds on a clock that every thread shares. */
export const platformTime = (): number => performance.timeOrigin + performance.now();

export interface ThreadKernels {
  readonly kernels: Kernels;
  readonly threadId: number;
  /** Milliseconds since the device was created. */
  readonly now: () => number;
}

export function instantiateKernels(
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
  seat: number,
): ThreadKernels {
  const table = new WebAssembly.Table({ initial: 1, element: 'anyfunc' });
  const loader = new ProgramLoader(table, memory);
  const origin = performance.timeOrigin - new Float64Array(memory.buffer, DEVICE_ADDRESS + Device.epoch, 1)[0]!;
  const host = {
    now: () => origin + performance.now(),
    loadProgram: (program: number) =>
      loader.load(program >>> 0, { memory, stack: kernels.threadStack(), poll: kernels.poll }),
    unwind: () => {
      throw new Error('The device is lost.');
    },
  };
  const kernels = new WebAssembly.Instance(module, { env: { memory, table }, host }).exports as unknown as Kernels;
  return { kernels, threadId: kernels.enterThread(seat), now: host.now };
}
