// Nearly all PNG textures are 8-bit RGB or RGBA without interlacing. With Node's own inflate these take a fraction
// of the general codec's time. Any other file, and any that is damaged, is left to the codec.
import { inflateSync } from 'node:zlib';
import { pngChunks } from '../images/header.ts';
import { viewOf } from '../read/container.ts';

/** By colour type. */
const CHANNELS: Record<number, number> = { 2: 3, 6: 4 };

/** Adds a prediction to every `step`th byte from `start` to `end`. The row above is `pitch` bytes earlier. */
type Unfilter = (rows: Uint8Array, start: number, end: number, step: number, pitch: number) => void;

const sub: Unfilter = (rows, start, end, step) => {
  for (let at = start, left = 0; at < end; at += step) rows[at] = left = (rows[at]! + left) & 255;
};

const up: Unfilter = (rows, start, end, step, pitch) => {
  for (let at = start; at < end; at += step) rows[at]! += rows[at - pitch]!;
};

const average: Unfilter = (rows, start, end, step, pitch) => {
  for (let at = start, left = 0; at < end; at += step) {
    rows[at] = left = (rows[at]! + ((left + rows[at - pitch]!) >> 1)) & 255;
  }
};

/** Chooses with masks, because a branch on noise is mispredicted half the time. */
const paeth: Unfilter = (rows, start, end, step, pitch) => {
  for (let at = start, left = 0, corner = 0; at < end; at += step) {
    const above = rows[at - pitch]!;
    const excess = (left - above) & ((left - above) >> 31);
    const low = above + excess;
    const high = left - excess;
    // The predictor is the low neighbour if this is at or above both, the high one if at or below both, or else the corner.
    const threshold = 3 * corner - left - above;
    const notHigh = low ^ ((low ^ corner) & ((threshold - high) >> 31));
    rows[at] = left = (rows[at]! + (high ^ ((high ^ notHigh) & ((low - threshold) >> 31)))) & 255;
    corner = above;
  }
};

const UNFILTERS: readonly Unfilter[] = [() => {}, sub, up, average, paeth];

function addAlpha(pixels: Int32Array, rows: Uint8Array, start: number): void {
  for (let x = 0, at = start; x < pixels.length; x++, at += 3) {
    pixels[x] = rows[at]! | (rows[at + 1]! << 8) | (rows[at + 2]! << 16) | (255 << 24);
  }
}

function inflate(parts: Uint8Array[], length: number): Uint8Array | undefined {
  try {
    return inflateSync(Buffer.concat(parts), { chunkSize: length + 64, maxOutputLength: length });
  } catch {
    return undefined;
  }
}

/** RGBA bytes, or undefined if the file is not of the plain kind. Its size must have been checked. */
export function decodePlainPng(file: Uint8Array): Uint8Array | undefined {
  const chunks = pngChunks(file);
  const header = chunks[0]!.content;
  const [depth, colorType, , , interlace] = header.subarray(8);
  const channels = CHANNELS[colorType!];
  if (depth !== 8 || !channels || interlace !== 0 || chunks.some(({ type }) => type === 'tRNS')) return undefined;
  const [width, height] = [viewOf(header).getUint32(0), viewOf(header).getUint32(4)];
  const pitch = 1 + width * channels;
  const inflated = inflate(
    chunks.flatMap(({ type, content }) => (type === 'IDAT' ? [content] : [])),
    pitch * height,
  );
  if (inflated?.length !== pitch * height) return undefined;

  // The row above, which starts as zeros, and then the row in hand.
  const rows = new Uint8Array(2 * pitch);
  const pixels = new Uint8Array(4 * width * height);
  for (let y = 0; y < height; y++) {
    rows.copyWithin(0, pitch).set(inflated.subarray(y * pitch, (y + 1) * pitch), pitch);
    const unfilter = UNFILTERS[rows[pitch]!];
    if (!unfilter) return undefined;
    for (let channel = 0; channel < channels; channel++)
      unfilter(rows, pitch + 1 + channel, 2 * pitch, channels, pitch);
    if (channels === 4) pixels.set(rows.subarray(pitch + 1), 4 * width * y);
    else addAlpha(new Int32Array(pixels.buffer, 4 * width * y, width), rows, pitch + 1);
  }
  return pixels;
}
