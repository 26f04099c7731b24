// A geometry job's state and buffers, in its thread's scratch.
import { DrawRecord, DrawSnapshot, RasterInfo } from '../../generated/raster';
import { takeBinMemory } from '../bin-memory';
import { JobResult, MAX_LISTED_TILES, WIDE_BYTES } from '../bins';
import { MAX_TILES, Pass } from '../pass-state';
import { TRIANGLE_BYTES } from '../window';

/** The most units in a job, and so in a piece: the part of a draw whose vertices are shaded together. */
export const MAX_JOB_WORK = 8192;
/** Each instance's vertices are padded to a gang, so a unit brings at most four. */
export const MAX_PIECE_VERTICES = 4 * MAX_JOB_WORK;
export const CLIP_WORD_BYTES = 1 << 20;
export const VERTEX_CACHE_SLOTS = 1 << 13;
export const QUEUE_TRIANGLES = 256;
/** Survivors are binned when there are this many. */
export const BINS_TRIANGLES = 8192;
const MAX_SURVIVORS = BINS_TRIANGLES + QUEUE_TRIANGLES + 8;
const CHUNK_BYTES: usize = 16 << 10;

@unmanaged
export class Workspace {
  pass: Pass;
  result: JobResult;
  /** The word that will point to the job's next bins. */
  link: usize = 0;
  free: usize = 0;
  freeEnd: usize = 0;

  draw: DrawRecord;
  snapshot: DrawSnapshot;
  info: RasterInfo;
  vertexKernel: u32 = 0;
  pieceLimit: u32 = 0;

  // The assembled piece, which a later draw of the same indices and snapshot uses again.
  pieceIndices: usize = 0;
  pieceFirst: u32 = 0;
  pieceUnits: u32 = 0;
  primitiveCount: i32 = 0;
  firstPrimitiveId: u32 = 0;
  vertexCount: i32 = 0;
  /** A corner less this is the vertex's place in the vertex list. */
  cornerBase: u32 = 0;

  queueEnd: usize = 0;
  survivorCount: i32 = 0;

  inputPrimitives: u32 = 0;
  vertexInvocations: u32 = 0;
  clippingInvocations: u32 = 0;
  clippingPrimitives: u32 = 0;
}

// Offsets from the workspace. Vector loops may run a little past a buffer's contents, which its size allows for.
const SLACK: usize = 64;
export const POLYGONS: usize = 256;
export const POLYGON_BYTES: usize = 1024;
export const POLYGON_VERTICES: usize = POLYGONS + 2 * POLYGON_BYTES;
export const LANE_BOXES: usize = POLYGON_VERTICES + 256;
export const CULL_LIMITS: usize = LANE_BOXES + 64;
/** Triangles waiting to be culled. */
export const QUEUE: usize = CULL_LIMITS + 128;
/** The vertex indices of each primitive. */
export const CORNERS: usize = QUEUE + QUEUE_TRIANGLES * TRIANGLE_BYTES + SLACK;
export const VERTEX_LIST: usize = CORNERS + 12 * MAX_JOB_WORK + SLACK;
export const VERTEX_CACHE: usize = VERTEX_LIST + 12 * MAX_JOB_WORK + SLACK;
export const OUTCODES: usize = VERTEX_CACHE + 2 * VERTEX_CACHE_SLOTS;
export const SURVIVORS: usize = OUTCODES + 4 * MAX_PIECE_VERTICES;
export const SURVIVOR_BOXES: usize = SURVIVORS + MAX_SURVIVORS * TRIANGLE_BYTES;
export const WIDE: usize = SURVIVOR_BOXES + MAX_SURVIVORS * 4 + SLACK;
export const PAIRS: usize = WIDE + MAX_SURVIVORS * WIDE_BYTES;
export const TILE_COUNTS: usize = PAIRS + MAX_SURVIVORS * 4 * MAX_LISTED_TILES;
/** For each gang of four vertices, a vector of each clip word. */
export const CLIP_WORDS: usize = TILE_COUNTS + 4 * MAX_TILES + SLACK;

/** @inline */
export function bufferOf(work: Workspace, offset: usize): usize {
  return changetype<usize>(work) + offset;
}

function refill(work: Workspace, bytes: usize): void {
  const taken = max(CHUNK_BYTES, (bytes + 63) & ~63);
  work.free = takeBinMemory(work.pass, taken);
  work.freeEnd = work.free + taken;
}

/** Bin memory, which lasts until the round's tiles are done. `bytes` is a multiple of 16. @inline */
export function allocate(work: Workspace, bytes: usize): usize {
  if (work.freeEnd - work.free < bytes) refill(work, bytes);
  const address = work.free;
  work.free = address + bytes;
  return address;
}

/** The address of a vertex's first clip word. The others follow at steps of 16 bytes. @inline */
export function clipWordsOf(work: Workspace, vertex: i32): usize {
  return bufferOf(work, CLIP_WORDS) + (vertex >> 2) * (work.info.clipWords << 4) + ((vertex & 3) << 2);
}
