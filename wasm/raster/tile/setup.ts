// Prepares a batch of triangles for scanning, four at a time.
//
// A setup's fields are SETUP_STRIDE bytes apart, so one vector store writes a field of four triangles.
// An edge function is non-negative at the samples that the fill rule puts inside. Its unit is such that it steps by
// a whole number from any sample to any other: the standard sample positions are eighths of a pixel from its centre.
import { FRAGMENT_TRIANGLE_SHIFT } from '../../generated/raster';
import { biasesInTile, depthBias } from '../depth-bias';
import { combine, greatest, highHalves, interleaveHigh, interleaveLow, least, lowHalves } from '../simd';
import {
  centreBits,
  firstPixelBase,
  LARGE_EXTENT,
  lastPixelBase,
  SUBPIXEL_BITS,
  sampleReach,
  TRIANGLE_BYTES,
} from '../window';
import { BATCH_TRIANGLES, bufferOf, constantsOf, NEXT_COLUMN, NEXT_ROW, SETUPS, Tile } from './tile';

/** There are 2^3 eighths in a pixel, and 2^4 from one quad to the next. */
export const EIGHTHS_BITS = 3;
export const QUAD_STEP_BITS = 4;
export const EDGE_SHIFT = SUBPIXEL_BITS - EIGHTHS_BITS;
/** After the batch's setups comes a spare one, for the blocks of a large triangle. */
export const SPARE_SETUP: usize = SETUPS + 4 * BATCH_TRIANGLES;
export const SETUP_STRIDE: usize = 4 * BATCH_TRIANGLES + 16;
/** Three fields each, one per edge: its steps per quad, and its value at the centre of the first quad's first pixel. */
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
/** The box, as fragments without coverage: its first quad, the step over its width, and the quad below its first column. */
export const FIRST: usize = 14 * SETUP_STRIDE;
export const WIDTH: usize = 15 * SETUP_STRIDE;
export const END: usize = 16 * SETUP_STRIDE;

/** Square subpixels in a pixel. */
export const PIXEL_AREA: f32 = 65536;

/** Holds the transposed corners of four triangles: for each corner, vectors of x, y and z. */
const CORNERS: usize = SETUPS + 17 * SETUP_STRIDE;

/** The store keeps V8 from loading all twelve vertices first and spilling them. @inline */
function transposeCorner(tile: Tile, triangles: usize, corner: i32): void {
  const first = v128.load(load<usize>(triangles + 4 * corner));
  const second = v128.load(load<usize>(triangles + 4 * corner, TRIANGLE_BYTES));
  const third = v128.load(load<usize>(triangles + 4 * corner, 2 * TRIANGLE_BYTES));
  const fourth = v128.load(load<usize>(triangles + 4 * corner, 3 * TRIANGLE_BYTES));
  const to = changetype<usize>(tile) + 48 * corner;
  v128.store(to, lowHalves(interleaveLow(first, second), interleaveLow(third, fourth)), CORNERS);
  v128.store(to, highHalves(interleaveLow(first, second), interleaveLow(third, fourth)), CORNERS + 16);
  v128.store(to, lowHalves(interleaveHigh(first, second), interleaveHigh(third, fourth)), CORNERS + 32);
}

/** @inline */
function coordinate(tile: Tile, corner: i32, axis: i32): v128 {
  return v128.load(changetype<usize>(tile) + 48 * corner + 16 * axis, CORNERS);
}

/** For each axis, five vectors that stay the same through a batch. */
const AXES: usize = CORNERS + 144;
const AXIS_BYTES = 80;

/** Without multisampling the scan takes 2x2 quads at a time, so a box has an even number of them each way. */
function prepareAxis(tile: Tile, axis: i32, origin: i32): void {
  const to = bufferOf(tile, AXES) + axis * AXIS_BYTES;
  const reach = sampleReach(tile.info.samples);
  const bounds = bufferOf(tile, offsetof<Tile>('bounds')) + 4 * axis;
  v128.store(to, i32x4.splat(firstPixelBase(origin, reach)));
  v128.store(to, i32x4.splat(lastPixelBase(origin, reach) - (2 << SUBPIXEL_BITS)), 16);
  v128.store(to, i32x4.splat(load<i32>(bounds) >> 1), 32);
  v128.store(to, i32x4.splat(((load<i32>(bounds, 8) | 3) + 1) >> 1), 48);
  v128.store(to, i32x4.splat(centreBits(origin)), 64);
}

