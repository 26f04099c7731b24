// Starts and stops a device's executor threads, from the thread that creates it.
import { wrap } from 'comlink';
import { spawnExecutor } from '#platform/threads';
import type { ExecutorControl } from '../../workers/queue.worker.ts';
import { LossReason } from '../layout/device.ts';
import type { ExecutorThread } from '../platform/types.ts';
import type { DeviceContext } from './context.ts';
import { DeviceError } from './errors.ts';
import { reportLoss } from './report-loss.ts';

/** Generous, for a machine under load. It is there for a script that loads and never answers. */
const START_TIMEOUT_MS = 30_000;

export class Executors {
  readonly #context: DeviceContext;
  readonly #threads: ExecutorThread[] = [];
  #stopped: Promise<unknown> | undefined;

  constructor(context: DeviceContext) {
    this.#context = context;
  }

  /** Resolves when every thread is ready. If one fails, none is left running. */
  async start(module: WebAssembly.Module, createWorker: (() => object) | undefined): Promise<void> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const timeout = new Promise((_, reject) => {
      timer = setTimeout(reject, START_TIMEOUT_MS, new Error(`it did not answer in ${START_TIMEOUT_MS} ms`));
    });
    const seats = Array.from({ length: this.#context.threads }, (_, seat) => seat);
    try {
      await Promise.race([timeout, Promise.all(seats.map((seat) => this.#startOne(seat, module, createWorker)))]);
    } catch (cause) {
      await this.stop();
      const why = cause instanceof Error ? cause.message : String(cause);
      const message = `Cannot create a device: an executor thread failed to start (${why}). A device with threads: 0 needs none.`;
      throw new DeviceError('device-lost', message, { cause });
    } finally {
      clearTimeout(timer);
    }
  }

  async stop(): Promise<void> {
    this.#stopped ??= Promise.all(this.#threads.map((thread) => thread.terminate()));
    await this.#stopped;
  }

  #startOne(seat: number, module: WebAssembly.Module, createWorker: (() => object) | undefined): Promise<void> {
    return new Promise((resolve, reject) => {
      // Comlink never rejects a call to a dead thread.
      const onExit = (cause: unknown) => {
        reject(cause);
        reportLoss(this.#context, LossReason['executor-exited'], seat, cause);
      };
      const thread = spawnExecutor({ createWorker, onExit });
      this.#threads.push(thread);
      const control = wrap<ExecutorControl>(thread.endpoint);
      control.start(module, this.#context.memory, seat).then(() => {
        control.serve().then(() => this.stop(), onExit);
        thread.detach();
        resolve();
      }, reject);
    });
  }
}
