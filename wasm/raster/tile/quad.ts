// A setup's functions over the lanes of a quad, for the scans.
import { TILE_SIZE } from '../../generated/raster';
import { combine } from '../simd';
import { DEPTH, DEPTH_X, DEPTH_Y, EDGE, EDGE_X, EDGE_Y, START_X, START_Y } from './setup';
import { bufferOf, constantsOf, quadOf, Tile } from './tile';

/** @inline */
export function stepX(edge: usize): v128 {
  return v128.load32_splat(edge, EDGE_X);
}

/** @inline */
export function stepY(edge: usize): v128 {
  return v128.load32_splat(edge, EDGE_Y);
}

/** How an edge function changes from a quad's first pixel to each. @inline */
export function edgeOverQuad(tile: Tile, across: v128, down: v128): v128 {
  return i32x4.shr_s(i32x4.add(v128.and(across, constantsOf(tile).right), v128.and(down, constantsOf(tile).lower)), 1);
}

/** An edge function at the pixel centres of the first quad. @inline */
export function edgeAtFirstQuad(tile: Tile, edge: usize): v128 {
  return i32x4.add(v128.load32_splat(edge, EDGE), edgeOverQuad(tile, stepX(edge), stepY(edge)));
}

/** From the triangle's origin to the pixel centres of the first quad. @inline */
export function firstX(tile: Tile, setup: usize): v128 {
  return f32x4.add(v128.load32_splat(setup, START_X), v128.and(constantsOf(tile).one, constantsOf(tile).right));
}

/** @inline */
export function firstY(tile: Tile, setup: usize): v128 {
  return f32x4.add(v128.load32_splat(setup, START_Y), v128.and(constantsOf(tile).one, constantsOf(tile).lower));
}

/** @inline */
export function depthOfRow(setup: usize, y: v128): v128 {
  return f32x4.add(v128.load32_splat(setup, DEPTH), f32x4.mul(v128.load32_splat(setup, DEPTH_Y), y));
}

/** From a pixel's centre to a sample that is `x` and `y` eighths of a pixel away. @inline */
export function depthToSample(setup: usize, x: f32, y: f32): v128 {
  return combine(
    v128.load32_splat(setup, DEPTH_X),
    f32x4.splat(x / 8),
    v128.load32_splat(setup, DEPTH_Y),
    f32x4.splat(y / 8),
  );
}

/** Negative where the pixels of a fragment's quad are outside the tile's bounds. @inline */
export function outsideBounds(tile: Tile, fragment: u32): v128 {
  const bounds = bufferOf(tile, offsetof<Tile>('bounds'));
  const quad = quadOf(fragment);
  const x = i32x4.sub(i32x4.splat((quad % (TILE_SIZE / 2)) << 1), constantsOf(tile).right);
  const y = i32x4.sub(i32x4.splat((quad / (TILE_SIZE / 2)) << 1), constantsOf(tile).lower);
  const before = v128.or(i32x4.sub(x, v128.load32_splat(bounds)), i32x4.sub(y, v128.load32_splat(bounds, 4)));
  const after = v128.or(i32x4.sub(v128.load32_splat(bounds, 8), x), i32x4.sub(v128.load32_splat(bounds, 12), y));
  return v128.or(before, after);
}

/** @inline */
export function anyOutside(a: v128, b: v128, c: v128): v128 {
  return v128.or(v128.or(a, b), c);
}
