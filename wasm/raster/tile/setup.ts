// Prepares a batch of triangles for scanning, four at a time.
//
// A setup's fields are SETUP_STRIDE bytes apart, so one vector store writes a field of four triangles.
// An edge function is non-negative at the samples that the fill rule puts inside. Its unit is such that it steps by
// a whole number from any sample to any other: the standard sample positions are eighths of a pixel from its centre.
import { QUAD_BYTES, QUAD_ROW_BYTES } from '../../generated/raster';
import { biasesInTile, depthBias } from '../depth-bias';
import { combine, greatest, highHalves, interleaveHigh, interleaveLow, least, lowHalves } from '../simd';
import {
  centreBits,
  firstPixelBase,
  LARGE_EXTENT,
  lastPixelBase,
  pixelsFrom,
  SUBPIXEL_BITS,
  sampleReach,
} from '../window';
import { BATCH, BATCH_TRIANGLES, bufferOf, SETUPS, Tile } from './tile';

export const EIGHTHS_BITS = 3;
export const EDGE_SHIFT = SUBPIXEL_BITS - EIGHTHS_BITS;
/** After the batch's setups comes a spare one, for the blocks of a large triangle. */
export const SPARE_SETUP: usize = SETUPS + 4 * BATCH_TRIANGLES;
export const SETUP_STRIDE: usize = 4 * BATCH_TRIANGLES + 16;
/** Three fields each, one per edge: its steps per pixel, and its value at the centre of the first quad's first pixel. */
export const EDGE_X: usize = 0;
export const EDGE_Y: usize = 3 * SETUP_STRIDE;
export const EDGE: usize = 6 * SETUP_STRIDE;
/** At (dx, dy) from the triangle's origin, depth is (DEPTH + DEPTH_Y * dy) + DEPTH_X * dx, in that order everywhere. */
export const DEPTH: usize = 9 * SETUP_STRIDE;
export const DEPTH_X: usize = 10 * SETUP_STRIDE;
export const DEPTH_Y: usize = 11 * SETUP_STRIDE;
/** From the origin to the first pixel. */
export const START_X: usize = 12 * SETUP_STRIDE;
export const START_Y: usize = 13 * SETUP_STRIDE;
/** The first quad's position, the bytes of a row of quads, and where a row after the last would start. */
export const POSITION: usize = 14 * SETUP_STRIDE;
export const ROW_BYTES: usize = 15 * SETUP_STRIDE;
export const END_POSITION: usize = 16 * SETUP_STRIDE;
export const SOURCE: usize = 17 * SETUP_STRIDE;

/** Square subpixels in a pixel. */
export const PIXEL_AREA: f32 = 65536;

/** One corner of the triangle in a lane. @inline */
function headerOf(batch: usize, lane: i32, corner: i32): v128 {
  return v128.load(load<usize>(load<usize>(batch + 4 * lane) + 4 * corner));
}

/** `flip` is all ones where the triangle winds counterclockwise. (x, y) leads from the edge's start to the first pixel. @inline */
function storeEdge(at: usize, alongX: v128, alongY: v128, flip: v128, x: v128, y: v128): void {
  const stepX = i32x4.sub(flip, v128.xor(alongY, flip));
  const stepY = i32x4.sub(v128.xor(alongX, flip), flip);
  // A left edge has its inside to the right, and a top edge has it straight below. The others exclude their samples.
  const excluded = i32x4.lt_s(i32x4.sub(stepX, i32x4.gt_s(stepY, i32x4.splat(0))), i32x4.splat(1));
  const value = i32x4.add(i32x4.add(i32x4.mul(stepX, x), i32x4.mul(stepY, y)), excluded);
  v128.store(at, i32x4.shl(stepX, EIGHTHS_BITS), EDGE_X);
  v128.store(at, i32x4.shl(stepY, EIGHTHS_BITS), EDGE_Y);
  v128.store(at, i32x4.shr_s(value, EDGE_SHIFT), EDGE);
}

