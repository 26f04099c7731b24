// What becomes of the fragments that the scan lists: they are counted, then dropped, shaded, or deferred.
import { BLOCK_SIZE, Shading } from '../../generated/raster';
import { shadeVisible } from './hidden';
import { shadeRun } from './shade';
import { bufferOf, FRAGMENTS, MAX_FRAGMENTS, MAX_RUNS, RUN_BYTES, RUNS, Run, Tile } from './tile';

export function emptyRuns(tile: Tile): void {
  const run = changetype<Run>(bufferOf(tile, RUNS));
  run.start = bufferOf(tile, FRAGMENTS);
  run.end = run.start;
  tile.run = run;
}

/** @inline */
export function hasDeferred(tile: Tile): bool {
  return changetype<usize>(tile.run) !== bufferOf(tile, RUNS);
}

/** Between batches. */
export function shadeDeferred(tile: Tile): void {
  if (!hasDeferred(tile)) return;
  shadeVisible(tile);
  emptyRuns(tile);
}

/** @inline */
export function runsAreFull(tile: Tile): bool {
  const runBytes = (changetype<usize>(tile.run) - bufferOf(tile, RUNS)) as i32;
  return runBytes > MAX_RUNS * RUN_BYTES || tile.run.end > bufferOf(tile, FRAGMENTS) + 4 * MAX_FRAGMENTS;
}

/** Counts before hidden fragments are dropped, since when that happens depends on timing. */
function countFragments(tile: Tile, run: Run): void {
  const info = tile.info;
  const quads = run.areBlocks ? (BLOCK_SIZE * BLOCK_SIZE) / 4 : 1;
  for (let at = run.start; at < run.end; at += 4) {
    const coverage = load<u16>(at) as u32;
    const pixels = (coverage | (coverage >> 4) | (coverage >> 8) | (coverage >> 12)) & 15;
    const invoked = info.invocationsPerPixel > 1 ? coverage : pixels;
    if (!info.kernelCountsSamples) tile.samplesPassed += quads * popcnt(coverage);
    if (info.invocationsPerPixel) tile.fragmentInvocations += quads * popcnt(invoked);
  }
}

/** Ends the tile's run, and starts another of the same batch. */
export function endRun(tile: Tile, areBlocks: bool): void {
  const run = tile.run;
  if (run.end === run.start) return;
  run.areBlocks = areBlocks;
  if (tile.pass.counting) countFragments(tile, run);
  const shading = tile.info.shading;
  if (shading !== Shading.Deferred) {
    if (shading === Shading.Immediate) shadeRun(tile, run);
    run.end = run.start;
    return;
  }
  const next = changetype<Run>(changetype<usize>(run) + RUN_BYTES);
  next.large = run.large;
  next.triangles = run.triangles;
  next.start = run.end;
  next.end = run.end;
  tile.run = next;
}
