// Threads and compression in browsers. node/platform.ts exports the same names.
import { fail } from '../errors.ts';
import type { DecoderEvents, DecoderThread } from '../images/decoders.ts';
import type { Deflater } from '../images/png.ts';
import type { OpenedModel } from '../read/uris.ts';

export const openPath = (): OpenedModel => fail("A browser has no paths. Give the model's bytes.");

export const coreCount = (): number => navigator.hardwareConcurrency || 2;

const toUrl = (script: { default: string }) =>
  URL.createObjectURL(new Blob([script.default], { type: 'text/javascript' }));

let recordUrl: Promise<string> | undefined;
let decodeUrl: Promise<string> | undefined;

export function recordModule(): Promise<string> {
  recordUrl ??= import('../draw/record.ts?source').then(toUrl);
  return recordUrl;
}

export function startDecoder({ onReply, onDeath }: DecoderEvents): DecoderThread {
  decodeUrl ??= import('./decode-script.ts?source').then(toUrl);
  const started = decodeUrl.then((url) => {
    const worker = new Worker(url, { type: 'module', name: 'lapilli images' });
    worker.addEventListener('message', ({ data }) => onReply(data));
    worker.addEventListener('error', ({ message }) => onDeath(message || 'the page must allow blob: workers'));
    return worker;
  });
  started.catch(onDeath);
  const whenStarted = (action: (worker: Worker) => void) => void started.then(action, () => {});
  return {
    post: (request) => whenStarted((worker) => worker.postMessage(request, [request.bytes.buffer])),
    hold() {},
    stop: () => whenStarted((worker) => worker.terminate()),
  };
}

export function createDeflater(): Deflater {
  const { readable, writable } = new CompressionStream('deflate');
  const [writer, compressed] = [writable.getWriter(), new Response(readable).arrayBuffer()];
  return {
    write: (bytes) => writer.write(bytes),
    end: () => writer.close().then(async () => new Uint8Array(await compressed)),
  };
}
