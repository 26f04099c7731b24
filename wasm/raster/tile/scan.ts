// Walks each setup's box 2x2 quads at a time, finds their coverage, tests depth, and lists those with anything left.
// It writes every quad's fragment and steps past it only if it has samples, which is cheaper than a branch.
import { QUAD_BYTES, QUAD_ROW_BYTES, ScanDepth } from '../../generated/raster';
import { depthAddress, depthModeOf, testDepth } from './depth';
import {
  anyOutside,
  depthOfRow,
  edgeAtFirstQuad,
  firstX,
  firstY,
  outsideAll,
  outsideBounds,
  stepX,
  stepY,
} from './quad';
import { scanSamples } from './scan-samples';
import { DEPTH_X, END, FIRST, SETUP_STRIDE, WIDTH } from './setup';
import { constantsOf, NEXT_COLUMN, NEXT_ROW, Tile } from './tile';

/** In a box as wide as this, empty places are common and regular enough to be worth a branch. */
const SPARSE_WIDTH = 8 * NEXT_COLUMN;

/** The quad that is `right` and `down` quads from `corner`, whose depths are at `address`. Gives the new end of the list. @inline */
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
  const coverage = i32x4.bitmask(
    testDepth(tile, mode, address, right * QUAD_BYTES + down * QUAD_ROW_BYTES, depth, excluded),
  );
  store<u32>(out, fragment + coverage);
  return out + (((coverage + 15) >>> 4) << 2);
}

/** `mode` is a constant. @inline */
function scanSetups(tile: Tile, first: usize, end: usize, mode: ScanDepth): void {
  const two = constantsOf(tile).two;
  let out = tile.run.end;
  let setup = first;
  do {
    const acrossA = stepX(setup);
    const downA = stepY(setup);
    const acrossB = stepX(setup + SETUP_STRIDE);
    const downB = stepY(setup + SETUP_STRIDE);
    const acrossC = stepX(setup + 2 * SETUP_STRIDE);
    const downC = stepY(setup + 2 * SETUP_STRIDE);
    let rowA = edgeAtFirstQuad(tile, setup, acrossA, downA);
    let rowB = edgeAtFirstQuad(tile, setup + SETUP_STRIDE, acrossB, downB);
    let rowC = edgeAtFirstQuad(tile, setup + 2 * SETUP_STRIDE, acrossC, downC);
    let y = firstY(tile, setup);
    let row = load<u32>(setup, FIRST);
    const skipped = load<i32>(setup, WIDTH) >= SPARSE_WIDTH ? 15 : -1;
    do {
      const upper = depthOfRow(setup, y);
      y = f32x4.add(y, two);
      const lower = depthOfRow(setup, y);
      const rowEnd = row + load<u32>(setup, WIDTH);
      let corner = row;
      let a = rowA;
      let b = rowB;
      let c = rowC;
      let x = firstX(tile, setup);
      do {
        const topLeft = anyOutside(a, b, c);
        const bottomLeft = anyOutside(i32x4.add(a, downA), i32x4.add(b, downB), i32x4.add(c, downC));
        a = i32x4.add(a, acrossA);
        b = i32x4.add(b, acrossB);
        c = i32x4.add(c, acrossC);
        const topRight = anyOutside(a, b, c);
        const bottomRight = anyOutside(i32x4.add(a, downA), i32x4.add(b, downB), i32x4.add(c, downC));
        const nextX = f32x4.add(x, two);
        if (outsideAll(topLeft, topRight, bottomLeft, bottomRight) !== skipped) {
          const address = depthAddress(tile, corner);
          const left = f32x4.mul(v128.load32_splat(setup, DEPTH_X), x);
          const right = f32x4.mul(v128.load32_splat(setup, DEPTH_X), nextX);
          out = scanQuad(tile, mode, out, corner, address, 0, 0, f32x4.add(upper, left), topLeft);
          out = scanQuad(tile, mode, out, corner, address, 0, 1, f32x4.add(lower, left), bottomLeft);
          out = scanQuad(tile, mode, out, corner, address, 1, 0, f32x4.add(upper, right), topRight);
          out = scanQuad(tile, mode, out, corner, address, 1, 1, f32x4.add(lower, right), bottomRight);
        }
        a = i32x4.add(a, acrossA);
        b = i32x4.add(b, acrossB);
        c = i32x4.add(c, acrossC);
        x = f32x4.add(nextX, two);
        corner += 2 * NEXT_COLUMN;
      } while (corner !== rowEnd);
      rowA = i32x4.add(i32x4.add(rowA, downA), downA);
      rowB = i32x4.add(i32x4.add(rowB, downB), downB);
      rowC = i32x4.add(i32x4.add(rowC, downC), downC);
      y = f32x4.add(y, two);
      row += 2 * NEXT_ROW;
    } while (row !== load<u32>(setup, END));
    setup += 4;
  } while (setup < end);
  tile.run.end = out;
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
