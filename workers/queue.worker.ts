// An executor thread. Messages start it and report its end; all work arrives through shared memory.
import { expose } from 'comlink';
import { parentEndpoint } from '#platform/endpoint';
import { instantiateKernels, type Kernels } from '../engine/device/kernels.ts';
import { reportLoss } from '../engine/device/report-loss.ts';
import { DEVICE_ADDRESS, Device, LossReason } from '../engine/layout/device.ts';

let executor: { memory: WebAssembly.Memory; kernels: Kernels; seat: number };

const control = {
  /** Returning shows that the thread is up. */
  start(module: WebAssembly.Module, memory: WebAssembly.Memory, seat: number): void {
    const { kernels } = instantiateKernels(module, memory, seat);
    kernels.attachTrace(new Uint32Array(memory.buffer)[(DEVICE_ADDRESS + Device.trace) >>> 2]!, seat);
    executor = { memory, kernels, seat };
  },

  /** Returns once the device is lost or destroyed. */
  serve(): void {
    try {
      while (executor.kernels.serve());
    } catch (error) {
      reportLoss(executor, LossReason.trap, executor.seat, error);
    }
  },
};

export type ExecutorControl = typeof control;

expose(control, parentEndpoint());
