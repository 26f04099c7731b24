// Walks the quads in each setup's box, finds their coverage, tests depth, and lists those with anything left.
// The loops never branch on coverage: they write every quad's fragment, and step past it only if it has samples.
import { DEPTH_PLANES, QUAD_BYTES, QUAD_ROW_BYTES, SAMPLE_STRIDE, ScanDepth, TILE_SIZE } from '../../generated/raster';
import { combine } from '../simd';
import {
  DEPTH,
  DEPTH_X,
  DEPTH_Y,
  EDGE,
  EDGE_X,
  EDGE_Y,
  EIGHTHS_BITS,
  END_POSITION,
  POSITION,
  ROW_BYTES,
  SETUP_STRIDE,
  SOURCE,
  START_X,
  START_Y,
} from './setup';
import { bufferOf, FRAGMENT_BYTES, SAMPLE_OFFSETS, SAMPLE_PLANES, Tile } from './tile';

const DEPTHS: usize = SAMPLE_PLANES + DEPTH_PLANES;
const ONE_BITS = 0x3f800000;
/** Adding this to a small float leaves the nearest integer in the low bits. */
const ROUNDER: f32 = 12582912;

/** An edge function at the pixel centres of the first quad. @inline */
function firstQuad(edge: usize): v128 {
  const right = v128.and(v128.load32_splat(edge, EDGE_X), i32x4(0, -1, 0, -1));
  const below = v128.and(v128.load32_splat(edge, EDGE_Y), i32x4(0, 0, -1, -1));
  return i32x4.add(v128.load32_splat(edge, EDGE), i32x4.add(right, below));
}

/** @inline */
function quadStep(field: usize): v128 {
  return i32x4.shl(v128.load32_splat(field), 1);
}

/** Negative where the pixels of a quad are outside the tile's bounds. @inline */
function outsideBounds(tile: Tile, position: i32): v128 {
  const bounds = bufferOf(tile, offsetof<Tile>('bounds'));
  const x = i32x4.add(i32x4.splat((position >> 3) & (TILE_SIZE - 2)), i32x4(0, 1, 0, 1));
  const y = i32x4.add(i32x4.splat((position / QUAD_ROW_BYTES) << 1), i32x4(0, 0, 1, 1));
  const before = v128.or(i32x4.sub(x, v128.load32_splat(bounds)), i32x4.sub(y, v128.load32_splat(bounds, 4)));
  return v128.or(
    before,
    v128.or(i32x4.sub(v128.load32_splat(bounds, 8), x), i32x4.sub(v128.load32_splat(bounds, 12), y)),
  );
}

// Depths are never negative once clamped, so their bits compare as integers. `outside` is negative where not covered.

/** Raises the uncovered samples above any depth, and clamps the others at zero. @inline */
function depthOrBeyond(depth: v128, outside: v128): v128 {
  return i32x4.max_s(depth, i32x4.shr_u(i32x4.shr_s(outside, 31), 1));
}

/** @inline */
function testGeneral(tile: Tile, address: usize, depth: v128, outside: v128): i32 {
  const info = tile.info;
  const snapshot = tile.snapshot;
  const raised = i32x4.max_s(depth, v128.load32_splat(snapshot.lowestDepthAddress));
  let word = i32x4.min_s(raised, v128.load32_splat(snapshot.highestDepthAddress));
  if (info.depthIsUnorm16) {
    word = i32x4.sub(f32x4.add(f32x4.mul(word, f32x4.splat(65535)), f32x4.splat(ROUNDER)), f32x4.splat(ROUNDER));
  }
  const stored = v128.load(address);
  const difference = i32x4.sub(word, stored);
  const shifted = i32x4.add(difference, v128.load32_splat(info.depthBaseAddress));
  const passed = v128.andnot(i32x4.lt_s(shifted, v128.load32_splat(info.depthLimitAddress)), i32x4.shr_s(outside, 31));
  if (info.scanWritesDepth) v128.store(address, i32x4.add(stored, v128.and(difference, passed)));
  return i32x4.bitmask(passed);
}

