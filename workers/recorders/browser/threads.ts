// A fixed number of Web Workers that take batches from one queue.
import { type Remote, wrap } from 'comlink';
import { startWorker } from '../../../engine/platform/browser/worker.ts';
import type { Batch, Reply, Threads, ThreadsOptions } from '../protocol.ts';
import type { RecorderService } from './serve.ts';

export const moduleUrl = (name: string): string => new URL(name, location.href).href;

/** Generous, for a slow network. It is there for a script that loads and never calls `serveRecorder`. */
const START_TIMEOUT_MS = 30_000;

/** One worker, running one batch at a time. */
class RecordingWorker {
  readonly #worker: Worker;
  readonly #service: Remote<RecorderService>;
  #configured = false;
  #death: unknown;
  #failBatch: ((cause: unknown) => void) | undefined;

  constructor(
    source: string,
    private readonly options: ThreadsOptions,
  ) {
    this.#worker = startWorker(source, { createWorker: options.worker, onExit: (cause) => this.kill(cause) });
    this.#service = wrap(this.#worker);
  }

  get alive(): boolean {
    return this.#death === undefined;
  }

  run(batch: Batch | null): Promise<Reply> {
    // Comlink never rejects a call to a dead worker.
    return new Promise((resolve, reject) => {
      this.#failBatch = reject;
      this.#call(batch).then(resolve, reject);
    });
  }

  kill(cause: unknown): void {
    if (!this.alive) return;
    this.#death = cause;
    this.#worker.terminate();
    this.options.onDeath();
    this.#failBatch?.(cause);
  }

  async #call(batch: Batch | null): Promise<Reply> {
    if (!this.#configured) {
      const silent = new Error('its script never called serveRecorder');
      const timer = setTimeout(() => this.kill(silent), START_TIMEOUT_MS);
      await this.#service.configure(this.options.config).finally(() => clearTimeout(timer));
      this.#configured = true;
    }
    return this.#service.run(batch);
  }
}

export function startThreads(options: ThreadsOptions): Threads {
  // The default script holds a whole engine, so it is fetched only when it is needed.
  const source = options.worker ? '' : import('./default-worker.ts?source').then((script) => script.default);
  const workers: RecordingWorker[] = [];
  const idleSeats = Array.from({ length: options.count }, (_, seat) => seat);
  const queued: ((seat: number) => void)[] = [];
  let stopped: Error | undefined;

  return {
    async run(batch) {
      const script = await source;
      const seat = idleSeats.shift() ?? (await new Promise<number>((take) => queued.push(take)));
      try {
        if (stopped) throw stopped;
        if (!workers[seat]?.alive) workers[seat] = new RecordingWorker(script, options);
        return await workers[seat].run(batch);
      } finally {
        if (queued.length > 0) queued.shift()!(seat);
        else idleSeats.push(seat);
      }
    },

    async stop() {
      stopped = new Error('it was stopped');
      for (const worker of workers) worker?.kill(stopped);
    },
  };
}
