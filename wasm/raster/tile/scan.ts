// Finds the coverage of each setup, tests depth, and lists the quads that have anything left.
//
// It works in stamps of 2x2 quads. Most tiny triangles fit in one. Any other box is cut into patches of 4x4 stamps, and
// a few vector operations find the stamps of a patch that the triangle may touch.
import { QUAD_BYTES, QUAD_ROW_BYTES, ScanDepth } from '../../generated/raster';
import { depthAddress, depthModeOf, testDepth } from './depth';
import { anyOutside, edgeOverQuad, firstX, firstY, outsideBounds, stepX, stepY } from './quad';
import { scanSamples } from './scan-samples';
import { DEPTH, DEPTH_X, DEPTH_Y, EDGE, EDGE_X, EDGE_Y, END, FIRST, SETUP_STRIDE, WIDTH } from './setup';
import { constantsOf, NEXT_COLUMN, NEXT_ROW, PATCH, STAMP_TABLE, Tile } from './tile';

const PATCH_QUADS = 8;
/** Tables have a word for each stamp of a patch, row by row. */
const TABLE_BYTES = 64;
// From a patch's first stamp to each: in fragments, and in pixels.
const STAMP_STEPS: usize = STAMP_TABLE;
const STAMP_X: usize = STAMP_STEPS + TABLE_BYTES;
const STAMP_Y: usize = STAMP_X + TABLE_BYTES;
// PATCH starts with a table per edge: its greatest value in each stamp. Then come vectors: for each edge the way from
// that value to the stamp's first quad, x and y at the patch's first quad, and the edges' steps.
const TO_QUADS: usize = PATCH + 3 * TABLE_BYTES;
const ORIGIN: usize = TO_QUADS + 48;
const STEPS: usize = ORIGIN + 32;

export function writeStampTable(tile: Tile): void {
  for (let row = 0; row < 4; row++) {
    const at = changetype<usize>(tile) + 16 * row;
    const across = i32x4(0, 2 * NEXT_COLUMN, 4 * NEXT_COLUMN, 6 * NEXT_COLUMN);
    v128.store(at, i32x4.add(across, i32x4.splat(2 * NEXT_ROW * row)), STAMP_STEPS);
    v128.store(at, f32x4(0, 4, 8, 12), STAMP_X);
    v128.store(at, f32x4.splat((row << 2) as f32), STAMP_Y);
  }
}

/**
 * The quad that is `right` and `down` quads from `corner`, whose depths are at `address`. Its fragment is written in any
 * case, which is cheaper than a branch. Gives the new end of the list. @inline
 */
function scanQuad(
  tile: Tile,
  mode: ScanDepth,
  out: usize,
  corner: u32,
  address: usize,
  right: i32,
  down: i32,
  depth: v128,
  outside: v128,
): usize {
  const fragment = corner + right * NEXT_COLUMN + down * NEXT_ROW;
  const excluded =
    mode === ScanDepth.General && tile.ragged ? v128.or(outside, outsideBounds(tile, fragment)) : outside;
  const offset = right * QUAD_BYTES + down * QUAD_ROW_BYTES;
  const coverage = i32x4.bitmask(testDepth(tile, mode, address, offset, depth, excluded));
  store<u32>(out, fragment + coverage);
  return out + (((coverage + 15) >>> 4) << 2);
}

/** Edge `index >> 1`'s step to the next quad across if `index` is even, and down if it is odd. @inline */
function stepOf(tile: Tile, index: i32): v128 {
  return v128.load(changetype<usize>(tile) + 16 * index, STEPS);
}

/** Spreads an edge's steps for `stepOf`, and gives how the edge function changes over a quad. @inline */
function spreadSteps(tile: Tile, index: i32, across: v128, down: v128): v128 {
  v128.store(changetype<usize>(tile) + 32 * index, across, STEPS);
  v128.store(changetype<usize>(tile) + 32 * index, down, STEPS + 16);
  return edgeOverQuad(tile, across, down);
}

/** @inline */
function edgeAtOnlyStamp(tile: Tile, setup: usize, index: i32): v128 {
  const edge = setup + SETUP_STRIDE * index;
  return i32x4.add(v128.load32_splat(edge, EDGE), spreadSteps(tile, index, stepX(edge), stepY(edge)));
}