/** Gives a bit for each pixel that is covered and passes. `mode` is a constant. @inline */
export function testDepth(tile: Tile, mode: ScanDepth, address: usize, depth: v128, outside: v128): i32 {
  if (mode === ScanDepth.None) return i32x4.bitmask(outside) ^ 15;
  if (mode === ScanDepth.General) {
    return tile.info.scanDepth ? testGeneral(tile, address, depth, outside) : i32x4.bitmask(outside) ^ 15;
  }
  const stored = v128.load(address);
  // With `less`, a depth above one fails as one would.
  const word = depthOrBeyond(mode === ScanDepth.Less ? depth : i32x4.min_s(depth, i32x4.splat(ONE_BITS)), outside);
  v128.store(address, i32x4.min_s(word, stored));
  return mode === ScanDepth.Less
    ? i32x4.bitmask(i32x4.lt_s(word, stored))
    : i32x4.bitmask(i32x4.gt_s(word, stored)) ^ 15;
}

/** An edge function moved from pixel centres to a sample, `x` and `y` eighths of a pixel away. @inline */
function edgeAtSample(edge: usize, x: i32, y: i32): i32 {
  return (load<i32>(edge, EDGE_X) >> EIGHTHS_BITS) * x + (load<i32>(edge, EDGE_Y) >> EIGHTHS_BITS) * y;
}

/** @inline */
function prepareSample(offsets: usize, setup: usize, x: i32, y: i32): void {
  v128.store(offsets, i32x4.splat(edgeAtSample(setup, x, y)));
  v128.store(offsets, i32x4.splat(edgeAtSample(setup + SETUP_STRIDE, x, y)), 16);
  v128.store(offsets, i32x4.splat(edgeAtSample(setup + 2 * SETUP_STRIDE, x, y)), 32);
  const slopeX = v128.load32_splat(setup, DEPTH_X);
  const slopeY = v128.load32_splat(setup, DEPTH_Y);
  v128.store(offsets, combine(slopeX, f32x4.splat((x as f32) / 8), slopeY, f32x4.splat((y as f32) / 8)), 48);
}

/** @inline */
function outsideAtSample(offsets: usize, a: v128, b: v128, c: v128): v128 {
  const first = v128.or(i32x4.add(a, v128.load(offsets)), i32x4.add(b, v128.load(offsets, 16)));
  return v128.or(first, i32x4.add(c, v128.load(offsets, 32)));
}

/** @inline */
function testSample(tile: Tile, mode: ScanDepth, address: usize, depth: v128, outside: v128, sample: i32): i32 {
  const moved = f32x4.add(depth, v128.load(bufferOf(tile, SAMPLE_OFFSETS) + 64 * sample, 48));
  return testDepth(tile, mode, address + sample * SAMPLE_STRIDE, moved, outside) << (4 * sample);
}

/** The coverage of a quad's sixteen samples. `excluded` is negative for pixels to leave out. @inline */
function testSamples(
  tile: Tile,
  mode: ScanDepth,
  address: usize,
  depth: v128,
  a: v128,
  b: v128,
  c: v128,
  excluded: v128,
): i32 {
  const offsets = bufferOf(tile, SAMPLE_OFFSETS);
  const outside0 = v128.or(outsideAtSample(offsets, a, b, c), excluded);
  const outside1 = v128.or(outsideAtSample(offsets + 64, a, b, c), excluded);
  const outside2 = v128.or(outsideAtSample(offsets + 128, a, b, c), excluded);
  const outside3 = v128.or(outsideAtSample(offsets + 192, a, b, c), excluded);
  if (i32x4.bitmask(v128.and(v128.and(outside0, outside1), v128.and(outside2, outside3))) === 15) return 0;
  return (
    testSample(tile, mode, address, depth, outside0, 0) |
    testSample(tile, mode, address, depth, outside1, 1) |
    testSample(tile, mode, address, depth, outside2, 2) |
    testSample(tile, mode, address, depth, outside3, 3)
  );
}

