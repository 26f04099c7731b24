import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { parentPort } from 'node:worker_threads';
import { serveDecoder } from '../images/serve.ts';
import { decodePlainPng } from './plain-png.ts';

const WASM = {
  png: '@jsquash/png/codec/pkg/squoosh_png_bg.wasm',
  jpeg: '@jsquash/jpeg/codec/dec/mozjpeg_dec.wasm',
  webp: '@jsquash/webp/codec/dec/webp_dec.wasm',
};

const onRequest = serveDecoder(
  (codec) => readFileSync(createRequire(import.meta.url).resolve(WASM[codec])),
  (reply, transfer) => parentPort!.postMessage(reply, transfer),
  decodePlainPng,
);
parentPort!.on('message', onRequest);
