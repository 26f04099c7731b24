// The inside of a decoding thread. The codecs set globals, so they are never loaded on the user's thread.
import { reasonOf } from '../errors.ts';
import type { Codec } from './header.ts';

export interface DecodeRequest {
  readonly codec: Codec;
  readonly bytes: Uint8Array<ArrayBuffer>;
}

/** One for each request, in order. The pixels are RGBA bytes. */
export type DecodeReply = { readonly pixels: Uint8Array } | { readonly problem: string };

type Decode = (file: ArrayBuffer) => Promise<{ data: Uint8ClampedArray }>;
type EmscriptenCodec = { default: Decode; init(options: object): Promise<void> };

/** What libjpeg says of files that it still decodes whole. */
const HARMLESS = /extraneous bytes|unknown JFIF|Invalid SOS parameters|Unknown Adobe/i;

/** Gives the handler of the thread's messages. `shortcut` may decode a PNG, or leave it to the codec. */
export function serveDecoder(
  loadWasm: (codec: Codec) => Uint8Array<ArrayBuffer>,
  reply: (reply: DecodeReply, transfer: ArrayBuffer[]) => void,
  shortcut?: (png: Uint8Array) => Uint8Array | undefined,
): (request: DecodeRequest) => void {
  const decoders = new Map<Codec, Decode>();
  let complaints: string[] = [];

  async function start(codec: Codec): Promise<Decode> {
    if (codec === 'png') {
      const png = await import('@jsquash/png/decode.js');
      await png.init(new WebAssembly.Module(loadWasm(codec)));
      return png.decode;
    }
    const module: unknown = await (codec === 'jpeg'
      ? import('@jsquash/jpeg/decode.js')
      : import('@jsquash/webp/decode.js'));
    const { init, default: decode } = module as EmscriptenCodec;
    await init({ wasmBinary: loadWasm(codec), locateFile: String, printErr: (line: string) => complaints.push(line) });
    return decode;
  }

  async function answer({ codec, bytes }: DecodeRequest): Promise<void> {
    complaints = [];
    try {
      const pixels = codec === 'png' ? shortcut?.(bytes) : undefined;
      if (pixels) return reply({ pixels }, [pixels.buffer as ArrayBuffer]);
      if (!decoders.has(codec)) decoders.set(codec, await start(codec));
      const { data } = await decoders.get(codec)!(bytes.buffer);
      // libjpeg only warns of missing or corrupt data, and paints it grey.
      if (complaints.some((line) => !HARMLESS.test(line))) throw new Error();
      reply({ pixels: new Uint8Array(data.buffer, data.byteOffset, data.length) }, [data.buffer as ArrayBuffer]);
    } catch (cause) {
      const known = decoders.delete(codec) ? `its ${codec.toUpperCase()} data is damaged` : reasonOf(cause);
      reply({ problem: complaints.at(-1) ?? known }, []);
    }
  }

  let last = Promise.resolve();
  return (request) => {
    last = last.then(() => answer(request));
  };
}
