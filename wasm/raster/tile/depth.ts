// The depth tests that run with coverage. Clamped depths are never negative, so their bits compare as integers.
// `outside` is negative in the lanes that are not covered.
import { DEPTH_PLANES, QUAD_BYTES, ScanDepth } from '../../generated/raster';
import { bufferOf, constantsOf, quadOf, SAMPLE_PLANES, Tile } from './tile';

/** Adding this to a small float leaves the nearest integer in the low bits. */
const ROUNDER: f32 = 12582912;

/** Of the first sample of a fragment's quad. @inline */
export function depthAddress(tile: Tile, fragment: u32): usize {
  return bufferOf(tile, SAMPLE_PLANES + DEPTH_PLANES) + quadOf(fragment) * QUAD_BYTES;
}

/** The loop that suits the current material. @inline */
export function depthModeOf(tile: Tile): ScanDepth {
  return tile.ragged ? ScanDepth.General : (tile.info.scanDepth as ScanDepth);
}

/** @inline */
function testGeneral(tile: Tile, address: usize, offset: usize, depth: v128, outside: v128): v128 {
  const info = tile.info;
  const snapshot = tile.snapshot;
  const raised = i32x4.max_s(depth, v128.load32_splat(snapshot.lowestDepthAddress));
  let word = i32x4.min_s(raised, v128.load32_splat(snapshot.highestDepthAddress));
  if (info.depthIsUnorm16) {
    word = i32x4.sub(f32x4.add(f32x4.mul(word, f32x4.splat(65535)), f32x4.splat(ROUNDER)), f32x4.splat(ROUNDER));
  }
  const stored = v128.load(address + offset);
  const difference = i32x4.sub(word, stored);
  const shifted = i32x4.add(difference, v128.load32_splat(info.depthBaseAddress));
  const passed = v128.andnot(i32x4.lt_s(shifted, v128.load32_splat(info.depthLimitAddress)), i32x4.shr_s(outside, 31));
  if (info.scanWritesDepth) v128.store(address + offset, i32x4.add(stored, v128.and(difference, passed)));
  return passed;
}

/** Negative in the lanes that are covered and pass. `mode` and `offset` are constants. @inline */
export function testDepth(
  tile: Tile,
  mode: ScanDepth,
  address: usize,
  offset: usize,
  depth: v128,
  outside: v128,
): v128 {
  if (mode === ScanDepth.None) return v128.not(outside);
  if (mode === ScanDepth.General) {
    return tile.info.scanDepth ? testGeneral(tile, address, offset, depth, outside) : v128.not(outside);
  }
  // With `less`, a depth above one fails as one would.
  const capped = mode === ScanDepth.Less ? depth : i32x4.min_s(depth, constantsOf(tile).one);
  // One maximum clamps at zero, and lifts the uncovered samples above any depth.
  const word = i32x4.max_s(capped, i32x4.shr_u(i32x4.shr_s(outside, 31), 1));
  const stored = v128.load(address + offset);
  const nearer = i32x4.min_s(word, stored);
  v128.store(address + offset, nearer);
  return mode === ScanDepth.Less ? i32x4.lt_s(word, stored) : i32x4.eq(word, nearer);
}
