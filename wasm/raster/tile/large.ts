// Scans a large triangle block by block. Its edge functions need 64 bits, but an edge that crosses a block fits in 32
// there, and the others need no testing. A block whose samples all pass becomes a single fragment.
import { BLOCK_SIZE, QUAD_BYTES, VertexHeader } from '../../generated/raster';
import { intersect } from '../bounds';
import { greatest, least, lowHalves } from '../simd';
import { bitsX, bitsY, centreBits, doubleArea, SUBPIXEL_BITS, sampleReach, Triangle } from '../window';
import { findBasis } from './basis';
import { scan, scanCovered } from './scan';
import {
  DEPTH,
  DEPTH_X,
  DEPTH_Y,
  EDGE,
  EDGE_SHIFT,
  EDGE_X,
  EDGE_Y,
  EIGHTHS_BITS,
  END_POSITION,
  POSITION,
  ROW_BYTES,
  SETUP_STRIDE,
  SOURCE,
  SPARE_SETUP,
  START_X,
  START_Y,
} from './setup';
import { BLOCK, bufferOf, FRAGMENT_BYTES, LARGE, LARGE_EDGES, quadPosition, Tile } from './tile';

export const BLOCK_QUADS = (BLOCK_SIZE * BLOCK_SIZE) / 4;
const BLOCKS_ACROSS = 4;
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

/** The triangle is on the right of the way from `from` to `to`. Gives the blocks that have samples on that side. */
function setUpEdge(tile: Tile, edge: Edge, from: VertexHeader, to: VertexHeader): i32 {
  const stepX = bitsY(from) - bitsY(to);
  const stepY = bitsX(to) - bitsX(from);
  const included = stepX > 0 || (stepX === 0 && stepY > 0);
  const exact = i64(stepX) * (centreBits(tile.x) - bitsX(from)) + i64(stepY) * (centreBits(tile.y) - bitsY(from));
  edge.value = (exact - i64(!included)) >> EDGE_SHIFT;
  edge.stepX = stepX << EIGHTHS_BITS;
  edge.stepY = stepY << EIGHTHS_BITS;

  // From the middle of a block, its samples reach this many eighths of a pixel either way.
  const toMiddle = ((BLOCK_SIZE - 1) << EIGHTHS_BITS) / 2;
  const radius = i64(abs(stepX) + abs(stepY)) * (toMiddle + (sampleReach(tile.info.samples) >> EDGE_SHIFT));
  let rowValue = edge.value + i64(stepX + stepY) * toMiddle;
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

/** Points the spare setup at the part of `box` in one block. */
function aimSetup(tile: Tile, block: i32, box: v128, origin: v128): void {
  const setup = bufferOf(tile, SPARE_SETUP);
  const blockX = (block % BLOCKS_ACROSS) * BLOCK_SIZE;
  const blockY = (block / BLOCKS_ACROSS) * BLOCK_SIZE;
  const x = max(blockX, i32x4.extract_lane(box, 0)) & ~1;
  const y = max(blockY, i32x4.extract_lane(box, 1)) & ~1;
  const lastX = min(blockX + BLOCK_SIZE - 1, i32x4.extract_lane(box, 2));
  const lastY = min(blockY + BLOCK_SIZE - 1, i32x4.extract_lane(box, 3));
  for (let i = 0; i < 3; i++) {
    const edge = edgeOf(tile, i);
    const tested = -((edge.crossed >> block) & 1);
    store<i32>(setup + SETUP_STRIDE * i, edge.stepX & tested, EDGE_X);
    store<i32>(setup + SETUP_STRIDE * i, edge.stepY & tested, EDGE_Y);
    store<i32>(setup + SETUP_STRIDE * i, (valueAt(edge, x, y) as i32) & tested, EDGE);
  }
  store<f32>(setup, (x as f32) - f32x4.extract_lane(origin, 0), START_X);
  store<f32>(setup, (y as f32) - f32x4.extract_lane(origin, 1), START_Y);
  store<i32>(setup, quadPosition(x, y), POSITION);
  store<i32>(setup, quadPosition(x, lastY + 2), END_POSITION);
  store<i32>(setup, (((lastX - x) >> 1) + 1) * QUAD_BYTES, ROW_BYTES);
}

/** @inline */
export function fullCoverage(samples: i32): u32 {
  return (1 << (4 * samples)) - 1;
}

/** Whether the fragments from `first` on are a whole block's. @inline */
function fillBlock(tile: Tile, first: usize): bool {
  if (tile.fragmentsEnd - first !== BLOCK_QUADS * FRAGMENT_BYTES) return false;
  let common = i32x4.splat(-1);
  for (let at = first; at < tile.fragmentsEnd; at += 32) {
    common = v128.and(common, v128.and(v128.load(at), v128.load(at, 16)));
  }
  const coverage = i16x8.extract_lane_u(common, 0) & i16x8.extract_lane_u(common, 4);
  return (coverage as u32) === fullCoverage(tile.info.samples);
}

function scanCoveredBlock(tile: Tile, block: i32, box: v128, origin: v128, source: usize): void {
  const first = tile.fragmentsEnd;
  const info = tile.info;
  if (info.scanDepth || !info.hasBlockKernel) {
    aimSetup(tile, block, box, origin);
    scanCovered(tile, bufferOf(tile, SPARE_SETUP));
    if (!info.hasBlockKernel || !fillBlock(tile, first)) return;
  }
  const position = quadPosition((block % BLOCKS_ACROSS) * BLOCK_SIZE, (block / BLOCKS_ACROSS) * BLOCK_SIZE);
  store<u32>(first, BLOCK | (position << 16) | fullCoverage(info.samples));
  store<usize>(first, source, 4);
  tile.fragmentsEnd = first + FRAGMENT_BYTES;
}

export function scanLarge(tile: Tile, triangle: Triangle): void {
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
  const source = changetype<usize>(triangle) | LARGE;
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
  store<usize>(setup, source, SOURCE);

  const inward = i32x4(BLOCK_SIZE - 1, BLOCK_SIZE - 1, 1 - BLOCK_SIZE, 1 - BLOCK_SIZE);
  const inBounds = blocksIn(i32x4.shr_s(i32x4.add(tile.bounds, inward), ctz(BLOCK_SIZE)));
  const covered = inBounds & reached & ~(edgeOf(tile, 0).crossed | edgeOf(tile, 1).crossed | edgeOf(tile, 2).crossed);
  // Blocks go before quads, so that each kernel gets a run of its own.
  for (let left = covered; left !== 0; left &= left - 1) scanCoveredBlock(tile, ctz(left), box, origin, source);
  for (let left = reached & ~covered; left !== 0; left &= left - 1) {
    aimSetup(tile, ctz(left), box, origin);
    scan(tile, setup, setup + 4);
  }
}
