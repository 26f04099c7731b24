// Hands a run's fragments to the generated kernels.
import {
  BLOCK_SIZE,
  DrawRecord,
  FRAGMENT_PIXEL_SHIFT,
  FRAGMENT_QUAD_SHIFT,
  FRAGMENT_TRIANGLE_SHIFT,
  MAX_FRAGMENT_LANES,
  RasterFunction,
  Shading,
} from '../../generated/raster';
import { programEntry } from '../../runtime/programs';
import { infoOf, snapshotOf, Triangle } from '../window';
import { writePlanes } from './planes';
import {
  BLOCK_QUADS,
  bufferOf,
  COVERAGE,
  FRAME,
  NEXT_COLUMN,
  NEXT_ROW,
  PIXEL_TABLE,
  PIXELS,
  PLANES,
  Run,
  TILE_QUADS,
  Tile,
} from './tile';

/** @inline */
function materialOf(run: Run): DrawRecord {
  return changetype<Triangle>(run.triangles).material;
}

export function writePixelTable(tile: Tile): void {
  const table = bufferOf(tile, PIXEL_TABLE);
  v128.store(table, i32x4.splat(0));
  for (let coverage = 1; coverage < 16; coverage++) {
    const others = coverage & (coverage - 1);
    const rest = i32x4.add(v128.load(table + (others << 4)), i32x4.splat(others));
    const first = ctz(coverage) << FRAGMENT_PIXEL_SHIFT;
    const pixels = i32x4.replace_lane(v128.shuffle<i32>(rest, rest, 0, 0, 1, 2), 0, first);
    v128.store(table + (coverage << 4), i32x4.sub(pixels, i32x4.splat(coverage)));
  }
}

/** Lists the covered pixels, and pads them with the last, which is harmless to shade twice. Gives their end. */
export function splitQuads(tile: Tile, start: usize, end: usize): usize {
  let out = bufferOf(tile, PIXELS);
  let at = start;
  do {
    const coverage = load<u8>(at) as u32;
    v128.store(
      out,
      i32x4.add(v128.load32_splat(at), v128.load(changetype<usize>(tile) + (coverage << 4), PIXEL_TABLE)),
    );
    out += popcnt(coverage) << 2;
    at += 4;
  } while (at !== end);
  const last = v128.load32_splat(out - 4);
  for (let padding = 0; padding < 4 * MAX_FRAGMENT_LANES; padding += 16) v128.store(out + padding, last);
  return out;
}

/** Gives the new end of the list. */
export function listQuadsOfBlock(block: u32, end: usize): usize {
  let quads = i32x4.add(i32x4.splat(block), i32x4(0, NEXT_COLUMN, 2 * NEXT_COLUMN, 3 * NEXT_COLUMN));
  const newEnd = end + BLOCK_SIZE * BLOCK_SIZE;
  for (let at = end; at < newEnd; at += 32) {
    v128.store(at, quads);
    v128.store(at, i32x4.add(quads, i32x4.splat(4 * NEXT_COLUMN)), 16);
    quads = i32x4.add(quads, i32x4.splat(NEXT_ROW));
  }
  return newEnd;
}

function callKernel(tile: Tile, run: Run, kernel: RasterFunction, start: usize, end: usize, arePixels: bool): void {
  const material = materialOf(run);
  const entry = programEntry(snapshotOf(material).program, kernel);
  const frame = bufferOf(tile, FRAME);
  tile.samplesPassed += call_indirect<u32>(
    entry,
    material.address,
    frame,
    start,
    end,
    bufferOf(tile, PLANES),
    i32(arePixels),
  );
}

/** The two quads of a gang read their destinations together. Gives the first quad that shares a sample with its partner. */
export function findOverlap(start: usize, end: usize): usize {
  for (let at = start; at < end; at += 32) {
    const firsts = v128.shuffle<i32>(v128.load(at), v128.load(at, 16), 0, 2, 4, 6);
    const seconds = v128.shuffle<i32>(v128.load(at), v128.load(at, 16), 1, 3, 5, 7);
    const moved = i32x4.shr_u(i32x4.shl(v128.xor(firsts, seconds), 32 - FRAGMENT_TRIANGLE_SHIFT), 32 - ctz(TILE_QUADS));
    const shared = i32x4.shl(v128.and(firsts, seconds), 32 - FRAGMENT_QUAD_SHIFT);
    const overlaps = i32x4.bitmask(v128.andnot(i32x4.eq(moved, i32x4.splat(0)), i32x4.eq(shared, i32x4.splat(0))));
    if (overlaps !== 0) return min(end, at + 8 * ctz(overlaps) + 4);
  }
  return end;
}

/** `triangles` has a bit for each that the quads come from. `samples` is how many they cover, if the run was deferred. */
export function shadeQuads(tile: Tile, run: Run, start: usize, end: usize, triangles: u64, samples: u32): void {
  const snapshot = snapshotOf(materialOf(run));
  writePlanes(tile, snapshot, run, triangles);
  if (samples * 16 < ((end - start) as u32) * infoOf(snapshot).packingThreshold) {
    callKernel(tile, run, RasterFunction.Quads, bufferOf(tile, PIXELS), splitQuads(tile, start, end), true);
    return;
  }
  const mayOverlap = infoOf(snapshot).shading === Shading.Immediate;
  let from = start;
  while (from < end) {
    const to = mayOverlap ? findOverlap(from, end) : end;
    const following = load<u32>(to);
    store<u32>(to, load<u32>(to - 4) & ~COVERAGE);
    callKernel(tile, run, RasterFunction.Quads, from, to, false);
    store<u32>(to, following);
    from = to;
  }
}

export function shadeBlocks(tile: Tile, run: Run, end: usize): void {
  const snapshot = snapshotOf(materialOf(run));
  const triangle = (1 as u64) << (load<u32>(run.start) >> FRAGMENT_TRIANGLE_SHIFT);
  if (infoOf(snapshot).hasBlockKernel) {
    writePlanes(tile, snapshot, run, triangle);
    callKernel(tile, run, RasterFunction.Blocks, run.start, end, false);
    return;
  }
  const quads = bufferOf(tile, BLOCK_QUADS);
  let quadsEnd = quads;
  for (let at = run.start; at < end; at += 4) quadsEnd = listQuadsOfBlock(load<u32>(at), quadsEnd);
  shadeQuads(tile, run, quads, quadsEnd, triangle, (quadsEnd - quads) as u32);
}

/** Shades all of a run, in order. */
export function shadeRun(tile: Tile, run: Run): void {
  if (run.areBlocks) {
    shadeBlocks(tile, run, run.end);
    return;
  }
  const fromFirst = u64.MAX_VALUE << (load<u32>(run.start) >> FRAGMENT_TRIANGLE_SHIFT);
  const upToLast = u64.MAX_VALUE >> (63 - (load<u32>(run.end - 4) >> FRAGMENT_TRIANGLE_SHIFT));
  shadeQuads(tile, run, run.start, run.end, fromFirst & upToLast, 0);
}
