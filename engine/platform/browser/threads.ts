// Threads, waiting and loading in browsers. node/threads.ts exports the same names.
import kernelsBase64 from '../../../build/kernels.wasm';
import executorSource from '../../../workers/queue.worker.ts?source';
import type { ExecutorThread, SpawnOptions } from '../types.ts';
import { startWorker } from './worker.ts';

const NOT_ISOLATED =
  'This page is not cross-origin isolated, so threads cannot share memory. Serve it from localhost or over HTTPS ' +
  'with the headers "Cross-Origin-Opener-Policy: same-origin" and "Cross-Origin-Embedder-Policy: require-corp".';

/** Without `Atomics.waitAsync`, a wait looks again at once for this long, and after that on a timer. */
const EAGER_POLLING_MS = 1;

/** Whether this thread may call `Atomics.wait`. */
export const canBlock: boolean = 'DedicatedWorkerGlobalScope' in globalThis;

/** Whether a new thread boots even if its creator never returns to the event loop. */
export const bootsUnattended: boolean = false;

export const coreCount = (): number => globalThis.navigator?.hardwareConcurrency || 1;

/** Why there can be no other threads, if that is so. */
export function threadsUnavailable(): string | undefined {
  if (!('SharedArrayBuffer' in globalThis)) return NOT_ISOLATED;
  return 'Worker' in globalThis ? undefined : 'There are no Web Workers here.';
}

function decodeBase64(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}

let kernels: Promise<WebAssembly.Module> | undefined;

export function loadKernels(): Promise<WebAssembly.Module> {
  kernels ??= WebAssembly.compile(decodeBase64(kernelsBase64));
  return kernels;
}

export function spawnExecutor(options: SpawnOptions): ExecutorThread {
  const worker = startWorker(executorSource, options);
  return { endpoint: worker, detach: () => {}, terminate: async () => worker.terminate() };
}

/** Resolves when the word is notified, no longer holds `value`, or the finite timeout passes. */
export async function waitAsync(words: Int32Array, index: number, value: number, timeoutMs: number): Promise<void> {
  if (typeof Atomics.waitAsync === 'function') {
    await Atomics.waitAsync(words, index, value, timeoutMs).value;
    return;
  }
  const started = performance.now();
  for (
    let waited = 0;
    waited < timeoutMs && Atomics.load(words, index) === value;
    waited = performance.now() - started
  ) {
    await (waited < EAGER_POLLING_MS ? yieldToEventLoop() : new Promise((resolve) => setTimeout(resolve, 1)));
  }
}

let channel: MessageChannel | undefined;
const yielded: (() => void)[] = [];

/** Lets timers, messages and rendering run. It is a message, because browsers delay a timer by up to a second. */
export function yieldToEventLoop(): Promise<void> {
  channel ??= new MessageChannel();
  channel.port1.onmessage ??= () => yielded.shift()?.();
  channel.port2.postMessage(null);
  return new Promise((resolve) => yielded.push(resolve));
}
