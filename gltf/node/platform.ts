// Threads, compression and files in Node. browser/platform.ts exports the same names.

import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { constants, createDeflate } from 'node:zlib';
import type { DecoderEvents, DecoderThread } from '../images/decoders.ts';
import type { Deflater } from '../images/png.ts';

export { openPath } from './files.ts';

export const coreCount = (): number => availableParallelism();

export const recordModule = async (): Promise<string> => new URL('./gltf-record.worker.js', import.meta.url).href;

export function startDecoder({ onReply, onDeath }: DecoderEvents): DecoderThread {
  // It runs none of the user's code, and some of their flags, such as --input-type, would stop it.
  const worker = new Worker(new URL('./gltf-decode.worker.js', import.meta.url), {
    execArgv: [],
    name: 'lapilli images',
  });
  worker.on('message', onReply).on('error', onDeath);
  worker.on('exit', (code) => onDeath(`exit code ${code}`));
  worker.unref();
  return {
    post: (request) => worker.postMessage(request, [request.bytes.buffer]),
    hold: (busy) => (busy ? worker.ref() : worker.unref()),
    stop: () => void worker.terminate(),
  };
}

/** Runs on libuv's threads. Filtered rows are mostly runs and noise, where a search for matches finds little more. */
export function createDeflater(): Deflater {
  const stream = createDeflate({ level: 1, strategy: constants.Z_RLE, memLevel: 9, chunkSize: 2 ** 20 });
  const parts: Buffer[] = [];
  const ended = once(
    stream.on('data', (part) => parts.push(part)),
    'end',
  );
  return {
    write: (bytes) => Promise.race([ended, new Promise((resolve) => stream.write(bytes, resolve))]),
    async end() {
      stream.end();
      await ended;
      return Buffer.concat(parts);
    },
  };
}
