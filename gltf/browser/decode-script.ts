// The script of a decoding Web Worker. It has Node's codecs, since a canvas would premultiply and convert colours.
import jpeg from '@jsquash/jpeg/codec/dec/mozjpeg_dec.wasm';
import png from '@jsquash/png/codec/pkg/squoosh_png_bg.wasm';
import webp from '@jsquash/webp/codec/dec/webp_dec.wasm';
import { serveDecoder } from '../images/serve.ts';
import { fromBase64 } from './base64.ts';

const onRequest = serveDecoder(
  (codec) => fromBase64({ png, jpeg, webp }[codec] as unknown as string),
  (reply, transfer) => postMessage(reply, { transfer }),
);
addEventListener('message', ({ data }) => onRequest(data));
