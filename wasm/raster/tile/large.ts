// Scans a large triangle block by block. Its edge functions need 64 bits, but an edge that crosses a block fits in 32
// there, and the others need no testing. A block whose samples all pass becomes a single fragment.
import { BLOCK_SIZE, FRAGMENT_TRIANGLE_SHIFT, TILE_SIZE, VertexHeader } from '../../generated/raster';
import { intersect } from '../bounds';
import { greatest, least, lowHalves } from '../simd';
import { bitsX, bitsY, centreBits, doubleArea, SUBPIXEL_BITS, sampleReach, Triangle } from '../window';
import { findBasis } from './basis';
import { testBlockDepth, Verdict } from './block-depth';
import { endRun } from './runs';
import { scan } from './scan';
import {
  DEPTH,
  DEPTH_X,
  DEPTH_Y,
  EDGE,
  EDGE_SHIFT,
  EDGE_X,
  EDGE_Y,
  EIGHTHS_BITS,
  END,
  FIRST,
  SETUP_STRIDE,
  SPARE_SETUP,
  START_X,
  START_Y,
  WIDTH,
} from './setup';
import { bufferOf, fullCoverage, LARGE_EDGES, NEXT_COLUMN, NEXT_ROW, Tile } from './tile';

const BLOCKS_ACROSS = TILE_SIZE / BLOCK_SIZE;
const ALL_BLOCKS = 0xffff;
const EDGE_BYTES = 32;

@unmanaged
class Edge {
  /** At the centre of the tile's first pixel. */
  value: i64 = 0;
  /** Per pixel. */
  stepX: i32 = 0;
  stepY: i32 = 0;
  /** A bit for each block of the tile, row by row, that has samples on its outer side. */
  crossed: i32 = 0;
}

/** @inline */
function edgeOf(tile: Tile, index: i32): Edge {
  return changetype<Edge>(bufferOf(tile, LARGE_EDGES) + index * EDGE_BYTES);
}

/** @inline */
function valueAt(edge: Edge, x: i32, y: i32): i64 {
  return edge.value + i64(edge.stepX) * x + i64(edge.stepY) * y;
}

/** In eighths of a pixel, from the centre of a square's first pixel. @inline */
function middleOf(size: i32): i32 {
  return ((size - 1) << EIGHTHS_BITS) / 2;
}

/** How much an edge function can differ between the middle of a square and its samples. @inline */
function radiusOf(tile: Tile, stepX: i32, stepY: i32, size: i32): i64 {
  return i64(abs(stepX) + abs(stepY)) * (middleOf(size) + (sampleReach(tile.info.samples) >> EDGE_SHIFT));
}

/** The triangle is on the right of the way from `from` to `to`. Gives the blocks that have samples on that side. */
function setUpEdge(tile: Tile, edge: Edge, from: VertexHeader, to: VertexHeader): i32 {
  const stepX = bitsY(from) - bitsY(to);
  const stepY = bitsX(to) - bitsX(from);
  const included = stepX > 0 || (stepX === 0 && stepY > 0);
  const exact = i64(stepX) * (centreBits(tile.x) - bitsX(from)) + i64(stepY) * (centreBits(tile.y) - bitsY(from));
  edge.value = (exact - i64(!included)) >> EDGE_SHIFT;
  edge.stepX = stepX << EIGHTHS_BITS;
  edge.stepY = stepY << EIGHTHS_BITS;

  const tileRadius = radiusOf(tile, stepX, stepY, TILE_SIZE);
  const atTileMiddle = edge.value + i64(stepX + stepY) * middleOf(TILE_SIZE);
  edge.crossed = 0;
  if (atTileMiddle >= tileRadius) return ALL_BLOCKS;
  if (atTileMiddle < -tileRadius) return 0;

  const radius = radiusOf(tile, stepX, stepY, BLOCK_SIZE);
  let rowValue = edge.value + i64(stepX + stepY) * middleOf(BLOCK_SIZE);
  let reached = 0;
  let crossed = 0;
  for (let block = 0; block < BLOCKS_ACROSS * BLOCKS_ACROSS; block += BLOCKS_ACROSS) {
    let value = rowValue;
    for (let i = block; i < block + BLOCKS_ACROSS; i++) {
      reached |= i32(value >= -radius) << i;
      crossed |= i32(value < radius) << i;
      value += i64(edge.stepX) * BLOCK_SIZE;
    }
    rowValue += i64(edge.stepY) * BLOCK_SIZE;
  }
  edge.crossed = crossed;
  return reached;
}

/** The blocks whose columns and rows are within `blocks`, which has the order of bounds and may be empty. @inline */
function blocksIn(blocks: v128): i32 {
  const columns = ((1 << (i32x4.extract_lane(blocks, 2) + 1)) - 1) & (-1 << i32x4.extract_lane(blocks, 0));
  const rows = ((1 << (4 * i32x4.extract_lane(blocks, 3) + 4)) - 1) & (-1 << (4 * i32x4.extract_lane(blocks, 1)));
  return (columns * 0x1111) & rows;
}

/** The pixels that the triangle's box may touch within the tile's bounds. @inline */
function boxInTile(tile: Tile, triangle: Triangle): v128 {
  const a = v128.load64_zero(triangle.a.address);
  const b = v128.load64_zero(triangle.b.address);
  const c = v128.load64_zero(triangle.c.address);
  const half = 1 << (SUBPIXEL_BITS - 1);
  const corner = i32x4(centreBits(tile.x) - half, centreBits(tile.y) - half, 0, 0);
  const box = i32x4.sub(lowHalves(least(a, b, c), greatest(a, b, c)), lowHalves(corner, corner));
  return intersect(i32x4.shr_s(box, SUBPIXEL_BITS), tile.bounds);
}

