// The control plane of a device's executor threads, on the thread that creates it.
import { wrap } from 'comlink';
import type { ExecutorControl } from '../../workers/queue.worker.ts';
import { LossReason } from '../layout/device.ts';
import type { ExecutorThread } from '../platform/types.ts';
import type { DeviceContext } from './context.ts';
import { failedToStart } from './errors.ts';
import { reportLoss } from './report-loss.ts';

/** Generous, for a machine under load. It is there for a script that loads and never answers. */
const START_TIMEOUT_SECONDS = 30;

export interface BootingThread extends ExecutorThread {
  /** Resolves with the cause when the thread fails or ends. Comlink never rejects a call to a dead thread. */
  readonly exited: Promise<unknown>;
}

export class Executors {
  readonly #context: DeviceContext;
  readonly #threads: BootingThread[];
  #stopped: Promise<unknown> | undefined;

  constructor(context: DeviceContext, threads: readonly BootingThread[]) {
    this.#context = context;
    this.#threads = [...threads];
  }

  /** Resolves when every thread is ready. */
  async start(module: WebAssembly.Module): Promise<void> {
    let timer: ReturnType<typeof setInterval> | undefined;
    const timeout = new Promise((_, reject) => {
      // Counted in ticks, so that time in which the whole process was suspended does not count.
      let seconds = 0;
      timer = setInterval(() => {
        if (++seconds === START_TIMEOUT_SECONDS) reject(`it did not answer in ${START_TIMEOUT_SECONDS} seconds`);
      }, 1000);
    });
    try {
      await Promise.race([
        timeout,
        Promise.all(this.#threads.map((thread, seat) => this.#startOne(thread, seat, module))),
      ]);
    } catch (cause) {
      throw failedToStart(cause);
    } finally {
      clearInterval(timer);
    }
  }

  /** Takes on a thread that is still booting. If it fails to, the device is lost. */
  add(thread: BootingThread, module: WebAssembly.Module): void {
    const seat = this.#threads.push(thread) - 1;
    const control = wrap<ExecutorControl>(thread.endpoint);
    // Both messages go now, since the program may not return to the event loop for a long time.
    this.#supervise(thread, seat, Promise.all([control.start(module, this.#context.memory, seat), control.serve()]));
  }

  async stop(): Promise<void> {
    this.#stopped ??= Promise.all(this.#threads.map((thread) => thread.terminate()));
    await this.#stopped;
  }

  async #startOne(thread: BootingThread, seat: number, module: WebAssembly.Module): Promise<void> {
    const control = wrap<ExecutorControl>(thread.endpoint);
    await Promise.race([failureOf(thread), control.start(module, this.#context.memory, seat)]);
    this.#supervise(thread, seat, control.serve());
  }

  #supervise(thread: BootingThread, seat: number, serving: Promise<unknown>): void {
    Promise.race([failureOf(thread), serving])
      .catch((cause) => reportLoss(this.#context, LossReason['executor-exited'], seat, cause))
      .then(() => this.stop());
    thread.detach();
  }
}

const failureOf = (thread: BootingThread) => thread.exited.then((cause) => Promise.reject(cause));
