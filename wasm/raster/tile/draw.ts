// Draws a tile's triangles in order, a batch of one material at a time.
import { CLEAR_STENCIL } from '../../generated/draw';
import { DrawRecord, Shading } from '../../generated/raster';
import { checkIn } from '../../runtime/loss';
import { Clear, targetOf } from '../pass-state';
import { infoOf, snapshotOf, Triangle } from '../window';
import { loadTile } from './attachments';
import { findVisible } from './hidden';
import { BLOCK_QUADS, scanLarge } from './large';
import { fillPlanes } from './samples';
import { scan } from './scan';
import { setUpBatch } from './setup';
import { shade, writePixelTable } from './shade';
import {
  BATCH,
  BATCH_TRIANGLES,
  BLOCK,
  boundsInTile,
  bufferOf,
  DEFERRED_FRAGMENTS,
  FRAGMENT_BYTES,
  FRAGMENTS,
  SETUPS,
  Tile,
  VISIBLE_END,
} from './tile';

function shadeDeferred(tile: Tile): void {
  if (tile.fragmentsEnd === bufferOf(tile, FRAGMENTS)) return;
  shade(tile, findVisible(tile), bufferOf(tile, VISIBLE_END));
  tile.fragmentsEnd = bufferOf(tile, FRAGMENTS);
}

/** Counts before hidden fragments are dropped, since when that happens depends on timing. */
function countFragments(tile: Tile, first: usize): void {
  const info = tile.info;
  for (let at = first; at < tile.fragmentsEnd; at += FRAGMENT_BYTES) {
    const coverage = load<u16>(at) as u32;
    const quads = load<u32>(at) & BLOCK ? BLOCK_QUADS : 1;
    const pixels = (coverage | (coverage >> 4) | (coverage >> 8) | (coverage >> 12)) & 15;
    if (!info.kernelCountsSamples) tile.samplesPassed += quads * popcnt(coverage);
    if (info.invocationsPerPixel)
      tile.fragmentInvocations += quads * popcnt(info.invocationsPerPixel > 1 ? coverage : pixels);
  }
}

function drawBatch(tile: Tile): void {
  const batch = bufferOf(tile, BATCH);
  const count = ((tile.batchEnd - batch) >> 2) as i32;
  if (count === 0) return;
  checkIn();
  tile.batchEnd = batch;
  const first = tile.fragmentsEnd;
  const setups = bufferOf(tile, SETUPS);
  let next = 0;
  for (let large = setUpBatch(tile, count); large !== 0; large &= large - 1) {
    const index = ctz(large) as i32;
    if (next < index) scan(tile, setups + (next << 2), setups + (index << 2));
    scanLarge(tile, changetype<Triangle>(load<usize>(batch + (index << 2))));
    next = index + 1;
  }
  if (next < count) scan(tile, setups + (next << 2), setups + (count << 2));
  if (tile.pass.counting) countFragments(tile, first);

  const shading = tile.info.shading;
  if (shading === Shading.Immediate) shade(tile, first, tile.fragmentsEnd);
  if (shading !== Shading.Deferred) tile.fragmentsEnd = first;
  else if (tile.fragmentsEnd > bufferOf(tile, FRAGMENTS) + DEFERRED_FRAGMENTS * FRAGMENT_BYTES) shadeDeferred(tile);
}

function applyClear(tile: Tile, clear: Clear): void {
  shadeDeferred(tile);
  for (let i = 0; i < tile.pass.targetCount; i++) {
    const target = targetOf(tile.pass, i);
    if (!(clear.mask & target.clearBit)) continue;
    const value = target.clearBit === CLEAR_STENCIL ? i32x4.splat(i32x4.extract_lane(clear.value, 1)) : clear.value;
    fillPlanes(tile, target, boundsInTile(tile, clear.bounds), value);
  }
}

/** Gives false for a clear, which is then done. */
function changeMaterial(tile: Tile, material: DrawRecord): bool {
  drawBatch(tile);
  if (!tile.loaded) {
    loadTile(tile);
    writePixelTable(tile);
  }
  if (material.snapshot === 0) {
    applyClear(tile, changetype<Clear>(material.pushConstants));
    return false;
  }
  tile.material = material;
  tile.snapshot = snapshotOf(material);
  tile.info = infoOf(tile.snapshot);
  tile.bounds = boundsInTile(tile, v128.load(tile.snapshot.boundsAddress));
  // Whole quads start on even pixels and end on odd ones.
  tile.splitsQuads = i32x4.bitmask(i32x4.shl(tile.bounds, 31)) !== 0b1100;
  if (tile.info.shading === Shading.Never) return true;
  if (tile.info.shading === Shading.Immediate || tile.info.targets !== tile.deferredTargets) shadeDeferred(tile);
  tile.deferredTargets = tile.info.targets;
  return true;
}

/** @inline */
export function addTriangle(tile: Tile, address: usize): void {
  const material = changetype<Triangle>(address).material;
  if (material !== tile.material && !changeMaterial(tile, material)) return;
  store<usize>(tile.batchEnd, address);
  tile.batchEnd += 4;
  if (tile.batchEnd === bufferOf(tile, BATCH) + 4 * BATCH_TRIANGLES) drawBatch(tile);
}

export function finishDrawing(tile: Tile): void {
  drawBatch(tile);
  shadeDeferred(tile);
}
