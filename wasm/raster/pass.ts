// The life of a render pass, as the command interpreter drives it.
import { LossReason } from '../generated/device';
import { ClearValue, DrawCounters, PassBegin } from '../generated/draw';
import { PAGE_BYTES } from '../generated/heap';
import { PASS_RESERVE_BYTES } from '../generated/queue';
import { FramebufferRecord, RenderPassRecord } from '../generated/render-pass';
import { device } from '../runtime/device';
import { heapAllocate, heapFree } from '../runtime/heap';
import { loseDevice } from '../runtime/loss';
import { emptyBatch, renderBatch } from './batch';
import { emptyBinMemory, passReserve } from './bin-memory';
import { boundsOf, intersect, isEmpty } from './bounds';
import { countersOf, PASS_HEADER_BYTES, Pass, turnOf } from './pass-state';
import { openSubpass } from './targets';
import { TILE_BITS } from './window';

// Only the part of its block that a pass uses is ever touched.
const USUAL_PASS_BYTES: u64 = 16 << 20;
const MOST_PASS_BYTES: u64 = 192 << 20;

/** A flush stores and reloads the attachments, so the larger they are, the more geometry is worth holding. */
function wantedBytes(begin: PassBegin): u32 {
  const framebuffer = FramebufferRecord.at(begin.framebuffer);
  let bytes = USUAL_PASS_BYTES;
  for (let i: u32 = 0; i < RenderPassRecord.at(begin.renderPass).attachmentCount; i++) {
    const surface = framebuffer.attachments(i);
    bytes += u64(framebuffer.width * framebuffer.height) * surface.texelBytes * surface.samples;
  }
  const share = device().heap.pageCount * (PAGE_BYTES / 8);
  return min(share, min(MOST_PASS_BYTES, bytes) as u32);
}

function allocatePass(begin: PassBegin): Pass {
  let bytes = wantedBytes(begin);
  let block: usize = 0;
  while (block === 0 && bytes > (PASS_RESERVE_BYTES as u32)) {
    block = heapAllocate(bytes);
    if (block === 0) bytes /= 2;
  }
  if (block === 0) {
    bytes = PASS_RESERVE_BYTES;
    block = passReserve() !== 0 ? passReserve() : heapAllocate(bytes);
    if (block === 0) loseDevice(LossReason.OutOfMemory);
  }
  const pass = changetype<Pass>(block);
  pass.listStart = block + PASS_HEADER_BYTES;
  pass.listEnd = pass.listStart + ((bytes / 8) & ~63);
  pass.binStart = pass.listEnd;
  pass.binBytes = (block + bytes - pass.binStart) as u32;
  emptyBinMemory(pass);
  return pass;
}

/** Sets the turn, and gives the bounds of the upright framebuffer. */
function turnFramebuffer(pass: Pass, quarterTurns: u32): v128 {
  const turn = turnOf(pass);
  const lastX = (pass.framebuffer.width as i32) - 1;
  const lastY = (pass.framebuffer.height as i32) - 1;
  const sideways = (quarterTurns & 1) !== 0;
  const sign = quarterTurns < 2 ? 1 : -1;
  turn.cos = sideways ? 0 : sign;
  turn.sin = sideways ? sign : 0;
  turn.x0 = quarterTurns === 1 || quarterTurns === 2 ? lastX : 0;
  turn.y0 = quarterTurns >= 2 ? lastY : 0;
  return sideways ? i32x4(0, 0, lastY, lastX) : i32x4(0, 0, lastX, lastY);
}

/** Gives the pass that the other calls take. */
export function beginPass(begin: PassBegin): usize {
  const pass = allocatePass(begin);
  pass.renderPass = RenderPassRecord.at(begin.renderPass);
  pass.framebuffer = FramebufferRecord.at(begin.framebuffer);
  pass.clearValues = ClearValue.at(begin.clearValues);
  pass.deviceIndex = begin.deviceIndex;
  pass.subpass = 0;
  pass.counting = false;
  for (let at: u32 = 0; at < DrawCounters.SIZE; at += 8) store<u64>(countersOf(pass).address + at, 0);

  const area = intersect(boundsOf(begin.area), turnFramebuffer(pass, begin.quarterTurns & 3));
  const tiles = i32x4.shr_s(area, TILE_BITS);
  pass.area = area;
  pass.firstColumn = i32x4.extract_lane(tiles, 0);
  pass.firstRow = i32x4.extract_lane(tiles, 1);
  pass.columns = isEmpty(area) ? 0 : i32x4.extract_lane(tiles, 2) - pass.firstColumn + 1;
  pass.rows = isEmpty(area) ? 0 : i32x4.extract_lane(tiles, 3) - pass.firstRow + 1;
  emptyBatch(pass);
  openSubpass(pass);
  return changetype<usize>(pass);
}

/** Call it while no draw is waiting: after a begin or a flush. */
export function setCounting(pass: usize, counting: bool): void {
  changetype<Pass>(pass).counting = counting;
}

/** Finishes every draw so far. */
export function flushPass(address: usize): DrawCounters {
  const pass = changetype<Pass>(address);
  renderBatch(pass, false);
  return countersOf(pass);
}

export function nextSubpass(address: usize): void {
  const pass = changetype<Pass>(address);
  if (((pass.subpass + 1) as u32) >= pass.renderPass.subpassCount) return;
  renderBatch(pass, true);
  pass.subpass++;
  openSubpass(pass);
}

export function endPass(address: usize, totals: DrawCounters): void {
  const pass = changetype<Pass>(address);
  renderBatch(pass, true);
  const counters = countersOf(pass).address;
  for (let at: u32 = 0; at < DrawCounters.SIZE; at += 8) store<u64>(totals.address + at, load<u64>(counters + at));
  if (address !== passReserve()) heapFree(address);
}
