// A Web Worker's side of its connection. No event tells a page that a worker has ended, so the worker holds a Web
// Lock for life, and its creator learns of the end by being granted that lock (see worker.ts).
import type { Endpoint } from 'comlink';

/** A worker's first message, where there are Web Locks. */
export interface LifeLockMessage {
  readonly lifeLock: string;
}

function holdLifeLock(): Promise<void> {
  return new Promise<void>((held, unavailable) => {
    const message: LifeLockMessage = { lifeLock: `lapilli worker ${crypto.randomUUID()}` };
    const hold = () => new Promise(() => held(self.postMessage(message)));
    navigator.locks.request(message.lifeLock, hold).catch(unavailable);
  }).catch(() => {});
}

/** In a worker: the way to the thread that started it. Replies wait for the lock, as the worker may block after one. */
export function parentEndpoint(): Endpoint {
  const locked = holdLifeLock();
  return {
    postMessage: (message) => void locked.then(() => self.postMessage(message)),
    addEventListener: (type, listener) => self.addEventListener(type, listener),
    removeEventListener: (type, listener) => self.removeEventListener(type, listener),
  };
}
