// Moves one sample of a tile between an image's rows and the tile's planes of quads.
// Strips of 4x2 pixels go by vectors. Ragged borders, and images that are turned, go pixel by pixel.
import { QUAD_BYTES, WORD_STRIDE } from '../../generated/raster';
import { ImageWindow, Target } from '../pass-state';
import { highHalves, interleaveHigh, interleaveLow, lowHalves } from '../simd';
import { wordsIn } from './samples';
import { pixelPosition, quadPosition, Tile } from './tile';

const CACHE_LINE = 64;

const enum Move {
  Read,
  Write,
  Fill,
}

/** @inline */
function movePixel(move: Move, bytes: i32, texel: usize, word: usize, value: v128): void {
  if (move === Move.Read) {
    if (bytes < 4) store<u32>(word, bytes === 1 ? (load<u8>(texel) as u32) : (load<u16>(texel) as u32));
    else for (let i = 0; i < wordsIn(bytes); i++) store<u32>(word + i * WORD_STRIDE, load<u32>(texel + (i << 2)));
    return;
  }
  const first = move === Move.Fill ? i32x4.extract_lane(value, 0) : load<i32>(word);
  if (bytes === 1) store<u8>(texel, first);
  else if (bytes === 2) store<u16>(texel, first);
  else if (bytes === 4) store<i32>(texel, first);
  else if (move === Move.Write) {
    for (let i = 0; i < wordsIn(bytes); i++) store<u32>(texel + (i << 2), load<u32>(word + i * WORD_STRIDE));
  } else if (bytes === 8) v128.store64_lane(texel, value, 0);
  else v128.store(texel, value);
}

function movePixels(move: Move, window: ImageWindow, corner: usize, planes: usize, value: v128, bounds: v128): void {
  for (let y = i32x4.extract_lane(bounds, 1); y <= i32x4.extract_lane(bounds, 3); y++) {
    for (let x = i32x4.extract_lane(bounds, 0); x <= i32x4.extract_lane(bounds, 2); x++) {
      movePixel(
        move,
        window.texelBytes,
        corner + x * window.stepX + y * window.stepY,
        planes + pixelPosition(x, y),
        value,
      );
    }
  }
}

/** Four texels of up to four bytes, each widened to a word. @inline */
function loadRow(bytes: i32, texels: usize): v128 {
  if (bytes === 4) return v128.load(texels);
  if (bytes === 2) return v128.load16x4_u(texels);
  return i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(texels)));
}

/** @inline */
function storeRow(bytes: i32, texels: usize, words: v128): void {
  if (bytes === 4) v128.store(texels, words);
  else if (bytes === 2) v128.store64_lane(texels, v128.shuffle<i16>(words, words, 0, 2, 4, 6, 0, 2, 4, 6), 0);
  else v128.store32_lane(texels, v128.swizzle(words, i32x4.splat(0x0c080400)), 0);
}

/** One quad of texels of 8 or 16 bytes. @inline */
function readWideQuad(bytes: i32, upper: usize, lower: usize, quad: usize): void {
  const a = v128.load(upper);
  const c = v128.load(lower);
  if (bytes === 8) {
    v128.store(quad, v128.shuffle<i32>(a, c, 0, 2, 4, 6));
    v128.store(quad, v128.shuffle<i32>(a, c, 1, 3, 5, 7), WORD_STRIDE);
  } else transpose(a, v128.load(upper, 16), c, v128.load(lower, 16), quad, quad + 2 * WORD_STRIDE, WORD_STRIDE);
}

/** @inline */
function writeWideQuad(bytes: i32, upper: usize, lower: usize, quad: usize): void {
  const a = v128.load(quad);
  const b = v128.load(quad, WORD_STRIDE);
  if (bytes === 8) {
    v128.store(upper, interleaveLow(a, b));
    v128.store(lower, interleaveHigh(a, b));
  } else transpose(a, b, v128.load(quad, 2 * WORD_STRIDE), v128.load(quad, 3 * WORD_STRIDE), upper, lower, 16);
}

/** Stores the columns at `first`, `first + step`, `third` and `third + step`. @inline */
function transpose(a: v128, b: v128, c: v128, d: v128, first: usize, third: usize, step: usize): void {
  v128.store(first, lowHalves(interleaveLow(a, b), interleaveLow(c, d)));
  v128.store(first + step, highHalves(interleaveLow(a, b), interleaveLow(c, d)));
  v128.store(third, lowHalves(interleaveHigh(a, b), interleaveHigh(c, d)));
  v128.store(third + step, highHalves(interleaveHigh(a, b), interleaveHigh(c, d)));
}

