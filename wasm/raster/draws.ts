// Adds draws and clears to the batch. This is the rasterizer's serial part, so it only notes what to do.
import { LossReason } from '../generated/device';
import { ClearValue, DrawState } from '../generated/draw';
import { Rectangle } from '../generated/pipeline';
import { DrawRecord, DrawSnapshot } from '../generated/raster';
import { loseDevice } from '../runtime/loss';
import { renderBatch } from './batch';
import { boundsOf, intersect, isEmpty } from './bounds';
import { unitsArePrimitives } from './geometry/assemble';
import { checkpointBytes, MAX_CHECKPOINT_BYTES, writeCheckpoints } from './geometry/restart';
import { Clear, countersOf, Pass } from './pass-state';
import { copyVectors, wholeVectors } from './simd';
import { takeSnapshot } from './snapshot';
import { infoOf } from './window';

/** What starting a draw costs a geometry job, in primitives. */
export const DRAW_WORK = 4;
/** Set in a push constant address whose contents do not last until the next flush. */
const VOLATILE: usize = 1;
const MAX_PUSH_CONSTANT_BYTES = 256;
const MAX_DRAW_BYTES: usize = DrawRecord.SIZE + DrawSnapshot.SIZE + MAX_PUSH_CONSTANT_BYTES + MAX_CHECKPOINT_BYTES + 16;

/** @inline */
function makeRoom(pass: Pass): void {
  if (pass.extrasStart - pass.drawsEnd < MAX_DRAW_BYTES) renderBatch(pass, false);
}

/** @inline */
function takeExtra(pass: Pass, bytes: usize): usize {
  pass.extrasStart -= wholeVectors(bytes);
  return pass.extrasStart;
}

/** @inline */
function append(pass: Pass, snapshot: usize, pushConstants: usize, units: u32, instances: u32): DrawRecord {
  const record = DrawRecord.at(pass.drawsEnd);
  pass.drawsEnd += DrawRecord.SIZE;
  pass.work += (units as u64) * instances + DRAW_WORK;
  pass.latestDraw = record;
  record.snapshot = snapshot;
  record.pushConstants = pushConstants;
  record.material = record.address;
  record.units = units;
  record.instances = instances;
  record.workEnd = pass.work;
  return record;
}

function addDraw(
  pass: Pass,
  state: DrawState,
  pushConstants: usize,
  indices: usize,
  vertexCount: u32,
  instances: u32,
  baseVertex: u32,
  baseInstance: u32,
  drawIndex: u32,
): void {
  if (vertexCount === 0 || instances === 0 || state.variant === 0) return;
  makeRoom(pass);
  if (state.changed || pass.snapshot === 0) {
    state.changed = 0;
    pass.snapshot = takeSnapshot(pass, state);
  }
  const snapshot = pass.snapshot;
  const info = infoOf(DrawSnapshot.at(snapshot));
  let units = vertexCount;
  if (unitsArePrimitives(info, indices)) units = info.corners === 3 ? units / 3 : units >> (info.corners - 1);
  if ((units as u64) * instances > (u32.MAX_VALUE as u64)) loseDevice(LossReason.DrawTooLarge);

  let constants = pushConstants;
  if (pushConstants & VOLATILE) {
    constants = takeExtra(pass, info.pushConstantBytes);
    copyVectors(constants, pushConstants - VOLATILE, info.pushConstantBytes);
  }
  const previous = pass.latestDraw;
  const record = append(pass, snapshot, constants, units, instances);
  record.baseVertex = baseVertex;
  record.baseInstance = baseInstance;
  record.drawIndex = drawIndex;
  record.indices = indices;
  if (previous.snapshot === snapshot && (!info.fragmentReadsPushConstants || previous.pushConstants === constants)) {
    record.material = previous.material;
  }
  let restartCount: u32 = 0;
  if (info.restarts && indices !== 0) {
    record.restarts = takeExtra(pass, checkpointBytes(units));
    restartCount = writeCheckpoints(record);
  }
  if (pass.counting) countersOf(pass).inputVertices += ((vertexCount - restartCount) as u64) * instances;
}

/** @inline */
export function draw(
  pass: usize,
  state: DrawState,
  pushConstants: usize,
  vertexCount: u32,
  instanceCount: u32,
  firstVertex: u32,
  firstInstance: u32,
  drawIndex: u32,
): void {
  const current = changetype<Pass>(pass);
  addDraw(current, state, pushConstants, 0, vertexCount, instanceCount, firstVertex, firstInstance, drawIndex);
}

/** The draw ends where the index buffer does. */
export function drawIndexed(
  pass: usize,
  state: DrawState,
  pushConstants: usize,
  indexCount: u32,
  instanceCount: u32,
  firstIndex: u32,
  vertexOffset: u32,
  firstInstance: u32,
  drawIndex: u32,
): void {
  const available = state.indices.size >> (state.indexBytes >> 1);
  if (firstIndex >= available) return;
  const indices = state.indices.start + firstIndex * state.indexBytes;
  const count = min(indexCount, available - firstIndex);
  const current = changetype<Pass>(pass);
  addDraw(current, state, pushConstants, indices, count, instanceCount, vertexOffset, firstInstance, drawIndex);
}

export function clearAttachments(address: usize, mask: u32, value: ClearValue, rectangle: Rectangle): void {
  const pass = changetype<Pass>(address);
  const bounds = intersect(pass.area, boundsOf(rectangle));
  if (isEmpty(bounds)) return;
  makeRoom(pass);
  const clear = changetype<Clear>(takeExtra(pass, offsetof<Clear>()));
  clear.bounds = bounds;
  clear.value = v128.load(value.address);
  clear.mask = mask;
  append(pass, 0, changetype<usize>(clear), 1, 1);
}
