// A tile task: gathers the tile's triangles from every job of the round, draws them, and stores the result.
import { DrawRecord, TileFrame, Turn } from '../../generated/raster';
import { threadScratch } from '../../runtime/thread';
import { Bins, boxHolds, indexInBox, JobResult, WIDE_BYTES, WideTriangle } from '../bins';
import { countersOf, JOB_BYTES, jobsOf, Pass, startedTilesOf, turnOf } from '../pass-state';
import { copyVectors } from '../simd';
import { TILE_BITS, TRIANGLE_BYTES } from '../window';
import { storeTile, storeUntouched } from './attachments';
import { drawWaiting, WAITING_BYTES } from './draw';
import { shadeDeferred } from './runs';
import { boundsInTile, bufferOf, FRAME, Tile, TRIANGLES } from './tile';

export function addTriangles(tile: Tile, start: usize, end: usize): void {
  let at = start;
  while (at < end) {
    const full = tile.drawnEnd + WAITING_BYTES;
    const bytes = min(end - at, full - tile.trianglesEnd);
    copyVectors(tile.trianglesEnd, at, bytes);
    tile.trianglesEnd += bytes;
    at += bytes;
    if (tile.trianglesEnd === full) drawWaiting(tile);
  }
}

/** Merges the tile's list with the wide triangles that reach it. @inline */
function addBins(tile: Tile, bins: Bins, column: i32, row: i32): void {
  const start = bins.starts + (indexInBox(bins.box, column, row) << 2);
  const end = load<u32>(start, 4);
  let next = load<u32>(start);
  for (let at = bins.wide; at < bins.wideEnd; at += WIDE_BYTES) {
    const wide = changetype<WideTriangle>(at);
    if (!boxHolds(wide.box, column, row)) continue;
    const earlier = next;
    while (next < end && (load<u16>(bins.numbers + next / (TRIANGLE_BYTES / 2)) as u32) < wide.number) {
      next += TRIANGLE_BYTES;
    }
    addTriangles(tile, bins.lists + earlier, bins.lists + next);
    addTriangles(tile, at, at + TRIANGLE_BYTES);
  }
  if (next < end) addTriangles(tile, bins.lists + next, bins.lists + end);
}

function openTile(pass: Pass, column: i32, row: i32, fresh: bool): Tile {
  const tile = changetype<Tile>(threadScratch());
  tile.pass = pass;
  tile.x = column << TILE_BITS;
  tile.y = row << TILE_BITS;
  tile.area = boundsInTile(tile, pass.area);
  tile.loaded = false;
  tile.fresh = fresh;
  tile.material = DrawRecord.at(0);
  tile.drawnEnd = bufferOf(tile, TRIANGLES);
  tile.trianglesEnd = tile.drawnEnd;
  tile.samplesPassed = 0;
  tile.fragmentInvocations = 0;
  const frame = TileFrame.at(bufferOf(tile, FRAME));
  frame.x = tile.x;
  frame.y = tile.y;
  copyVectors(frame.turnAddress, turnOf(pass).address, Turn.SIZE);
  return tile;
}

export function runTileTask(argument: usize, index: i32): void {
  const pass = changetype<Pass>(argument);
  const column = pass.firstColumn + (index % pass.columns);
  const row = pass.firstRow + index / pass.columns;
  const started = startedTilesOf(pass) + index;
  const tile = openTile(pass, column, row, load<u8>(started) === 0);
  const jobsEnd = jobsOf(pass) + pass.jobCount * JOB_BYTES;
  for (let job = jobsOf(pass); job < jobsEnd; job += JOB_BYTES) {
    if (!boxHolds(changetype<JobResult>(job).box, column, row)) continue;
    for (let at = changetype<JobResult>(job).first; at !== 0; at = changetype<Bins>(at).next) {
      if (boxHolds(changetype<Bins>(at).box, column, row)) addBins(tile, changetype<Bins>(at), column, row);
    }
  }
  drawWaiting(tile);
  if (tile.loaded) {
    shadeDeferred(tile);
    storeTile(tile);
  } else if (pass.endsSubpass || pass.hasInputs) storeUntouched(tile);
  else return;
  if (!pass.endsSubpass) store<u8>(started, 1);
  if (pass.counting) {
    atomic.add<u64>(countersOf(pass).samplesPassedAddress, tile.samplesPassed);
    atomic.add<u64>(countersOf(pass).fragmentInvocationsAddress, tile.fragmentInvocations);
  }
}
