// Threads, waiting and loading in Node. browser/threads.ts exports the same names.
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { ExecutorThread, SpawnOptions } from '../types.ts';
import { toEndpoint } from './endpoint.ts';

/** Whether this thread may call `Atomics.wait`. */
export const canBlock: boolean = true;

/** Whether a new thread boots even if its creator never returns to the event loop. */
export const bootsUnattended: boolean = true;

export const coreCount = (): number => availableParallelism();

/** Why there can be no other threads, if that is so. */
export const threadsUnavailable = (): string | undefined => undefined;

let kernels: WebAssembly.Module | undefined;

export async function loadKernels(): Promise<WebAssembly.Module> {
  kernels ??= new WebAssembly.Module(readFileSync(new URL('./kernels.wasm', import.meta.url)));
  return kernels;
}

export function spawnExecutor({ createWorker, onExit }: SpawnOptions): ExecutorThread {
  // An executor runs none of the user's code, so it needs none of their flags; and some, such as --input-type, stop it.
  const worker =
    (createWorker?.() as Worker | undefined) ??
    new Worker(new URL('./queue.worker.cjs', import.meta.url), { execArgv: [], name: 'lapilli executor' });
  worker.on('error', onExit).on('exit', (code) => onExit(new Error(`the thread ended with exit code ${code}`)));
  return {
    endpoint: toEndpoint(worker),
    detach: () => worker.unref(),
    terminate: async () => void (await worker.terminate()),
  };
}

/** Resolves when the word is notified, no longer holds `value`, or the finite timeout passes. */
export async function waitAsync(words: Int32Array, index: number, value: number, timeoutMs: number): Promise<void> {
  const wait = Atomics.waitAsync(words, index, value, timeoutMs);
  if (!wait.async) return;
  // A pending waitAsync does not keep Node alive, but a timer does.
  const keepAlive = setInterval(() => {}, 1 << 30);
  await wait.value;
  clearInterval(keepAlive);
}

/** Lets timers, messages and I/O run. */
export const yieldToEventLoop = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));
