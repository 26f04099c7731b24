// The depth test of a wholly covered block, for the common case that all its samples pass or all fail.
import { BLOCK_SIZE, QUAD_BYTES, QUAD_ROW_BYTES, SAMPLE_STRIDE } from '../../generated/raster';
import { depthAddress } from './depth';
import { depthOfRow, depthToSample, firstX, firstY } from './quad';
import { DEPTH_X, FIRST } from './setup';
import { BLOCK_TERMS, bufferOf, Tile } from './tile';

export const enum Verdict {
  AllPass,
  AllFail,
  /** Nothing has been written, and the block must be scanned. */
  Unknown,
}

const SIDE_BYTES = (BLOCK_SIZE / 2) * QUAD_BYTES;
// A quad's depths are the sum of a vector for its row, one for its column and, last, one for the sample.
const ROWS: usize = BLOCK_TERMS;
const COLUMNS: usize = ROWS + SIDE_BYTES;
const SAMPLES: usize = COLUMNS + SIDE_BYTES;

/** @inline */
function depthAt(tile: Tile, row: v128, column: i32, sample: v128, multisampled: bool): v128 {
  const centre = f32x4.add(row, v128.load(changetype<usize>(tile) + column * QUAD_BYTES, COLUMNS));
  return multisampled ? f32x4.add(centre, sample) : centre;
}

/** @inline */
function excessAt(tile: Tile, depths: usize, row: v128, column: i32, sample: v128, multisampled: bool): v128 {
  return i32x4.sub(depthAt(tile, row, column, sample, multisampled), v128.load(depths + column * QUAD_BYTES));
}

function writeTerms(tile: Tile, setup: usize): void {
  let x = firstX(tile, setup);
  let y = firstY(tile, setup);
  for (let at = changetype<usize>(tile); at < changetype<usize>(tile) + SIDE_BYTES; at += QUAD_BYTES) {
    v128.store(at, depthOfRow(setup, y), ROWS);
    v128.store(at, f32x4.mul(v128.load32_splat(setup, DEPTH_X), x), COLUMNS);
    x = f32x4.add(x, f32x4.splat(2));
    y = f32x4.add(y, f32x4.splat(2));
  }
  const samples = bufferOf(tile, SAMPLES);
  v128.store(samples, depthToSample(setup, -1, -3));
  v128.store(samples, depthToSample(setup, 3, -1), 16);
  v128.store(samples, f32x4.neg(v128.load(samples, 16)), 32);
  v128.store(samples, f32x4.neg(v128.load(samples)), 48);
}

/** Rounding never reverses an order, so the extreme depths are in the corners. @inline */
function needsClamping(tile: Tile, sample: v128, multisampled: bool): bool {
  const low = v128.load32_splat(tile.snapshot.lowestDepthAddress);
  let furthest = i32x4.splat(0);
  for (let corner = 0; corner < 4; corner++) {
    const row = v128.load(bufferOf(tile, ROWS) + (corner >> 1) * (SIDE_BYTES - QUAD_BYTES));
    const depth = depthAt(tile, row, (corner & 1) * (BLOCK_SIZE / 2 - 1), sample, multisampled);
    furthest = i32x4.max_u(furthest, i32x4.sub(depth, low));
  }
  return v128.any_true(i32x4.gt_u(furthest, i32x4.sub(v128.load32_splat(tile.snapshot.highestDepthAddress), low)));
}

/** @inline */
function judge(tile: Tile, first: usize, multisampled: bool): Verdict {
  let lowest = i32x4.splat(i32.MAX_VALUE);
  let highest = i32x4.splat(i32.MIN_VALUE);
  const samples = multisampled ? 4 : 1;
  for (let index = 0; index < samples; index++) {
    const sample = v128.load(bufferOf(tile, SAMPLES) + 16 * index);
    if (needsClamping(tile, sample, multisampled)) return Verdict.Unknown;
    let depths = first + index * SAMPLE_STRIDE;
    for (let at = bufferOf(tile, ROWS); at < bufferOf(tile, COLUMNS); at += QUAD_BYTES) {
      const row = v128.load(at);
      for (let column = 0; column < BLOCK_SIZE / 2; column += 4) {
        const a = excessAt(tile, depths, row, column, sample, multisampled);
        const b = excessAt(tile, depths, row, column + 1, sample, multisampled);
        const c = excessAt(tile, depths, row, column + 2, sample, multisampled);
        const d = excessAt(tile, depths, row, column + 3, sample, multisampled);
        lowest = i32x4.min_s(lowest, i32x4.min_s(i32x4.min_s(a, b), i32x4.min_s(c, d)));
        highest = i32x4.max_s(highest, i32x4.max_s(i32x4.max_s(a, b), i32x4.max_s(c, d)));
      }
      depths += QUAD_ROW_BYTES;
    }
  }
  // Every comparison gives one answer for all excesses of one sign.
  if (!i32x4.all_true(i32x4.eq(signOf(lowest), signOf(highest)))) return Verdict.Unknown;
  const shifted = i32x4.add(lowest, v128.load32_splat(tile.info.depthBaseAddress));
  const passed = i32x4.bitmask(i32x4.lt_s(shifted, v128.load32_splat(tile.info.depthLimitAddress)));
  return passed === 15 ? Verdict.AllPass : passed === 0 ? Verdict.AllFail : Verdict.Unknown;
}

/** @inline */
function signOf(values: v128): v128 {
  return i32x4.min_s(i32x4.max_s(values, i32x4.splat(-1)), i32x4.splat(1));
}

/** @inline */
function write(tile: Tile, first: usize, multisampled: bool): void {
  const samples = multisampled ? 4 : 1;
  for (let index = 0; index < samples; index++) {
    const sample = v128.load(bufferOf(tile, SAMPLES) + 16 * index);
    let depths = first + index * SAMPLE_STRIDE;
    for (let at = bufferOf(tile, ROWS); at < bufferOf(tile, COLUMNS); at += QUAD_BYTES) {
      const row = v128.load(at);
      for (let column = 0; column < BLOCK_SIZE / 2; column += 4) {
        const quads = depths + column * QUAD_BYTES;
        v128.store(quads, depthAt(tile, row, column, sample, multisampled));
        v128.store(quads, depthAt(tile, row, column + 1, sample, multisampled), QUAD_BYTES);
        v128.store(quads, depthAt(tile, row, column + 2, sample, multisampled), 2 * QUAD_BYTES);
        v128.store(quads, depthAt(tile, row, column + 3, sample, multisampled), 3 * QUAD_BYTES);
      }
      depths += QUAD_ROW_BYTES;
    }
  }
}

/** `setup` is aimed at the block. */
export function testBlockDepth(tile: Tile, setup: usize): Verdict {
  const info = tile.info;
  if (info.depthIsUnorm16) return Verdict.Unknown;
  const first = depthAddress(tile, load<u32>(setup, FIRST));
  writeTerms(tile, setup);
  const verdict = info.samples === 1 ? judge(tile, first, false) : judge(tile, first, true);
  if (verdict !== Verdict.AllPass || !info.scanWritesDepth) return verdict;
  if (info.samples === 1) write(tile, first, false);
  else write(tile, first, true);
  return verdict;
}
