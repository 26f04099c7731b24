// The scan with four samples a pixel, a quad at a time. The samples are (-1, -3), (3, -1), (-3, 1) and (1, 3) eighths of a
// pixel from its centre: the last two mirror the first two, so two offsets of each function reach all four.
import { SAMPLE_STRIDE, ScanDepth } from '../../generated/raster';
import { depthAddress, depthModeOf, testDepth } from './depth';
import {
  anyOutside,
  depthOfRow,
  depthToSample,
  edgeAtFirstQuad,
  firstX,
  firstY,
  outsideBounds,
  stepX,
  stepY,
} from './quad';
import { DEPTH_X, END, FIRST, QUAD_STEP_BITS, SETUP_STRIDE, WIDTH } from './setup';
import { bufferOf, COVERAGE, constantsOf, NEXT_COLUMN, NEXT_ROW, SAMPLE_OFFSETS, Tile } from './tile';

/** @inline */
function storeEdgeOffsets(tile: Tile, setup: usize, edge: i32): void {
  const x = i32x4.shr_s(stepX(setup + SETUP_STRIDE * edge), QUAD_STEP_BITS);
  const y = i32x4.shr_s(stepY(setup + SETUP_STRIDE * edge), QUAD_STEP_BITS);
  v128.store(bufferOf(tile, SAMPLE_OFFSETS) + 32 * edge, i32x4.sub(i32x4.sub(y, x), i32x4.shl(y, 2)));
  v128.store(bufferOf(tile, SAMPLE_OFFSETS) + 32 * edge, i32x4.sub(i32x4.shl(x, 2), i32x4.add(x, y)), 16);
}

/** @inline */
function offsetOf(tile: Tile, pair: i32, sample: i32): v128 {
  return v128.load(changetype<usize>(tile) + 32 * pair + 16 * sample, SAMPLE_OFFSETS);
}

/** @inline */
function edgeAt(tile: Tile, edge: i32, centre: v128, sample: i32): v128 {
  return sample < 2
    ? i32x4.add(centre, offsetOf(tile, edge, sample))
    : i32x4.sub(centre, offsetOf(tile, edge, 3 - sample));
}

/** @inline */
function outsideAt(tile: Tile, a: v128, b: v128, c: v128, sample: i32): v128 {
  return anyOutside(edgeAt(tile, 0, a, sample), edgeAt(tile, 1, b, sample), edgeAt(tile, 2, c, sample));
}

/** @inline */
function testSample(tile: Tile, mode: ScanDepth, fragment: u32, sample: i32, centre: v128, outside: v128): v128 {
  const depth =
    sample < 2 ? f32x4.add(centre, offsetOf(tile, 3, sample)) : f32x4.sub(centre, offsetOf(tile, 3, 3 - sample));
  const excluded =
    mode === ScanDepth.General && tile.ragged ? v128.or(outside, outsideBounds(tile, fragment)) : outside;
  return testDepth(tile, mode, depthAddress(tile, fragment), sample * SAMPLE_STRIDE, depth, excluded);
}

/** `mode` is a constant. @inline */
function scanSetup(tile: Tile, setup: usize, mode: ScanDepth): void {
  storeEdgeOffsets(tile, setup, 0);
  storeEdgeOffsets(tile, setup, 1);
  storeEdgeOffsets(tile, setup, 2);
  v128.store(bufferOf(tile, SAMPLE_OFFSETS), depthToSample(setup, -1, -3), 96);
  v128.store(bufferOf(tile, SAMPLE_OFFSETS), depthToSample(setup, 3, -1), 112);
  const acrossA = stepX(setup);
  const acrossB = stepX(setup + SETUP_STRIDE);
  const acrossC = stepX(setup + 2 * SETUP_STRIDE);
  let rowA = edgeAtFirstQuad(tile, setup);
  let rowB = edgeAtFirstQuad(tile, setup + SETUP_STRIDE);
  let rowC = edgeAtFirstQuad(tile, setup + 2 * SETUP_STRIDE);
  const two = constantsOf(tile).two;
  let y = firstY(tile, setup);
  let out = tile.run.end;
  let row = load<u32>(setup, FIRST);
  do {
    const rowDepth = depthOfRow(setup, y);
    const rowEnd = row + load<u32>(setup, WIDTH);
    let fragment = row;
    let a = rowA;
    let b = rowB;
    let c = rowC;
    let x = firstX(tile, setup);
    do {
      const outside0 = outsideAt(tile, a, b, c, 0);
      const outside3 = outsideAt(tile, a, b, c, 3);
      const outside1 = outsideAt(tile, a, b, c, 1);
      const outside2 = outsideAt(tile, a, b, c, 2);
      if (i32x4.bitmask(v128.and(v128.and(outside0, outside1), v128.and(outside2, outside3))) !== 15) {
        const depth = f32x4.add(rowDepth, f32x4.mul(v128.load32_splat(setup, DEPTH_X), x));
        const passed0 = testSample(tile, mode, fragment, 0, depth, outside0);
        const first = i16x8.narrow_i32x4_s(passed0, testSample(tile, mode, fragment, 1, depth, outside1));
        const passed2 = testSample(tile, mode, fragment, 2, depth, outside2);
        const second = i16x8.narrow_i32x4_s(passed2, testSample(tile, mode, fragment, 3, depth, outside3));
        const coverage = i8x16.bitmask(i8x16.narrow_i16x8_s(first, second));
        store<u32>(out, fragment + coverage);
        out += ((coverage + COVERAGE) >>> 16) << 2;
      }
      a = i32x4.add(a, acrossA);
      b = i32x4.add(b, acrossB);
      c = i32x4.add(c, acrossC);
      x = f32x4.add(x, two);
      fragment += NEXT_COLUMN;
    } while (fragment !== rowEnd);
    rowA = i32x4.add(rowA, stepY(setup));
    rowB = i32x4.add(rowB, stepY(setup + SETUP_STRIDE));
    rowC = i32x4.add(rowC, stepY(setup + 2 * SETUP_STRIDE));
    y = f32x4.add(y, two);
    row += NEXT_ROW;
  } while (row !== load<u32>(setup, END));
  tile.run.end = out;
}

export function scanSamples(tile: Tile, first: usize, end: usize): void {
  const mode = depthModeOf(tile);
  for (let setup = first; setup < end; setup += 4) {
    if (mode === ScanDepth.Less) scanSetup(tile, setup, ScanDepth.Less);
    else if (mode === ScanDepth.LessEqual) scanSetup(tile, setup, ScanDepth.LessEqual);
    else scanSetup(tile, setup, ScanDepth.General);
  }
}
