// A render pass in progress. It lives in one heap block, so any executor can carry it on.
// Only the thread that interprets the queue writes it, except where a field says otherwise.
import { ClearValue, DrawCounters } from '../generated/draw';
import { DrawRecord, Turn } from '../generated/raster';
import { FramebufferRecord, MAX_COLOR_ATTACHMENTS, RenderPassRecord } from '../generated/render-pass';

export const MAX_JOBS = 2048;
export const MAX_TILES = 1 << 16;
export const JOB_BYTES = 16;

/** A plane of an image, seen upright: pixel (x, y) of a sample is at origin + x * stepX + y * stepY. */
@unmanaged
export class ImageWindow {
  origin: usize = 0;
  stepX: i32 = 0;
  stepY: i32 = 0;
  sampleStep: u32 = 0;
  texelBytes: i32 = 0;
}

/** The colour, depth or stencil of one of the subpass's attachments. */
@unmanaged
export class Target {
  /** The words of the texel it starts with. */
  clearValue: v128 = i32x4.splat(0);
  /** Where its sample planes start among a tile's. */
  planes: usize = 0;
  samples: i32 = 0;
  /** Its bit in the mask of a clear. */
  clearBit: u32 = 0;
  clears: bool = false;
  /** Its contents outlive the subpass. */
  kept: bool = false;
  /** Zero if it is not resolved. */
  resolveProgram: usize = 0;
  image: ImageWindow;
  resolved: ImageWindow;
}

/** A recorded `clearAttachments`. */
@unmanaged
export class Clear {
  /** First x, first y, last x, last y. */
  bounds: v128 = i32x4.splat(0);
  value: v128 = i32x4.splat(0);
  mask: u32 = 0;
}

@unmanaged
export class Pass {
  /** The render area: first x, first y, last x, last y. */
  area: v128 = i32x4.splat(0);
  renderPass: RenderPassRecord;
  framebuffer: FramebufferRecord;
  clearValues: ClearValue;
  deviceIndex: u32 = 0;
  subpass: i32 = 0;
  targetCount: i32 = 0;
  hasInputs: bool = false;
  counting: bool = false;

  // The tiles that the render area touches.
  firstColumn: i32 = 0;
  firstRow: i32 = 0;
  columns: i32 = 0;
  rows: i32 = 0;

  // The batch: draws grow up from `listStart`, and what they refer to grows down from `listEnd`.
  listStart: usize = 0;
  listEnd: usize = 0;
  drawsEnd: usize = 0;
  extrasStart: usize = 0;
  work: u64 = 0;
  /** The latest snapshot and the latest draw in the batch, or zero. */
  snapshot: usize = 0;
  latestDraw: DrawRecord;

  // The round that tasks are working on.
  workStart: u64 = 0;
  workPerJob: u32 = 0;
  jobCount: u32 = 0;
  endsSubpass: bool = false;

  binStart: usize = 0;
  binBytes: u32 = 0;
}

// What follows the header. Words that tasks change atomically have a cache line to themselves.
const TURN: usize = offsetof<Pass>() + 16 - (offsetof<Pass>() % 16);
const COUNTERS: usize = 256;
const NEXT_JOB: usize = COUNTERS + 64;
const TARGETS: usize = NEXT_JOB + 64;
const TARGET_BYTES = 128;
const JOBS: usize = TARGETS + (MAX_COLOR_ATTACHMENTS + 2) * TARGET_BYTES;
const STARTED_TILES: usize = JOBS + MAX_JOBS * JOB_BYTES;
export const PASS_HEADER_BYTES: usize = STARTED_TILES + MAX_TILES;

/** @inline */
export function turnOf(pass: Pass): Turn {
  return Turn.at(changetype<usize>(pass) + TURN);
}

/** Tasks add to these atomically. @inline */
export function countersOf(pass: Pass): DrawCounters {
  return DrawCounters.at(changetype<usize>(pass) + COUNTERS);
}

/** The addresses of atomic words: the next job, the bin bytes taken, the newest spill, the overflow taken. @inline */
export function nextJobOf(pass: Pass): usize {
  return changetype<usize>(pass) + NEXT_JOB;
}

/** @inline */
export function binUsedOf(pass: Pass): usize {
  return nextJobOf(pass) + 8;
}

/** @inline */
export function spillsOf(pass: Pass): usize {
  return nextJobOf(pass) + 16;
}

/** @inline */
export function overflowUsedOf(pass: Pass): usize {
  return nextJobOf(pass) + 24;
}

/** Each is followed by room for its two windows. @inline */
export function targetOf(pass: Pass, index: i32): Target {
  return changetype<Target>(changetype<usize>(pass) + TARGETS + index * TARGET_BYTES);
}

/** Each geometry job writes its own entry. @inline */
export function jobsOf(pass: Pass): usize {
  return changetype<usize>(pass) + JOBS;
}

/** A byte per tile, which the tile's task sets once it has applied the subpass's load operations. @inline */
export function startedTilesOf(pass: Pass): usize {
  return changetype<usize>(pass) + STARTED_TILES;
}