/** The edge functions `a`, `b` and `c`, and `x` and `y`, are those of the stamp's first quad. @inline */
function scanStamp(
  tile: Tile,
  mode: ScanDepth,
  setup: usize,
  start: usize,
  corner: u32,
  a: v128,
  b: v128,
  c: v128,
  x: v128,
  y: v128,
): usize {
  const address = depthAddress(tile, corner);
  const two = constantsOf(tile).two;
  const slopeX = v128.load32_splat(setup, DEPTH_X);
  const slopeY = v128.load32_splat(setup, DEPTH_Y);
  const depth = v128.load32_splat(setup, DEPTH);
  const left = f32x4.mul(slopeX, x);
  const upper = f32x4.add(depth, f32x4.mul(slopeY, y));
  let out = scanQuad(tile, mode, start, corner, address, 0, 0, f32x4.add(upper, left), anyOutside(a, b, c));

  const acrossA = stepOf(tile, 0);
  const acrossB = stepOf(tile, 2);
  const acrossC = stepOf(tile, 4);
  const right = f32x4.mul(slopeX, f32x4.add(x, two));
  const topRight = anyOutside(i32x4.add(a, acrossA), i32x4.add(b, acrossB), i32x4.add(c, acrossC));
  out = scanQuad(tile, mode, out, corner, address, 1, 0, f32x4.add(upper, right), topRight);

  const belowA = i32x4.add(a, stepOf(tile, 1));
  const belowB = i32x4.add(b, stepOf(tile, 3));
  const belowC = i32x4.add(c, stepOf(tile, 5));
  const lower = f32x4.add(depth, f32x4.mul(slopeY, f32x4.add(y, two)));
  out = scanQuad(tile, mode, out, corner, address, 0, 1, f32x4.add(lower, left), anyOutside(belowA, belowB, belowC));
  const bottomRight = anyOutside(i32x4.add(belowA, acrossA), i32x4.add(belowB, acrossB), i32x4.add(belowC, acrossC));
  return scanQuad(tile, mode, out, corner, address, 1, 1, f32x4.add(lower, right), bottomRight);
}

/** For the patch that is `column` and `row` quads into the box. Gives a byte per stamp, negative if that is outside. @inline */
function tabulateEdge(tile: Tile, setup: usize, index: i32, column: i32, row: i32): v128 {
  const edge = setup + SETUP_STRIDE * index;
  const across = stepX(edge);
  const down = stepY(edge);
  const rise = i32x4.add(i32x4.max_s(across, i32x4.splat(0)), i32x4.max_s(down, i32x4.splat(0)));
  const reach = i32x4.add(rise, i32x4.shr_s(rise, 1));
  const table = changetype<usize>(tile) + TABLE_BYTES * index;
  v128.store(changetype<usize>(tile) + 16 * index, i32x4.sub(spreadSteps(tile, index, across, down), reach), TO_QUADS);
  const first = load<i32>(edge, EDGE) + load<i32>(edge, EDGE_X) * column + load<i32>(edge, EDGE_Y) * row;
  const nextRow = i32x4.add(down, down);
  const row0 = i32x4.add(i32x4.add(i32x4.splat(first), reach), i32x4.mul(across, constantsOf(tile).stampColumns));
  const row1 = i32x4.add(row0, nextRow);
  const row2 = i32x4.add(row1, nextRow);
  const row3 = i32x4.add(row2, nextRow);
  v128.store(table, row0, PATCH);
  v128.store(table, row1, PATCH + 16);
  v128.store(table, row2, PATCH + 32);
  v128.store(table, row3, PATCH + 48);
  return i8x16.narrow_i16x8_s(i16x8.narrow_i32x4_s(row0, row1), i16x8.narrow_i32x4_s(row2, row3));
}

/** @inline */
function edgeAtStamp(tile: Tile, stamp: usize, index: i32): v128 {
  const toQuad = v128.load(changetype<usize>(tile) + 16 * index, TO_QUADS);
  return i32x4.add(v128.load32_splat(stamp + TABLE_BYTES * index, PATCH), toQuad);
}

