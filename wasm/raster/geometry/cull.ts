// Triangles of one snapshot wait in a queue, and are culled four at a time: by facing, and when their box holds no sample.
import { CULL_CLOCKWISE, CULL_COUNTERCLOCKWISE, DrawRecord, RasterPolygonMode } from '../../generated/raster';
import { Clear } from '../pass-state';
import { greatest, highHalves, interleaveLow, least, lowHalves } from '../simd';
import {
  doubleArea,
  firstPixelBase,
  LARGE_EXTENT,
  lastPixelBase,
  SUBPIXEL_BITS,
  sampleReach,
  TILE_BITS,
  TRIANGLE_BYTES,
  Triangle,
} from '../window';
import { binSurvivors } from './bin';
import {
  BINS_TRIANGLES,
  bufferOf,
  CORNERS,
  CULL_LIMITS,
  LANE_BOXES,
  QUEUE,
  QUEUE_TRIANGLES,
  SURVIVOR_BOXES,
  SURVIVORS,
  Workspace,
} from './workspace';

const QUEUE_END: usize = QUEUE + QUEUE_TRIANGLES * TRIANGLE_BYTES;

/** The x and y of one corner of two consecutive triangles, as (x0, x1, y0, y1). @inline */
function positionPair(corner: usize): v128 {
  return interleaveLow(v128.load64_zero(load<usize>(corner)), v128.load64_zero(load<usize>(corner, TRIANGLE_BYTES)));
}

/** @inline */
function areaSign(triangle: usize): i32 {
  const corners = changetype<Triangle>(triangle);
  const area = doubleArea(corners.a, corners.b, corners.c);
  return i32(area > 0) - i32(area < 0);
}

/** Copies the triangle whether it survives or not, which is cheaper than a branch. @inline */
function keepIf(work: Workspace, count: i32, triangles: usize, survivors: i32, lane: i32): i32 {
  const base = changetype<usize>(work);
  v128.store(base + (count << 4), v128.load(triangles + lane * TRIANGLE_BYTES), SURVIVORS);
  store<u32>(base + (count << 2), load<u32>(base + (lane << 2), LANE_BOXES), SURVIVOR_BOXES);
  return count + ((survivors >> lane) & 1);
}

/** In memory, because V8 would work these out again in every step of the loop. */
@unmanaged
class Limits {
  /** The areas that survive lie outside these two. */
  keepAbove: v128 = i32x4.splat(0);
  keepBelow: v128 = i32x4.splat(0);
  firstBase: v128 = i32x4.splat(0);
  lastBase: v128 = i32x4.splat(0);
  firstX: v128 = i32x4.splat(0);
  firstY: v128 = i32x4.splat(0);
  lastX: v128 = i32x4.splat(0);
  lastY: v128 = i32x4.splat(0);
}

function prepareLimits(work: Workspace): Limits {
  const limits = changetype<Limits>(bufferOf(work, CULL_LIMITS));
  const info = work.info;
  // Edges and corners of polygons are what is left of those that were not culled.
  const cull = info.polygonMode === RasterPolygonMode.Fill ? info.cull : 0;
  limits.keepAbove = i32x4.splat(cull & CULL_CLOCKWISE ? i32.MAX_VALUE : 0);
  limits.keepBelow = i32x4.splat(cull & CULL_COUNTERCLOCKWISE ? i32.MIN_VALUE : 0);
  limits.firstBase = i32x4.splat(firstPixelBase(0, sampleReach(info.samples)));
  limits.lastBase = i32x4.splat(lastPixelBase(0, sampleReach(info.samples)));
  limits.firstX = i32x4.splat(work.snapshot.bounds(0));
  limits.firstY = i32x4.splat(work.snapshot.bounds(1));
  limits.lastX = i32x4.splat(work.snapshot.bounds(2));
  limits.lastY = i32x4.splat(work.snapshot.bounds(3));
  return limits;
}

/** @inline */
function pixelsFrom(bits: v128, base: v128): v128 {
  return i32x4.shr_s(i32x4.sub(bits, base), SUBPIXEL_BITS);
}

