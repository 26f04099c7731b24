// Load and store operations and resolves, for one tile.
import { SAMPLE_STRIDE } from '../../generated/raster';
import { programEntry } from '../../runtime/programs';
import { Target, targetOf } from '../pass-state';
import { fillImage, readImage, writeImage } from './image';
import { fillPlanes } from './samples';
import { bufferOf, SAMPLE_PLANES, Tile } from './tile';

/** @inline */
function planesOf(tile: Tile, target: Target, sample: i32): usize {
  return bufferOf(tile, SAMPLE_PLANES) + target.planes + sample * SAMPLE_STRIDE;
}

/** Between rounds every target lives in its image, whatever its store operation. @inline */
function isStored(tile: Tile, target: Target): bool {
  return target.kept || !tile.pass.endsSubpass;
}

/** @inline */
function isResolved(tile: Tile, target: Target): bool {
  return target.resolveProgram !== 0 && tile.pass.endsSubpass;
}

function readTarget(tile: Tile, target: Target): void {
  for (let sample = 0; sample < target.samples; sample++) {
    readImage(tile, target.image, sample, planesOf(tile, target, sample));
  }
}

/** Overwrites the first sample's planes. */
function resolveTarget(tile: Tile, target: Target): void {
  const planes = planesOf(tile, target, 0);
  call_indirect<i32>(programEntry(target.resolveProgram, 0), planes);
  writeImage(tile, target.resolved, 0, planes);
}

export function loadTile(tile: Tile): void {
  tile.loaded = true;
  tile.written = 0;
  for (let i = 0; i < tile.pass.targetCount; i++) {
    const target = targetOf(tile.pass, i);
    if (tile.fresh && target.clears) {
      fillPlanes(tile, target, tile.area, target.clearValue);
      tile.written |= target.clearBit;
    } else readTarget(tile, target);
  }
}

/** A target that was only read must be left alone: other tiles may be sampling it. */
export function storeTile(tile: Tile): void {
  for (let i = 0; i < tile.pass.targetCount; i++) {
    const target = targetOf(tile.pass, i);
    const stores = (tile.written & target.clearBit) !== 0 && isStored(tile, target);
    for (let sample = 0; stores && sample < target.samples; sample++) {
      writeImage(tile, target.image, sample, planesOf(tile, target, sample));
    }
    if (isResolved(tile, target)) resolveTarget(tile, target);
  }
}

/** With nothing drawn on the tile, clears go straight to the images. */
export function storeUntouched(tile: Tile): void {
  for (let i = 0; i < tile.pass.targetCount; i++) {
    const target = targetOf(tile.pass, i);
    const clears = tile.fresh && target.clears;
    for (let sample = 0; clears && isStored(tile, target) && sample < target.samples; sample++) {
      fillImage(tile, target.image, sample, target);
    }
    if (!isResolved(tile, target)) continue;
    if (clears) fillImage(tile, target.resolved, 0, target);
    else {
      readTarget(tile, target);
      resolveTarget(tile, target);
    }
  }
}
