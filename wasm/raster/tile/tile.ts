// A tile task's state and buffers, in its thread's scratch.
import {
  DrawRecord,
  DrawSnapshot,
  FRAGMENT_QUAD_SHIFT,
  FRAGMENT_TRIANGLE_SHIFT,
  MAX_PLANES_BYTES,
  QUAD_BYTES,
  QUAD_ROW_BYTES,
  RasterInfo,
  TILE_SIZE,
  TileFrame,
} from '../../generated/raster';
import { Pass } from '../pass-state';
import { TRIANGLE_BYTES } from '../window';

/** Triangles of one material are set up, scanned and shaded this many at a time. */
export const BATCH_TRIANGLES = 1 << (32 - FRAGMENT_TRIANGLE_SHIFT);
export const TILE_QUADS = (TILE_SIZE * TILE_SIZE) / 4;
/** What moves a fragment one quad to the right, and one down. */
export const NEXT_COLUMN = 1 << FRAGMENT_QUAD_SHIFT;
export const NEXT_ROW = NEXT_COLUMN * (TILE_SIZE / 2);
export const COVERAGE = NEXT_COLUMN - 1;

// Deferred fragments are shaded early when any of these is reached.
export const MAX_TRIANGLES = 4096;
export const MAX_FRAGMENTS = 32768;
export const MAX_RUNS = 2048;
export const RUN_BYTES = 32;

/** Consecutive fragments of one batch: quads, or the blocks of one large triangle. */
@unmanaged
export class Run {
  /** A bit for each large triangle. */
  large: u64 = 0;
  /** The batch's first triangle. */
  triangles: usize = 0;
  start: usize = 0;
  end: usize = 0;
  areBlocks: bool = false;
}

@unmanaged
export class Tile {
  /** What the current material may draw on, relative to the tile: first x, first y, last x, last y. */
  bounds: v128 = i32x4.splat(0);
  /** The render area, likewise. */
  area: v128 = i32x4.splat(0);
  pass: Pass;
  x: i32 = 0;
  y: i32 = 0;
  /** Its sample planes hold the attachments. */
  loaded: bool = false;
  /** The targets that may differ from their images, as in the mask of a clear. */
  written: u32 = 0;
  /** No earlier round of the subpass has worked on it. */
  fresh: bool = false;
  /** The bounds are not on multiples of four pixels, so the scan must test each pixel against them. */
  ragged: bool = false;

  material: DrawRecord;
  snapshot: DrawSnapshot;
  info: RasterInfo;
  /** Triangles up to `drawnEnd` are kept for deferred runs, and those from there to `trianglesEnd` wait to be drawn. */
  drawnEnd: usize = 0;
  trianglesEnd: usize = 0;
  /** The run that the scan is adding to. Those before it are deferred. */
  run: Run;
  /** Fragments can hide each other only if they write the same colour attachments: these. */
  deferredTargets: i32 = 0;
  /** Keeps alive the loads whose only purpose is to fill the cache. */
  sink: u32 = 0;

  samplesPassed: u64 = 0;
  fragmentInvocations: u64 = 0;
}

/** V8 rebuilds a vector constant from several instructions wherever it is used, so hot loops load theirs from here. */
@unmanaged
export class Constants {
  /** All ones in the lanes of a quad's right column, and of its lower row. */
  right: v128 = i32x4.splat(0);
  lower: v128 = i32x4.splat(0);
  one: v128 = f32x4.splat(0);
  two: v128 = f32x4.splat(0);
  /** Of the stamps in a patch, in quads. */
  stampColumns: v128 = i32x4.splat(0);
  pixelArea: v128 = f32x4.splat(0);
  /** The window coordinates of the centre of the tile's first pixel. */
  firstPixel: v128 = f32x4.splat(0);
}

// Offsets from the tile, the small and busy buffers first.
const CONSTANTS: usize = 128;
/** For each coverage mask of a quad, what to add to its fragment to make one of each covered pixel. */
export const PIXEL_TABLE: usize = CONSTANTS + 128;
export const STAMP_TABLE: usize = PIXEL_TABLE + 256;
export const PATCH: usize = STAMP_TABLE + 192;
export const LARGE_EDGES: usize = PATCH + 384;
export const BASIS: usize = LARGE_EDGES + 128;
/** Vectors that lead from a pixel centre to its first two samples: a pair for each edge, then one for the depth. */
export const SAMPLE_OFFSETS: usize = BASIS + 128;
export const BLOCK_TERMS: usize = SAMPLE_OFFSETS + 128;
export const SETUPS: usize = BLOCK_TERMS + 320;
/** The samples of each quad that later fragments cover, 16 bits each. */
export const CLAIMED: usize = SETUPS + 5120;
/** The quads of blocks that cannot be shaded whole. */
export const BLOCK_QUADS: usize = CLAIMED + 2 * TILE_QUADS;
export const PIXELS: usize = BLOCK_QUADS + 4 * TILE_QUADS + 64;
export const PLANES: usize = PIXELS + 16 * TILE_QUADS + 64;
export const TRIANGLES: usize = PLANES + BATCH_TRIANGLES * MAX_PLANES_BYTES;
export const RUNS: usize = TRIANGLES + (MAX_TRIANGLES + 4) * TRIANGLE_BYTES;
export const FRAGMENTS: usize = RUNS + (MAX_RUNS + 2 * BATCH_TRIANGLES + 2) * RUN_BYTES;
const FRAGMENTS_END: usize = FRAGMENTS + (MAX_FRAGMENTS + BATCH_TRIANGLES * TILE_QUADS + 16) * 4;
export const FRAME: usize = (FRAGMENTS_END + 63) & ~63;
export const SAMPLE_PLANES: usize = FRAME + TileFrame.SIZE;

/** @inline */
export function bufferOf(tile: Tile, offset: usize): usize {
  return changetype<usize>(tile) + offset;
}

/** @inline */
export function constantsOf(tile: Tile): Constants {
  return changetype<Constants>(bufferOf(tile, CONSTANTS));
}

/** Where the quad that holds a pixel is in a sample plane. @inline */
export function quadPosition(x: i32, y: i32): i32 {
  return (y >> 1) * QUAD_ROW_BYTES + (x >> 1) * QUAD_BYTES;
}

/** @inline */
export function pixelPosition(x: i32, y: i32): i32 {
  return quadPosition(x, y) + ((y & 1) << 3) + ((x & 1) << 2);
}

/** The quad's number in the tile. @inline */
export function quadOf(fragment: u32): u32 {
  return (fragment >> FRAGMENT_QUAD_SHIFT) & (TILE_QUADS - 1);
}

/** @inline */
export function fullCoverage(samples: i32): u32 {
  return (1 << (4 * samples)) - 1;
}

/** From framebuffer bounds to the part of them in the tile. @inline */
export function boundsInTile(tile: Tile, bounds: v128): v128 {
  const relative = i32x4.sub(bounds, v128.load64_splat(bufferOf(tile, offsetof<Tile>('x'))));
  const first = i32x4.max_s(relative, i32x4.splat(0));
  return v128.shuffle<i32>(first, i32x4.min_s(relative, i32x4.splat(TILE_SIZE - 1)), 0, 1, 6, 7);
}