export function cullQueue(work: Workspace): void {
  const queue = bufferOf(work, QUEUE);
  const end = work.queueEnd;
  if (end === queue) return;
  // The padding has no area.
  const padding = v128.load32_splat(queue);
  for (let i = 0; i < 3; i++) v128.store(end + i * TRIANGLE_BYTES, padding);

  const limits = prepareLimits(work);
  let count = work.survivorCount;
  for (let at = queue; at < end; at += 4 * TRIANGLE_BYTES) {
    const next = at + 2 * TRIANGLE_BYTES;
    const a01 = positionPair(at);
    const a23 = positionPair(next);
    const b01 = positionPair(at + 4);
    const b23 = positionPair(next + 4);
    const c01 = positionPair(at + 8);
    const c23 = positionPair(next + 8);
    const x0 = lowHalves(a01, a23);
    const y0 = highHalves(a01, a23);
    const x1 = lowHalves(b01, b23);
    const y1 = highHalves(b01, b23);
    const x2 = lowHalves(c01, c23);
    const y2 = highHalves(c01, c23);
    const left = least(x0, x1, x2);
    const top = least(y0, y1, y2);
    const right = greatest(x0, x1, x2);
    const bottom = greatest(y0, y1, y2);

    let area = i32x4.sub(
      i32x4.mul(i32x4.sub(x1, x0), i32x4.sub(y2, y0)),
      i32x4.mul(i32x4.sub(x2, x0), i32x4.sub(y1, y0)),
    );
    const extents = v128.or(i32x4.sub(right, left), i32x4.sub(bottom, top));
    if (v128.any_true(i32x4.shr_u(extents, ctz(LARGE_EXTENT)))) {
      area = i32x4(areaSign(at), areaSign(at + TRIANGLE_BYTES), areaSign(next), areaSign(next + TRIANGLE_BYTES));
    }
    const facing = v128.or(i32x4.gt_s(area, limits.keepAbove), i32x4.lt_s(area, limits.keepBelow));
    if (!v128.any_true(facing)) continue;

    const firstX = i32x4.max_s(pixelsFrom(left, limits.firstBase), limits.firstX);
    const firstY = i32x4.max_s(pixelsFrom(top, limits.firstBase), limits.firstY);
    const lastX = i32x4.min_s(pixelsFrom(right, limits.lastBase), limits.lastX);
    const lastY = i32x4.min_s(pixelsFrom(bottom, limits.lastBase), limits.lastY);
    const empty = v128.or(i32x4.gt_s(firstX, lastX), i32x4.gt_s(firstY, lastY));
    const survivors = i32x4.bitmask(v128.andnot(facing, empty));

    const columns = i16x8.shr_u(v128.or(firstX, i32x4.shl(lastX, 16)), TILE_BITS);
    const rows = i16x8.shr_u(v128.or(firstY, i32x4.shl(lastY, 16)), TILE_BITS);
    v128.store(changetype<usize>(work), v128.or(columns, i16x8.shl(rows, 8)), LANE_BOXES);
    count = keepIf(work, count, at, survivors, 0);
    count = keepIf(work, count, at, survivors, 1);
    count = keepIf(work, count, at, survivors, 2);
    count = keepIf(work, count, at, survivors, 3);
  }
  work.survivorCount = count;
  work.queueEnd = queue;
  if (count >= BINS_TRIANGLES) binSurvivors(work);
}

/** @inline */
export function queueTriangle(work: Workspace, a: usize, b: usize, c: usize): void {
  const at = work.queueEnd;
  store<usize>(at, a);
  store<usize>(at, b, 4);
  store<usize>(at, c, 8);
  store<usize>(at, work.draw.material, 12);
  work.queueEnd = at + TRIANGLE_BYTES;
  if (work.queueEnd === bufferOf(work, QUEUE_END)) cullQueue(work);
}

/** Queues every triangle of the piece, for the instance whose shaded vertices are at `vertices`. */
export function queueTriangles(work: Workspace, vertices: usize): void {
  const stride = work.info.vertexBytes;
  const scale = i32x4.replace_lane(i32x4.splat(stride), 3, 0);
  const base = i32x4.replace_lane(
    i32x4.splat((vertices - work.cornerBase * stride) as i32),
    3,
    work.draw.material as i32,
  );
  let corners = bufferOf(work, CORNERS);
  let remaining = (work.primitiveCount * TRIANGLE_BYTES) as usize;
  while (remaining > 0) {
    const start = work.queueEnd;
    const end = start + min(remaining, bufferOf(work, QUEUE_END) - start);
    for (let at = start; at < end; at += TRIANGLE_BYTES) {
      v128.store(at, i32x4.add(i32x4.mul(v128.load(corners), scale), base));
      corners += 12;
    }
    remaining -= end - start;
    work.queueEnd = end;
    if (end === bufferOf(work, QUEUE_END)) cullQueue(work);
  }
}

/** A clear goes through the bins as a triangle without vertices, which keeps it in order with the draws. */
export function addClear(work: Workspace, draw: DrawRecord): void {
  cullQueue(work);
  const tiles = i32x4.shr_s(changetype<Clear>(draw.pushConstants).bounds, TILE_BITS);
  const halves = i16x8.narrow_i32x4_u(tiles, tiles);
  const count = work.survivorCount++;
  v128.store(bufferOf(work, SURVIVORS) + count * TRIANGLE_BYTES, i32x4(0, 0, 0, draw.address as i32));
  store<u32>(
    bufferOf(work, SURVIVOR_BOXES) + (count << 2),
    i32x4.extract_lane(i8x16.narrow_i16x8_u(halves, halves), 0),
  );
  if (work.survivorCount >= BINS_TRIANGLES) binSurvivors(work);
}
