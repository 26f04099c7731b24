// A PNG writer made for speed: one filter, applied to four bytes at a time, and the platform's own deflate.
import { ValidationError } from 'lapilli';
import { createDeflater } from '#gltf/platform';
import { viewOf } from '../read/container.ts';
import type { Picture } from '../types.ts';
import { PNG_SIGNATURE } from './header.ts';

const BAND_BYTES = 2 ** 19;
const FILTER_UP = 2;
const RGBA_8_BITS = [8, 6, 0, 0, 0];
const HIGH_BITS = 0x80808080 | 0;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) crc = CRC_TABLE[(crc ^ bytes[at]!) & 255]! ^ (crc >>> 8);
  return ~crc;
}

/** Byte by byte, with no borrow from one to the next. */
function subtractRows(pixels: Int32Array, start: number, difference: Int32Array): void {
  const width = difference.length;
  for (let x = 0; x < width; x++) {
    const here = pixels[start + x]!;
    const above = pixels[start + x - width]!;
    difference[x] = ((here | HIGH_BITS) - (above & ~HIGH_BITS)) ^ ((here ^ ~above) & HIGH_BITS);
  }
}

/** Bands of filtered rows. Two buffers take turns, so each band lasts until the next but one is asked for. */
function* filterRows({ width, height, data }: Picture): Generator<Uint8Array<ArrayBuffer>> {
  const aligned = data.byteOffset % 4 === 0 ? data : new Uint8Array(data);
  const pixels = new Int32Array(aligned.buffer, aligned.byteOffset, width * height);
  const difference = pixels.slice(0, width);
  const row = new Uint8Array(difference.buffer);
  const bandHeight = Math.min(height, Math.ceil(BAND_BYTES / row.length));
  const bands = [0, 1].map(() => new Uint8Array(bandHeight * (1 + row.length)));
  for (let y = 0; y < height; bands.reverse()) {
    const band = bands[0]!;
    let at = 0;
    for (; at < band.length && y < height; y++, at += 1 + row.length) {
      if (y > 0) subtractRows(pixels, y * width, difference);
      band[at] = FILTER_UP;
      band.set(row, at + 1);
    }
    yield band.subarray(0, at);
  }
}

/** A platform's zlib stream. */
export interface Deflater {
  /** Resolves once it has no more need of the bytes. */
  write(bytes: Uint8Array<ArrayBuffer>): Promise<unknown>;
  end(): Promise<Uint8Array>;
}

/** Each band is filtered while the one before it is compressed. */
async function compress(picture: Picture): Promise<Uint8Array> {
  const deflater = createDeflater();
  let written: Promise<unknown> | undefined;
  for (const band of filterRows(picture)) {
    await written;
    written = deflater.write(band);
  }
  await written;
  return deflater.end();
}

const bytesOf = (text: string) => Uint8Array.from(text, (character) => character.charCodeAt(0));
const bigEndian = (value: number) => [24, 16, 8, 0].map((shift) => (value >>> shift) & 255);

/** Encodes a picture as an 8-bit RGBA PNG. Leave its pixels as they are until the promise settles. */
export async function encodePng(picture: Picture): Promise<Uint8Array> {
  const { width, height, data } = picture;
  if (![width, height].every((side) => Number.isInteger(side) && side > 0) || data?.length !== 4 * width * height) {
    throw new ValidationError(`Cannot encode a PNG: ${data?.length} bytes are not ${width}x${height} RGBA pixels.`);
  }
  const chunks = Object.entries<ArrayLike<number>>({
    IHDR: [...bigEndian(width), ...bigEndian(height), ...RGBA_8_BITS],
    IDAT: await compress(picture),
    IEND: [],
  });
  const file = new Uint8Array(chunks.reduce((sum, [, content]) => sum + 12 + content.length, PNG_SIGNATURE.length));
  file.set(bytesOf(PNG_SIGNATURE));
  let at = PNG_SIGNATURE.length;
  for (const [type, content] of chunks) {
    const end = at + 8 + content.length;
    viewOf(file).setUint32(at, content.length);
    file.set(bytesOf(type), at + 4);
    file.set(content, at + 8);
    viewOf(file).setInt32(end, crc32(file.subarray(at + 4, end)));
    at = end + 4;
  }
  return file;
}