/** The first quad along an axis. Stores the number of quads in `count`, and the extent in subpixels in `extent`. @inline */
function findSpan(tile: Tile, axis: i32, evenness: v128, count: usize, extent: usize): v128 {
  const from = bufferOf(tile, AXES) + axis * AXIS_BYTES;
  const a = coordinate(tile, 0, axis);
  const b = coordinate(tile, 1, axis);
  const c = coordinate(tile, 2, axis);
  const limit = v128.load(from, 48);
  const first = i32x4.max_s(
    i32x4.shr_s(i32x4.sub(least(a, b, c), v128.load(from)), SUBPIXEL_BITS + 1),
    v128.load(from, 32),
  );
  const end = i32x4.min_s(i32x4.shr_s(i32x4.sub(greatest(a, b, c), v128.load(from, 16)), SUBPIXEL_BITS + 1), limit);
  const quads = v128.andnot(i32x4.add(i32x4.sub(end, first), evenness), evenness);
  v128.store(count, quads);
  v128.store(extent, i32x4.sub(greatest(a, b, c), least(a, b, c)));
  return i32x4.min_s(first, i32x4.sub(limit, quads));
}

/** `flip` is all ones where the triangle winds counterclockwise. (x, y) leads from the edge's line to the first pixel. @inline */
function storeEdge(at: usize, alongX: v128, alongY: v128, flip: v128, x: v128, y: v128): void {
  const stepX = i32x4.sub(flip, v128.xor(alongY, flip));
  const stepY = i32x4.sub(v128.xor(alongX, flip), flip);
  v128.store(at, i32x4.shl(stepX, QUAD_STEP_BITS), EDGE_X);
  v128.store(at, i32x4.shl(stepY, QUAD_STEP_BITS), EDGE_Y);
  // A left edge has its inside to the right, and a top edge has it straight below. The others exclude their samples.
  const excluded = i32x4.shr_s(i32x4.add(i32x4.shl(stepX, 16), stepY), 31);
  const value = i32x4.add(i32x4.add(i32x4.mul(stepX, x), i32x4.mul(stepY, y)), excluded);
  v128.store(at, i32x4.shr_s(value, EDGE_SHIFT), EDGE);
}

/** @inline */
function scaled(to: v128, from: v128, factor: v128): v128 {
  return f32x4.mul(f32x4.sub(to, from), factor);
}

/** planes.ts repeats these operations exactly, so a kernel that tests depth itself gets the same values. @inline */
function storeDepth(tile: Tile, at: usize, area: v128): void {
  const inverseArea = f32x4.div(constantsOf(tile).pixelArea, f32x4.convert_i32x4_s(area));
  const z0 = coordinate(tile, 0, 2);
  const z1 = coordinate(tile, 1, 2);
  const z2 = coordinate(tile, 2, 2);
  const towardsB = f32x4.sub(z1, z0);
  const towardsC = f32x4.sub(z2, z0);
  const x0 = coordinate(tile, 0, 0);
  const y0 = coordinate(tile, 0, 1);
  const onBX = scaled(coordinate(tile, 2, 1), y0, inverseArea);
  const onBY = scaled(x0, coordinate(tile, 2, 0), inverseArea);
  const slopeX = combine(onBX, towardsB, scaled(y0, coordinate(tile, 1, 1), inverseArea), towardsC);
  const slopeY = combine(onBY, towardsB, scaled(coordinate(tile, 1, 0), x0, inverseArea), towardsC);
  v128.store(at, z0, DEPTH);
  v128.store(at, slopeX, DEPTH_X);
  v128.store(at, slopeY, DEPTH_Y);
  if (biasesInTile(tile.info)) {
    v128.store(at, f32x4.add(z0, depthBias(tile.snapshot, slopeX, slopeY, z0, z1, z2)), DEPTH);
  }
}

