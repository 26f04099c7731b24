// What node/threads.ts and browser/threads.ts have in common.
import type { Endpoint } from 'comlink';

/** A thread that runs workers/queue.worker.ts. */
export interface ExecutorThread {
  readonly endpoint: Endpoint;
  /** From now on the thread does not keep the process alive. */
  detach(): void;
  terminate(): Promise<void>;
}

export interface SpawnOptions {
  /** The user's `worker` option. */
  readonly createWorker: (() => object) | undefined;
  /** Called when the thread fails to start, throws or ends; possibly more than once. */
  readonly onExit: (cause: unknown) => void;
}
