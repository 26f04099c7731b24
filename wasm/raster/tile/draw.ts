// Draws a tile's triangles in order, a batch of one material at a time.
import { CLEAR_DEPTH, CLEAR_STENCIL } from '../../generated/draw';
import { DrawRecord, Shading, WINDOW_BIAS } from '../../generated/raster';
import { checkIn } from '../../runtime/loss';
import { Clear, targetOf } from '../pass-state';
import { fillVectors } from '../simd';
import { infoOf, snapshotOf, TRIANGLE_BYTES, Triangle } from '../window';
import { loadTile } from './attachments';
import { scanLarge } from './large';
import { emptyRuns, endRun, hasDeferred, runsAreFull, shadeDeferred } from './runs';
import { fillPlanes } from './samples';
import { scan, writeStampTable } from './scan';
import { PIXEL_AREA, setUpBatch } from './setup';
import { writePixelTable } from './shade';
import { BATCH_TRIANGLES, boundsInTile, bufferOf, constantsOf, MAX_TRIANGLES, SETUPS, Tile, TRIANGLES } from './tile';

/** The most triangles that may wait to be drawn. */
export const WAITING_BYTES: usize = 4 * BATCH_TRIANGLES * TRIANGLE_BYTES;

function startDrawing(tile: Tile): void {
  loadTile(tile);
  emptyRuns(tile);
  writePixelTable(tile);
  writeStampTable(tile);
  const constants = constantsOf(tile);
  constants.right = i32x4(0, -1, 0, -1);
  constants.lower = i32x4(0, 0, -1, -1);
  constants.one = f32x4.splat(1);
  constants.two = f32x4.splat(2);
  constants.stampColumns = i32x4(0, 2, 4, 6);
  constants.pixelArea = f32x4.splat(PIXEL_AREA);
  constants.firstPixel = f32x4(((tile.x + WINDOW_BIAS) as f32) + 0.5, ((tile.y + WINDOW_BIAS) as f32) + 0.5, 0, 0);
}

function drawBatch(tile: Tile, triangles: usize, count: i32): void {
  const setups = bufferOf(tile, SETUPS);
  tile.run.triangles = triangles;
  tile.run.large = setUpBatch(tile, triangles, count);
  let next = 0;
  for (let large = tile.run.large; large !== 0; large &= large - 1) {
    const index = ctz(large) as i32;
    if (next < index) scan(tile, setups + (next << 2), setups + (index << 2));
    scanLarge(tile, changetype<Triangle>(triangles + index * TRIANGLE_BYTES), index);
    next = index + 1;
  }
  if (next < count) scan(tile, setups + (next << 2), setups + (count << 2));
  endRun(tile, false);
  if (runsAreFull(tile)) shadeDeferred(tile);
}

function applyClear(tile: Tile, clear: Clear): void {
  shadeDeferred(tile);
  tile.written |= clear.mask;
  for (let i = 0; i < tile.pass.targetCount; i++) {
    const target = targetOf(tile.pass, i);
    if (!(clear.mask & target.clearBit)) continue;
    const value = target.clearBit === CLEAR_STENCIL ? i32x4.splat(i32x4.extract_lane(clear.value, 1)) : clear.value;
    fillPlanes(tile, target, boundsInTile(tile, clear.bounds), value);
  }
}

function useMaterial(tile: Tile, material: DrawRecord): void {
  tile.material = material;
  tile.snapshot = snapshotOf(material);
  tile.info = infoOf(tile.snapshot);
  tile.bounds = boundsInTile(tile, v128.load(tile.snapshot.boundsAddress));
  tile.ragged = v128.any_true(v128.and(i32x4.add(tile.bounds, i32x4(0, 0, 1, 1)), i32x4.splat(3)));
  tile.written |= tile.info.writes;
  if (tile.info.shading === Shading.Never) return;
  const targets = tile.info.writes & ~(CLEAR_DEPTH | CLEAR_STENCIL);
  if (tile.info.shading === Shading.Immediate || targets !== tile.deferredTargets) shadeDeferred(tile);
  tile.deferredTargets = targets;
}

/** Also touches the vertices: in a loop this short their cache misses overlap, which they would not in the setup. @inline */
function findBatchEnd(tile: Tile, first: usize, material: DrawRecord): usize {
  const limit = min(tile.trianglesEnd, first + BATCH_TRIANGLES * TRIANGLE_BYTES);
  let touched: u32 = 0;
  let end = first;
  do {
    touched |= load<u32>(changetype<Triangle>(end).b.address) | load<u32>(changetype<Triangle>(end).c.address);
    end += TRIANGLE_BYTES;
    if (end === limit) break;
  } while (changetype<Triangle>(end).material === material);
  tile.sink = touched;
  return end;
}

/** Draws the triangles that are waiting, and makes room for more. */
export function drawWaiting(tile: Tile): void {
  if (tile.drawnEnd === tile.trianglesEnd) return;
  checkIn();
  if (!tile.loaded) startDrawing(tile);
  fillVectors(tile.trianglesEnd, i32x4.splat(0), 3 * TRIANGLE_BYTES);
  let first = tile.drawnEnd;
  while (first < tile.trianglesEnd) {
    const material = changetype<Triangle>(first).material;
    const end = findBatchEnd(tile, first, material);
    if (material.snapshot === 0) applyClear(tile, changetype<Clear>(material.pushConstants));
    else {
      if (material !== tile.material) useMaterial(tile, material);
      drawBatch(tile, first, ((end - first) / TRIANGLE_BYTES) as i32);
    }
    first = end;
  }
  if (first + WAITING_BYTES > bufferOf(tile, TRIANGLES) + MAX_TRIANGLES * TRIANGLE_BYTES) shadeDeferred(tile);
  if (!hasDeferred(tile)) tile.trianglesEnd = bufferOf(tile, TRIANGLES);
  tile.drawnEnd = tile.trianglesEnd;
}
