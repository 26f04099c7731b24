// Starts Web Workers, and notices when they end.
import type { SpawnOptions } from '../types.ts';
import type { LifeLockMessage } from './endpoint.ts';

const BLOB_REFUSED =
  'its script did not load; if a content security policy forbids blob: workers, supply one with the worker option';

const blobUrls = new Map<string, string>();

function fromSource(source: string): Worker {
  const url = blobUrls.get(source) ?? URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
  blobUrls.set(source, url);
  return new Worker(url, { type: 'module', name: 'lapilli' });
}

/** Runs `source`, unless the user supplies the worker. */
export function startWorker(source: string, { createWorker, onExit }: SpawnOptions): Worker {
  const worker = createWorker ? createWorker() : fromSource(source);
  if (!(worker instanceof Worker)) throw new TypeError('the worker option must return a Worker');
  worker.addEventListener('error', (event) => {
    event.preventDefault();
    onExit(new Error(event.message || (createWorker ? 'its script did not load' : BLOB_REFUSED)));
  });
  worker.addEventListener('message', ({ data }: MessageEvent<Partial<LifeLockMessage> | null>) => {
    if (data?.lifeLock) void navigator.locks.request(data.lifeLock, () => onExit(new Error('its worker ended')));
  });
  return worker;
}
