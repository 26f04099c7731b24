// An image's format and size, from its bytes and without decoding it.
import { fail } from '../errors.ts';
import { checkLimit } from '../limits.ts';
import { checkLength, hasText, viewOf } from '../read/container.ts';

export type Codec = 'png' | 'jpeg' | 'webp';

interface Size {
  readonly width: number;
  readonly height: number;
}

export interface EncodedImage extends Size {
  /** Names it at the start of an error. */
  readonly subject: string;
  readonly codec: Codec;
  readonly bytes: Uint8Array;
}

/** Reading past the end throws a RangeError, which stands for a truncated file. */
type SizeReader = (bytes: Uint8Array, view: DataView, subject: string) => Size;

export const PNG_SIGNATURE = '\x89PNG\r\n\x1a\n';
/** A file that was cut short and padded with zeros looks like chunks without end. */
const MOST_PNG_CHUNKS = 2 ** 18;

/** All that come before the end mark. */
export function pngChunks(bytes: Uint8Array): { type: string; content: Uint8Array }[] {
  const view = viewOf(bytes);
  const chunks = [];
  for (let at = PNG_SIGNATURE.length; !hasText(bytes, at + 4, 'IEND'); at += 12 + view.getUint32(at)) {
    const type = String.fromCharCode(...bytes.subarray(at + 4, at + 8));
    chunks.push({ type, content: bytes.subarray(at + 8, at + 8 + view.getUint32(at)) });
    if (chunks.length > MOST_PNG_CHUNKS) throw new RangeError();
  }
  return chunks;
}

const pngSize: SizeReader = (bytes, view, subject) => {
  if (pngChunks(bytes)[0]?.type !== 'IHDR') fail(`${subject} is damaged: it does not start with a PNG header.`);
  return { width: view.getUint32(16), height: view.getUint32(20) };
};

const isFrameMarker = (marker: number) => marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker);

const jpegSize: SizeReader = (_, view) => {
  for (let at = 2; ; ) {
    const marker = view.getUint8(at + 1);
    // Decoders skip stray bytes between segments, and markers that have no length.
    if (view.getUint8(at) !== 0xff || marker === 0xff || marker <= 1 || marker >> 3 === 0x1a) at++;
    else if (isFrameMarker(marker)) return { height: view.getUint16(at + 5), width: view.getUint16(at + 7) };
    else at += 2 + view.getUint16(at + 2);
  }
};

const webpSize: SizeReader = (bytes, view, subject) => {
  checkLength(subject, bytes.length, 8 + view.getUint32(4, true));
  if (hasText(bytes, 12, 'VP8X')) {
    return { width: 1 + (view.getUint32(23, true) >>> 8), height: 1 + (view.getUint32(26, true) >>> 8) };
  }
  if (hasText(bytes, 12, 'VP8L')) {
    const bits = view.getUint32(21, true);
    return { width: 1 + (bits & 0x3fff), height: 1 + ((bits >>> 14) & 0x3fff) };
  }
  return { width: view.getUint16(26, true) & 0x3fff, height: view.getUint16(28, true) & 0x3fff };
};

const SIZE_READERS: Record<Codec, SizeReader> = { png: pngSize, jpeg: jpegSize, webp: webpSize };

function codecOf(bytes: Uint8Array, subject: string): Codec {
  if (hasText(bytes, 0, PNG_SIGNATURE)) return 'png';
  if (hasText(bytes, 0, '\xff\xd8')) return 'jpeg';
  if (hasText(bytes, 0, 'RIFF') && hasText(bytes, 8, 'WEBP')) return 'webp';
  return fail(`${subject} is ${bytes.length === 0 ? 'empty' : 'not a PNG, JPEG or WebP image'}.`);
}

export function inspectImage(bytes: Uint8Array, subject: string): EncodedImage {
  const codec = codecOf(bytes, subject);
  let size: Size;
  try {
    size = SIZE_READERS[codec](bytes, viewOf(bytes), subject);
  } catch (cause) {
    if (cause instanceof RangeError) fail(`${subject} is truncated.`);
    throw cause;
  }
  const { width, height } = size;
  if (width === 0 || height === 0) fail(`${subject} is damaged: its size is ${width}x${height}.`);
  checkLimit(subject, Math.max(width, height), 'pixels on a side');
  checkLimit(subject, width * height, 'pixels in one image');
  return { subject, codec, bytes, width, height };
}
