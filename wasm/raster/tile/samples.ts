// Clears in a tile's sample planes. A texel of fewer than four bytes is held zero-extended.
import { PLANE_BYTES, SAMPLE_STRIDE, WORD_STRIDE } from '../../generated/raster';
import { Target } from '../pass-state';
import { bufferOf, pixelPosition, SAMPLE_PLANES, Tile } from './tile';

/** @inline */
export function wordsIn(texelBytes: i32): i32 {
  return (texelBytes + 3) >> 2;
}

function fillPlane(plane: usize, word: i32): void {
  const words = i32x4.splat(word);
  for (let at = plane; at < plane + PLANE_BYTES; at += 64) {
    v128.store(at, words);
    v128.store(at, words, 16);
    v128.store(at, words, 32);
    v128.store(at, words, 48);
  }
}

function fillPart(plane: usize, word: i32, bounds: v128): void {
  const lastX = i32x4.extract_lane(bounds, 2);
  for (let y = i32x4.extract_lane(bounds, 1); y <= i32x4.extract_lane(bounds, 3); y++) {
    for (let x = i32x4.extract_lane(bounds, 0); x <= lastX; x++) store<i32>(plane + pixelPosition(x, y), word);
  }
}

/** `bounds` lie within the render area. What is outside that is never stored, and may be overwritten. @inline */
export function fillPlanes(tile: Tile, target: Target, bounds: v128, texel: v128): void {
  const whole = !v128.any_true(v128.xor(bounds, tile.area));
  const texelBytes = target.image.texelBytes;
  let words = texel;
  for (let index = 0; index < wordsIn(texelBytes); index++) {
    const word = i32x4.extract_lane(words, 0) & (texelBytes < 4 ? (1 << (8 * texelBytes)) - 1 : -1);
    words = v128.shuffle<i32>(words, words, 1, 2, 3, 0);
    for (let sample = 0; sample < target.samples; sample++) {
      const plane = bufferOf(tile, SAMPLE_PLANES) + target.planes + index * WORD_STRIDE + sample * SAMPLE_STRIDE;
      if (whole) fillPlane(plane, word);
      else fillPart(plane, word, bounds);
    }
  }
}
