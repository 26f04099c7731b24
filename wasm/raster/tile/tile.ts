// A tile task's state and buffers, in its thread's scratch.
import {
  CHUNK_FRAGMENTS,
  DrawRecord,
  DrawSnapshot,
  PIXEL_SOURCES,
  QUAD_BYTES,
  QUAD_ROW_BYTES,
  RasterInfo,
  TILE_SIZE,
  TileFrame,
} from '../../generated/raster';
import { Pass } from '../pass-state';

/** Triangles of one material are set up and scanned this many at a time. */
export const BATCH_TRIANGLES = 64;
export const TILE_QUADS = (TILE_SIZE * TILE_SIZE) / 4;
export const FRAGMENT_BYTES = 8;
/** Deferred fragments are shaded early once there are this many. */
export const DEFERRED_FRAGMENTS = 16384;

// In the rasterizer's own lists, a fragment's first word is its coverage and position, and these flags.
/** In the first word. */
export const BLOCK: u32 = 1 << 31;
/** In the triangle's address. */
export const LARGE: usize = 1;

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
  /** No earlier round of the subpass has worked on it. */
  fresh: bool = false;
  /** The bounds pass through the middle of a quad. */
  splitsQuads: bool = false;

  material: DrawRecord;
  snapshot: DrawSnapshot;
  info: RasterInfo;
  batchEnd: usize = 0;
  fragmentsEnd: usize = 0;
  /** Fragments can hide each other only if they write the same colour attachments: these. */
  deferredTargets: i32 = 0;

  samplesPassed: u64 = 0;
  fragmentInvocations: u64 = 0;
}

// Offsets from the tile, the small and busy buffers first.
/** The addresses of the triangles that wait for setup. */
export const BATCH: usize = 128;
/** For each coverage mask of a quad, the offsets of its covered pixels. */
export const PIXEL_TABLE: usize = BATCH + 4 * BATCH_TRIANGLES + 64;
export const LARGE_EDGES: usize = PIXEL_TABLE + 256;
export const BASIS: usize = LARGE_EDGES + 128;
/** For each sample, what takes the three edge functions and the depth there from the centre of a pixel. */
export const SAMPLE_OFFSETS: usize = BASIS + 128;
export const SETUPS: usize = SAMPLE_OFFSETS + 256;
/** The samples of each quad that later fragments cover, 16 bits each. */
export const CLAIMED: usize = SETUPS + 5120;
export const CHUNK: usize = CLAIMED + 2 * TILE_QUADS;
export const CHUNK_TRIANGLES: usize = CHUNK + 2 * CHUNK_FRAGMENTS * FRAGMENT_BYTES + 64;
export const PIXELS: usize = CHUNK_TRIANGLES + 4 * CHUNK_FRAGMENTS + 64;
export const PLANES: usize = PIXELS + 2 * PIXEL_SOURCES;
/** Room for 48 vectors of varyings. */
const MAX_PLANES_BYTES = 2560;
export const FRAGMENTS: usize = PLANES + CHUNK_FRAGMENTS * MAX_PLANES_BYTES;
const FRAGMENTS_END: usize = FRAGMENTS + (DEFERRED_FRAGMENTS + BATCH_TRIANGLES * TILE_QUADS + 8) * FRAGMENT_BYTES;
/** Visible fragments grow down from here. Each has a sample of its own. */
export const VISIBLE_END: usize = FRAGMENTS_END + (4 * TILE_QUADS * 4 + 8) * FRAGMENT_BYTES;
export const FRAME: usize = (VISIBLE_END + 63) & ~63;
export const SAMPLE_PLANES: usize = FRAME + TileFrame.SIZE;

/** @inline */
export function bufferOf(tile: Tile, offset: usize): usize {
  return changetype<usize>(tile) + offset;
}

/** Of the quad that holds a pixel. @inline */
export function quadPosition(x: i32, y: i32): i32 {
  return (y >> 1) * QUAD_ROW_BYTES + (x >> 1) * QUAD_BYTES;
}

/** @inline */
export function pixelPosition(x: i32, y: i32): i32 {
  return quadPosition(x, y) + ((y & 1) << 3) + ((x & 1) << 2);
}

/** From framebuffer bounds to the part of them in the tile. @inline */
export function boundsInTile(tile: Tile, bounds: v128): v128 {
  const relative = i32x4.sub(bounds, v128.load64_splat(bufferOf(tile, offsetof<Tile>('x'))));
  const first = i32x4.max_s(relative, i32x4.splat(0));
  return v128.shuffle<i32>(first, i32x4.min_s(relative, i32x4.splat(TILE_SIZE - 1)), 0, 1, 6, 7);
}