/** Gives a bit for each lane whose triangle is large, and whose setup is therefore meaningless. @inline */
function setUpFour(tile: Tile, triangles: usize, at: usize, numbers: v128, evenness: v128): i32 {
  transposeCorner(tile, triangles, 0);
  transposeCorner(tile, triangles, 1);
  transposeCorner(tile, triangles, 2);
  const column = findSpan(tile, 0, evenness, at + WIDTH, at + START_X);
  const row = findSpan(tile, 1, evenness, at + END, at + START_Y);
  const extents = v128.or(v128.load(at, START_X), v128.load(at, START_Y));
  const large = i32x4.bitmask(i32x4.neg(i32x4.shr_u(extents, ctz(LARGE_EXTENT))));
  const first = i32x4.add(numbers, i32x4.add(i32x4.shl(row, ctz(NEXT_ROW)), i32x4.shl(column, ctz(NEXT_COLUMN))));
  v128.store(at, first, FIRST);
  v128.store(at, i32x4.shl(v128.load(at, WIDTH), ctz(NEXT_COLUMN)), WIDTH);
  v128.store(at, i32x4.add(first, i32x4.shl(v128.load(at, END), ctz(NEXT_ROW))), END);

  const axes = bufferOf(tile, AXES);
  const startX = i32x4.add(i32x4.shl(column, SUBPIXEL_BITS + 1), v128.load(axes, 64));
  const startY = i32x4.add(i32x4.shl(row, SUBPIXEL_BITS + 1), v128.load(axes, AXIS_BYTES + 64));
  const x0 = coordinate(tile, 0, 0);
  const y0 = coordinate(tile, 0, 1);
  v128.store(at, f32x4.sub(startX, x0), START_X);
  v128.store(at, f32x4.sub(startY, y0), START_Y);
  const x1 = coordinate(tile, 1, 0);
  const y1 = coordinate(tile, 1, 1);
  const x2 = coordinate(tile, 2, 0);
  const y2 = coordinate(tile, 2, 1);
  const area = i32x4.sub(
    i32x4.mul(i32x4.sub(x0, x2), i32x4.sub(y1, y0)),
    i32x4.mul(i32x4.sub(x1, x0), i32x4.sub(y0, y2)),
  );
  const flip = i32x4.shr_s(area, 31);
  const fromX = i32x4.sub(startX, x0);
  const fromY = i32x4.sub(startY, y0);
  storeEdge(at, i32x4.sub(x1, x0), i32x4.sub(y1, y0), flip, fromX, fromY);
  storeEdge(at + SETUP_STRIDE, i32x4.sub(x0, x2), i32x4.sub(y0, y2), flip, fromX, fromY);
  storeEdge(
    at + 2 * SETUP_STRIDE,
    i32x4.sub(x2, x1),
    i32x4.sub(y2, y1),
    flip,
    i32x4.sub(startX, x1),
    i32x4.sub(startY, y1),
  );
  if (tile.info.scanDepth) storeDepth(tile, at, area);
  return large;
}

/** The three records after the last must hold readable addresses. Gives a bit for each large triangle. */
export function setUpBatch(tile: Tile, triangles: usize, count: i32): u64 {
  prepareAxis(tile, 0, tile.x);
  prepareAxis(tile, 1, tile.y);
  const evenness = i32x4.splat(i32(tile.info.samples === 1));
  let numbers = i32x4.shl(i32x4(0, 1, 2, 3), FRAGMENT_TRIANGLE_SHIFT);
  let large: u64 = 0;
  for (let i = 0; i < count; i += 4) {
    const found = setUpFour(tile, triangles + i * TRIANGLE_BYTES, bufferOf(tile, SETUPS) + (i << 2), numbers, evenness);
    large |= (found as u64) << i;
    numbers = i32x4.add(numbers, i32x4.splat(4 << FRAGMENT_TRIANGLE_SHIFT));
  }
  return large & (u64.MAX_VALUE >> (64 - count));
}