/** @inline */
function moveStrip(move: Move, bytes: i32, upper: usize, lower: usize, quads: usize, value: v128): void {
  if (bytes > 4) {
    for (let i = 0; i < 2; i++) {
      const along = 2 * i * bytes;
      if (move === Move.Read) readWideQuad(bytes, upper + along, lower + along, quads + i * QUAD_BYTES);
      else if (move === Move.Write) writeWideQuad(bytes, upper + along, lower + along, quads + i * QUAD_BYTES);
      else {
        for (let at = along; at < along + 2 * bytes; at += 16) {
          v128.store(upper + at, value);
          v128.store(lower + at, value);
        }
      }
    }
  } else if (move === Move.Read) {
    const above = loadRow(bytes, upper);
    const below = loadRow(bytes, lower);
    v128.store(quads, lowHalves(above, below));
    v128.store(quads, highHalves(above, below), QUAD_BYTES);
  } else {
    const left = move === Move.Fill ? value : v128.load(quads);
    const right = move === Move.Fill ? value : v128.load(quads, QUAD_BYTES);
    storeRow(bytes, upper, lowHalves(left, right));
    storeRow(bytes, lower, highHalves(left, right));
  }
}

/** `strips` is first x, first y, and the x and y after the last. @inline */
function moveStrips(move: Move, bytes: i32, corner: usize, pitch: i32, planes: usize, value: v128, strips: v128): void {
  const x = i32x4.extract_lane(strips, 0);
  const rowBytes = (i32x4.extract_lane(strips, 2) - x) * bytes;
  for (let y = i32x4.extract_lane(strips, 1); y < i32x4.extract_lane(strips, 3); y += 2) {
    const start = corner + y * pitch + x * bytes;
    let quads = planes + quadPosition(x, y);
    for (let upper = start; upper < start + rowBytes; upper += 4 * bytes) {
      moveStrip(move, bytes, upper, upper + pitch, quads, value);
      quads += 2 * QUAD_BYTES;
    }
  }
}

/** For rows that are about to be overwritten. Loads miss the cache many at a time, which stores to rows this far apart do not. */
function touchRows(tile: Tile, first: usize, rowBytes: i32, pitch: i32, rows: i32): void {
  let touched: u32 = 0;
  for (let along = 0; along < rowBytes; along += 4 * CACHE_LINE) {
    const last = min(rowBytes - along, 4 * CACHE_LINE) - 1;
    const second = min(last, CACHE_LINE);
    const third = min(last, 2 * CACHE_LINE);
    let row = first + along;
    for (let left = rows; left > 0; left--) {
      // A load would map a fresh page to zeros, and the store after it would fault again.
      store<u8>(row, 0);
      touched |= load<u8>(row + second) | load<u8>(row + third) | load<u8>(row + last);
      row += pitch;
    }
  }
  tile.sink = touched;
}

/** Moves the part of the tile that is in the render area. `move` is a constant. @inline */
function moveTile(move: Move, tile: Tile, window: ImageWindow, sample: i32, planes: usize, value: v128): void {
  const corner = window.origin + window.sampleStep * sample + tile.x * window.stepX + tile.y * window.stepY;
  const bounds = tile.area;
  const bytes = window.texelBytes;
  const strips = v128.and(i32x4.add(bounds, i32x4(3, 1, 1, 1)), i32x4(~3, ~1, ~3, ~1));
  const left = i32x4.extract_lane(strips, 0);
  const top = i32x4.extract_lane(strips, 1);
  const right = i32x4.extract_lane(strips, 2);
  const bottom = i32x4.extract_lane(strips, 3);
  if (window.stepX !== bytes || left >= right || top >= bottom) {
    movePixels(move, window, corner, planes, value, bounds);
    return;
  }
  if (move !== Move.Read)
    touchRows(tile, corner + left * bytes + top * window.stepY, (right - left) * bytes, window.stepY, bottom - top);
  if (bytes === 4) moveStrips(move, 4, corner, window.stepY, planes, value, strips);
  else moveStrips(move, bytes, corner, window.stepY, planes, value, strips);
  if (!v128.any_true(v128.xor(strips, i32x4.add(bounds, i32x4(0, 0, 1, 1))))) return;
  const between = i32x4.replace_lane(i32x4.replace_lane(bounds, 1, top), 3, bottom - 1);
  movePixels(move, window, corner, planes, value, i32x4.replace_lane(bounds, 3, top - 1));
  movePixels(move, window, corner, planes, value, i32x4.replace_lane(between, 2, left - 1));
  movePixels(move, window, corner, planes, value, i32x4.replace_lane(between, 0, right));
  movePixels(move, window, corner, planes, value, i32x4.replace_lane(bounds, 1, bottom));
}

export function readImage(tile: Tile, window: ImageWindow, sample: i32, planes: usize): void {
  moveTile(Move.Read, tile, window, sample, planes, i32x4.splat(0));
}

export function writeImage(tile: Tile, window: ImageWindow, sample: i32, planes: usize): void {
  moveTile(Move.Write, tile, window, sample, planes, i32x4.splat(0));
}

export function fillImage(tile: Tile, window: ImageWindow, sample: i32, target: Target): void {
  const texel = target.clearValue;
  let repeated = window.texelBytes === 8 ? lowHalves(texel, texel) : texel;
  if (window.texelBytes <= 4) repeated = i32x4.splat(i32x4.extract_lane(texel, 0));
  moveTile(Move.Fill, tile, window, sample, 0, repeated);
}