/** Gives a bit for each lane whose triangle is large, and whose setup is therefore meaningless. @inline */
function setUpFour(tile: Tile, batch: usize, at: usize): i32 {
  const aLow01 = interleaveLow(headerOf(batch, 0, 0), headerOf(batch, 1, 0));
  const aLow23 = interleaveLow(headerOf(batch, 2, 0), headerOf(batch, 3, 0));
  const bLow01 = interleaveLow(headerOf(batch, 0, 1), headerOf(batch, 1, 1));
  const bLow23 = interleaveLow(headerOf(batch, 2, 1), headerOf(batch, 3, 1));
  const cLow01 = interleaveLow(headerOf(batch, 0, 2), headerOf(batch, 1, 2));
  const cLow23 = interleaveLow(headerOf(batch, 2, 2), headerOf(batch, 3, 2));
  const z0 = depthsOf(batch, 0);
  const z1 = depthsOf(batch, 1);
  const z2 = depthsOf(batch, 2);
  const x0 = lowHalves(aLow01, aLow23);
  const y0 = highHalves(aLow01, aLow23);
  const x1 = lowHalves(bLow01, bLow23);
  const y1 = highHalves(bLow01, bLow23);
  const x2 = lowHalves(cLow01, cLow23);
  const y2 = highHalves(cLow01, cLow23);

  const left = least(x0, x1, x2);
  const top = least(y0, y1, y2);
  const right = greatest(x0, x1, x2);
  const bottom = greatest(y0, y1, y2);
  const extents = v128.or(i32x4.sub(right, left), i32x4.sub(bottom, top));
  const large = i32x4.bitmask(i32x4.gt_s(extents, i32x4.splat(LARGE_EXTENT - 1)));

  const reach = sampleReach(tile.info.samples);
  const bounds = bufferOf(tile, offsetof<Tile>('bounds'));
  const column = i32x4.shr_s(
    i32x4.max_s(pixelsFrom(left, firstPixelBase(tile.x, reach)), v128.load32_splat(bounds)),
    1,
  );
  const row = i32x4.shr_s(i32x4.max_s(pixelsFrom(top, firstPixelBase(tile.y, reach)), v128.load32_splat(bounds, 4)), 1);
  const lastX = i32x4.min_s(pixelsFrom(right, lastPixelBase(tile.x, reach)), v128.load32_splat(bounds, 8));
  const lastY = i32x4.min_s(pixelsFrom(bottom, lastPixelBase(tile.y, reach)), v128.load32_splat(bounds, 12));
  const one = i32x4.splat(1);
  const columnBytes = i32x4.shl(column, ctz(QUAD_BYTES));
  const endRow = i32x4.add(i32x4.shr_s(lastY, 1), one);
  v128.store(at, i32x4.add(i32x4.shl(row, ctz(QUAD_ROW_BYTES)), columnBytes), POSITION);
  v128.store(at, i32x4.add(i32x4.shl(endRow, ctz(QUAD_ROW_BYTES)), columnBytes), END_POSITION);
  v128.store(at, i32x4.sub(i32x4.shl(i32x4.add(i32x4.shr_s(lastX, 1), one), ctz(QUAD_BYTES)), columnBytes), ROW_BYTES);
  v128.store(at, v128.load(batch), SOURCE);

  const startX = i32x4.add(i32x4.shl(column, SUBPIXEL_BITS + 1), i32x4.splat(centreBits(tile.x)));
  const startY = i32x4.add(i32x4.shl(row, SUBPIXEL_BITS + 1), i32x4.splat(centreBits(tile.y)));
  const x01 = i32x4.sub(x1, x0);
  const y01 = i32x4.sub(y1, y0);
  const x20 = i32x4.sub(x0, x2);
  const y20 = i32x4.sub(y0, y2);
  const area = i32x4.sub(i32x4.mul(x20, y01), i32x4.mul(x01, y20));
  const flip = i32x4.shr_s(area, 31);
  const fromX = i32x4.sub(startX, x0);
  const fromY = i32x4.sub(startY, y0);
  storeEdge(at, x01, y01, flip, fromX, fromY);
  storeEdge(at + SETUP_STRIDE, x20, y20, flip, fromX, fromY);
  storeEdge(
    at + 2 * SETUP_STRIDE,
    i32x4.sub(x2, x1),
    i32x4.sub(y2, y1),
    flip,
    i32x4.sub(startX, x1),
    i32x4.sub(startY, y1),
  );
  if (!tile.info.scanDepth) return large;

  // planes.ts repeats these operations exactly, so a kernel that tests depth itself gets the same values.
  const inverseArea = f32x4.div(f32x4.splat(PIXEL_AREA), f32x4.convert_i32x4_s(area));
  const towardsB = f32x4.sub(z1, z0);
  const towardsC = f32x4.sub(z2, z0);
  const slopeX = combine(scaled(y2, y0, inverseArea), towardsB, scaled(y0, y1, inverseArea), towardsC);
  const slopeY = combine(scaled(x0, x2, inverseArea), towardsB, scaled(x1, x0, inverseArea), towardsC);
  v128.store(at, z0, DEPTH);
  v128.store(at, slopeX, DEPTH_X);
  v128.store(at, slopeY, DEPTH_Y);
  v128.store(at, f32x4.sub(startX, x0), START_X);
  v128.store(at, f32x4.sub(startY, y0), START_Y);
  if (biasesInTile(tile.info))
    v128.store(at, f32x4.add(z0, depthBias(tile.snapshot, slopeX, slopeY, z0, z1, z2)), DEPTH);
  return large;
}

/** @inline */
function depthsOf(batch: usize, corner: i32): v128 {
  const first = interleaveHigh(headerOf(batch, 0, corner), headerOf(batch, 1, corner));
  return lowHalves(first, interleaveHigh(headerOf(batch, 2, corner), headerOf(batch, 3, corner)));
}

/** @inline */
function scaled(to: v128, from: v128, factor: v128): v128 {
  return f32x4.mul(f32x4.sub(to, from), factor);
}

/** Gives a bit for each large triangle. */
export function setUpBatch(tile: Tile, count: i32): u64 {
  const batch = bufferOf(tile, BATCH);
  v128.store(batch + (count << 2), v128.load32_splat(batch));
  let large: u64 = 0;
  for (let i = 0; i < count; i += 4) {
    large |= (setUpFour(tile, batch + (i << 2), bufferOf(tile, SETUPS) + (i << 2)) as u64) << i;
  }
  return large & (u64.MAX_VALUE >> (64 - count));
}