/** `mode` and `multisampled` are constants, and `hasEdges` is false only for boxes that are wholly covered. @inline */
function scanSetups(tile: Tile, first: usize, end: usize, mode: ScanDepth, multisampled: bool, hasEdges: bool): void {
  let out = tile.fragmentsEnd;
  for (let setup = first; setup < end; setup += 4) {
    if (multisampled) {
      const offsets = bufferOf(tile, SAMPLE_OFFSETS);
      prepareSample(offsets, setup, -1, -3);
      prepareSample(offsets + 64, setup, 3, -1);
      prepareSample(offsets + 128, setup, -3, 1);
      prepareSample(offsets + 192, setup, 1, 3);
    }
    let rowA = firstQuad(setup);
    let rowB = firstQuad(setup + SETUP_STRIDE);
    let rowC = firstQuad(setup + 2 * SETUP_STRIDE);
    const stepA = quadStep(setup + EDGE_X);
    const stepB = quadStep(setup + EDGE_X + SETUP_STRIDE);
    const stepC = quadStep(setup + EDGE_X + 2 * SETUP_STRIDE);
    const slopeX = v128.load32_splat(setup, DEPTH_X);
    const startX = f32x4.add(v128.load32_splat(setup, START_X), f32x4(0, 1, 0, 1));
    let y = f32x4.add(v128.load32_splat(setup, START_Y), f32x4(0, 0, 1, 1));
    const source = (load<u32>(setup, SOURCE) as u64) << 32;
    let rowStart = load<i32>(setup, POSITION);
    do {
      const rowDepth = f32x4.add(v128.load32_splat(setup, DEPTH), f32x4.mul(v128.load32_splat(setup, DEPTH_Y), y));
      const rowEnd = rowStart + load<i32>(setup, ROW_BYTES);
      let position = rowStart;
      let a = rowA;
      let b = rowB;
      let c = rowC;
      let x = startX;
      do {
        const address = bufferOf(tile, DEPTHS) + position;
        const depth = f32x4.add(rowDepth, f32x4.mul(slopeX, x));
        let excluded = i32x4.splat(0);
        if (mode === ScanDepth.General && tile.splitsQuads) excluded = outsideBounds(tile, position);
        let outside = hasEdges ? v128.or(v128.or(a, b), c) : excluded;
        if (mode === ScanDepth.General) outside = v128.or(outside, excluded);
        const coverage = multisampled
          ? testSamples(tile, mode, address, depth, a, b, c, excluded)
          : testDepth(tile, mode, address, depth, outside);
        store<u64>(out, source | (((position << 16) | coverage) as u32 as u64));
        out += ((coverage + 0xffff) >>> 16) * FRAGMENT_BYTES;
        a = i32x4.add(a, stepA);
        b = i32x4.add(b, stepB);
        c = i32x4.add(c, stepC);
        x = f32x4.add(x, f32x4.splat(2));
        position += QUAD_BYTES;
      } while (position < rowEnd);
      rowA = i32x4.add(rowA, quadStep(setup + EDGE_Y));
      rowB = i32x4.add(rowB, quadStep(setup + EDGE_Y + SETUP_STRIDE));
      rowC = i32x4.add(rowC, quadStep(setup + EDGE_Y + 2 * SETUP_STRIDE));
      y = f32x4.add(y, f32x4.splat(2));
      rowStart += QUAD_ROW_BYTES;
    } while (rowStart < load<i32>(setup, END_POSITION));
  }
  tile.fragmentsEnd = out;
}

/** @inline */
function modeOf(tile: Tile): ScanDepth {
  return tile.splitsQuads ? ScanDepth.General : (tile.info.scanDepth as ScanDepth);
}

function scanMultisampled(tile: Tile, first: usize, end: usize): void {
  const mode = modeOf(tile);
  if (mode === ScanDepth.Less) scanSetups(tile, first, end, ScanDepth.Less, true, true);
  else if (mode === ScanDepth.LessEqual) scanSetups(tile, first, end, ScanDepth.LessEqual, true, true);
  else scanSetups(tile, first, end, ScanDepth.General, true, true);
}

/** Scans the setups from the address `first` up to `end`. */
export function scan(tile: Tile, first: usize, end: usize): void {
  const mode = modeOf(tile);
  if (tile.info.samples > 1) scanMultisampled(tile, first, end);
  else if (mode === ScanDepth.Less) scanSetups(tile, first, end, ScanDepth.Less, false, true);
  else if (mode === ScanDepth.LessEqual) scanSetups(tile, first, end, ScanDepth.LessEqual, false, true);
  else if (mode === ScanDepth.None) scanSetups(tile, first, end, ScanDepth.None, false, true);
  else scanSetups(tile, first, end, ScanDepth.General, false, true);
}

/** Scans one setup whose edges are all zero. */
export function scanCovered(tile: Tile, setup: usize): void {
  const mode = tile.info.samples > 1 ? ScanDepth.General : modeOf(tile);
  if (mode === ScanDepth.Less) scanSetups(tile, setup, setup + 4, ScanDepth.Less, false, false);
  else if (mode === ScanDepth.LessEqual) scanSetups(tile, setup, setup + 4, ScanDepth.LessEqual, false, false);
  else scan(tile, setup, setup + 4);
}