/** `columns` and `rows` are the quads that are left of the box from the patch on. @inline */
function scanPatch(tile: Tile, mode: ScanDepth, setup: usize, column: i32, row: i32, columns: i32, rows: i32): void {
  const outsideA = i8x16.bitmask(tabulateEdge(tile, setup, 0, column, row));
  const outsideB = i8x16.bitmask(tabulateEdge(tile, setup, 1, column, row));
  const outside = outsideA | outsideB | i8x16.bitmask(tabulateEdge(tile, setup, 2, column, row));
  const inBox = (((1 << (min(columns, PATCH_QUADS) >> 1)) - 1) * 0x1111) & ((1 << (min(rows, PATCH_QUADS) << 1)) - 1);
  let left = inBox & ~outside;
  if (left === 0) return;
  const base = changetype<usize>(tile);
  v128.store(base, f32x4.add(firstX(tile, setup), f32x4.splat((column << 1) as f32)), ORIGIN);
  v128.store(base, f32x4.add(firstY(tile, setup), f32x4.splat((row << 1) as f32)), ORIGIN + 16);
  const first = load<u32>(setup, FIRST) + column * NEXT_COLUMN + row * NEXT_ROW;
  let out = tile.run.end;
  do {
    const stamp = base + (ctz(left) << 2);
    const x = f32x4.add(v128.load(base, ORIGIN), v128.load32_splat(stamp, STAMP_X));
    const y = f32x4.add(v128.load(base, ORIGIN + 16), v128.load32_splat(stamp, STAMP_Y));
    const corner = first + load<u32>(stamp, STAMP_STEPS);
    const a = edgeAtStamp(tile, stamp, 0);
    out = scanStamp(tile, mode, setup, out, corner, a, edgeAtStamp(tile, stamp, 1), edgeAtStamp(tile, stamp, 2), x, y);
    left &= left - 1;
  } while (left !== 0);
  tile.run.end = out;
}

/** `mode` is a constant. @inline */
function scanSetups(tile: Tile, first: usize, end: usize, mode: ScanDepth): void {
  for (let setup = first; setup < end; setup += 4) {
    const corner = load<u32>(setup, FIRST);
    const columns = (load<u32>(setup, WIDTH) >> ctz(NEXT_COLUMN)) as i32;
    const rows = ((load<u32>(setup, END) - corner) >> ctz(NEXT_ROW)) as i32;
    if (columns + rows === 4) {
      const a = edgeAtOnlyStamp(tile, setup, 0);
      const b = edgeAtOnlyStamp(tile, setup, 1);
      const c = edgeAtOnlyStamp(tile, setup, 2);
      const run = tile.run;
      run.end = scanStamp(tile, mode, setup, run.end, corner, a, b, c, firstX(tile, setup), firstY(tile, setup));
      continue;
    }
    for (let row = 0; row < rows; row += PATCH_QUADS) {
      for (let column = 0; column < columns; column += PATCH_QUADS) {
        scanPatch(tile, mode, setup, column, row, columns - column, rows - row);
      }
    }
  }
}

export function scanWithoutDepth(tile: Tile, first: usize, end: usize): void {
  scanSetups(tile, first, end, ScanDepth.None);
}

export function scanLess(tile: Tile, first: usize, end: usize): void {
  scanSetups(tile, first, end, ScanDepth.Less);
}

export function scanLessEqual(tile: Tile, first: usize, end: usize): void {
  scanSetups(tile, first, end, ScanDepth.LessEqual);
}

export function scanGeneral(tile: Tile, first: usize, end: usize): void {
  scanSetups(tile, first, end, ScanDepth.General);
}

/** Adds the setups from the address `first` up to `end`, of which there is at least one, to the tile's run. */
export function scan(tile: Tile, first: usize, end: usize): void {
  const mode = depthModeOf(tile);
  if (tile.info.samples > 1) scanSamples(tile, first, end);
  else if (mode === ScanDepth.Less) scanLess(tile, first, end);
  else if (mode === ScanDepth.None) scanWithoutDepth(tile, first, end);
  else if (mode === ScanDepth.LessEqual) scanLessEqual(tile, first, end);
  else scanGeneral(tile, first, end);
}