/** @inline */
function blockX(block: i32): i32 {
  return (block & (BLOCKS_ACROSS - 1)) * BLOCK_SIZE;
}

/** @inline */
function blockY(block: i32): i32 {
  return (block >> ctz(BLOCKS_ACROSS)) * BLOCK_SIZE;
}

/** Without coverage. `triangle` is already in place. @inline */
function fragmentAt(triangle: u32, x: i32, y: i32): u32 {
  return triangle + (x >> 1) * NEXT_COLUMN + (y >> 1) * NEXT_ROW;
}

/** Starts the spare setup at a pixel. @inline */
function aimDepth(setup: usize, triangle: u32, x: i32, y: i32, origin: v128): void {
  store<f32>(setup, (x as f32) - f32x4.extract_lane(origin, 0), START_X);
  store<f32>(setup, (y as f32) - f32x4.extract_lane(origin, 1), START_Y);
  store<u32>(setup, fragmentAt(triangle, x, y), FIRST);
}

/** Scans the part of `box` in one block, widened to multiples of four pixels. */
function scanBlock(tile: Tile, triangle: u32, block: i32, box: v128, origin: v128): void {
  const setup = bufferOf(tile, SPARE_SETUP);
  const x = max(blockX(block), i32x4.extract_lane(box, 0) & ~3);
  const y = max(blockY(block), i32x4.extract_lane(box, 1) & ~3);
  const endX = min(blockX(block) + BLOCK_SIZE, (i32x4.extract_lane(box, 2) | 3) + 1);
  const endY = min(blockY(block) + BLOCK_SIZE, (i32x4.extract_lane(box, 3) | 3) + 1);
  if (x >= endX || y >= endY) return;
  for (let i = 0; i < 3; i++) {
    const edge = edgeOf(tile, i);
    const tested = -((edge.crossed >> block) & 1);
    store<i32>(setup + SETUP_STRIDE * i, (2 * edge.stepX) & tested, EDGE_X);
    store<i32>(setup + SETUP_STRIDE * i, (2 * edge.stepY) & tested, EDGE_Y);
    store<i32>(setup + SETUP_STRIDE * i, (valueAt(edge, x, y) as i32) & tested, EDGE);
  }
  aimDepth(setup, triangle, x, y, origin);
  store<u32>(setup, fragmentAt(0, endX - x, 0), WIDTH);
  store<u32>(setup, fragmentAt(triangle, x, endY), END);
  scan(tile, setup, setup + 4);
}

/** Makes a run of the `covered` blocks that pass whole, and gives those that must be scanned after all. */
function listWholeBlocks(tile: Tile, triangle: u32, covered: i32, origin: v128): i32 {
  const setup = bufferOf(tile, SPARE_SETUP);
  let passed = covered;
  let unknown = 0;
  for (let left = tile.info.scanDepth ? covered : 0; left !== 0; left &= left - 1) {
    aimDepth(setup, triangle, blockX(ctz(left)), blockY(ctz(left)), origin);
    const verdict = testBlockDepth(tile, setup);
    if (verdict !== Verdict.AllPass) passed ^= left & -left;
    if (verdict === Verdict.Unknown) unknown |= left & -left;
  }
  if (passed === 0) return unknown;
  endRun(tile, false);
  const run = tile.run;
  for (let left = passed; left !== 0; left &= left - 1) {
    store<u32>(run.end, fragmentAt(triangle, blockX(ctz(left)), blockY(ctz(left))) | fullCoverage(tile.info.samples));
    run.end += 4;
  }
  endRun(tile, true);
  return unknown;
}

/** `index` is the triangle's number in its batch. */
export function scanLarge(tile: Tile, triangle: Triangle, index: i32): void {
  const clockwise = doubleArea(triangle.a, triangle.b, triangle.c) > 0;
  const b = clockwise ? triangle.b : triangle.c;
  const c = clockwise ? triangle.c : triangle.b;
  const box = boxInTile(tile, triangle);
  let reached = blocksIn(i32x4.shr_s(box, ctz(BLOCK_SIZE)));
  reached &= setUpEdge(tile, edgeOf(tile, 0), triangle.a, b);
  if (reached) reached &= setUpEdge(tile, edgeOf(tile, 1), b, c);
  if (reached) reached &= setUpEdge(tile, edgeOf(tile, 2), c, triangle.a);
  if (!reached) return;

  const setup = bufferOf(tile, SPARE_SETUP);
  let origin = f32x4.splat(0);
  let depth = origin;
  if (tile.info.scanDepth) {
    const basis = findBasis(tile, tile.snapshot, triangle);
    origin = basis.origin;
    depth = basis.extras;
  }
  v128.store32_lane(setup + DEPTH, depth, 0);
  v128.store32_lane(setup + DEPTH_X, depth, 1);
  v128.store32_lane(setup + DEPTH_Y, depth, 2);

  const inward = i32x4(BLOCK_SIZE - 1, BLOCK_SIZE - 1, 1 - BLOCK_SIZE, 1 - BLOCK_SIZE);
  const inBounds = blocksIn(i32x4.shr_s(i32x4.add(tile.bounds, inward), ctz(BLOCK_SIZE)));
  const covered = inBounds & reached & ~(edgeOf(tile, 0).crossed | edgeOf(tile, 1).crossed | edgeOf(tile, 2).crossed);
  const number = index << FRAGMENT_TRIANGLE_SHIFT;
  const partial = (reached & ~covered) | listWholeBlocks(tile, number, covered, origin);
  for (let left = partial; left !== 0; left &= left - 1) scanBlock(tile, number, ctz(left), box, origin);
}
