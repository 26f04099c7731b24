import { type MessagePort, parentPort, type Worker } from 'node:worker_threads';
import type { Endpoint } from 'comlink';

/** Gives a Node port the shape that Comlink expects. Nothing is ever transferred, and listeners last as long as it does. */
export function toEndpoint(port: Worker | MessagePort): Endpoint {
  return {
    postMessage: (message) => port.postMessage(message),
    addEventListener: (_type, listener) =>
      port.on('message', (data) => (listener as (event: object) => void)({ data })),
    removeEventListener: () => {},
  };
}

/** In a worker: the way to the thread that started it. */
export const parentEndpoint = (): Endpoint => toEndpoint(parentPort!);
