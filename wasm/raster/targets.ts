// Turns a subpass's attachments into the targets that tiles load, clear, resolve and store.
import { CLEAR_DEPTH, CLEAR_STENCIL, ClearValue } from '../generated/draw';
import { Plane } from '../generated/image';
import { COLOR_PLANES, COLOR_STRIDE, DEPTH_PLANES, STENCIL_PLANES } from '../generated/raster';
import { AttachmentLoad, AttachmentStore, UNUSED_ATTACHMENT } from '../generated/render-pass';
import { ImageWindow, Pass, startedTilesOf, Target, targetOf, turnOf } from './pass-state';
import { fillVectors } from './simd';

const IMAGE_WINDOW: usize = 64;
const RESOLVED_WINDOW: usize = 96;

function openWindow(pass: Pass, address: usize, plane: Plane, texelBytes: i32): ImageWindow {
  const window = changetype<ImageWindow>(address);
  const turn = turnOf(pass);
  const rowPitch = plane.rowPitch as i32;
  window.origin = plane.data + pass.deviceIndex * plane.instanceStride + turn.y0 * rowPitch + turn.x0 * texelBytes;
  window.stepX = turn.cos * texelBytes + turn.sin * rowPitch;
  window.stepY = turn.cos * rowPitch - turn.sin * texelBytes;
  window.sampleStep = plane.slicePitch;
  window.texelBytes = texelBytes;
  return window;
}

function addTarget(pass: Pass, index: i32, planes: usize, clearBit: u32): Target {
  const attachment = pass.renderPass.attachments(index);
  const surface = pass.framebuffer.attachments(index);
  const target = targetOf(pass, pass.targetCount++);
  const stencil = clearBit === CLEAR_STENCIL;
  const clearValue = pass.clearValues.address + index * ClearValue.SIZE;
  const loadOp = stencil ? attachment.stencilLoad : attachment.load;
  const storeOp = stencil ? attachment.stencilStore : attachment.store;
  target.planes = planes;
  target.samples = surface.samples;
  target.clearBit = clearBit;
  target.clears = attachment.firstSubpass === pass.subpass && loadOp === AttachmentLoad.Clear;
  if (target.clears) target.clearValue = stencil ? v128.load32_splat(clearValue, 4) : v128.load(clearValue);
  target.kept = attachment.lastSubpass !== pass.subpass || storeOp === AttachmentStore.Store;
  target.resolveProgram = 0;
  const window = changetype<usize>(target) + IMAGE_WINDOW;
  target.image = openWindow(pass, window, stencil ? surface.stencil : surface.texels, stencil ? 1 : surface.texelBytes);
  return target;
}

export function openSubpass(pass: Pass): void {
  const subpass = pass.renderPass.subpasses(pass.subpass);
  pass.targetCount = 0;
  pass.hasInputs = subpass.inputCount > 0;
  for (let location: u32 = 0; location < subpass.colorCount; location++) {
    if (subpass.color(location) === UNUSED_ATTACHMENT) continue;
    const target = addTarget(pass, subpass.color(location), COLOR_PLANES + location * COLOR_STRIDE, 1 << location);
    if (subpass.resolve(location) === UNUSED_ATTACHMENT) continue;
    const resolved = pass.framebuffer.attachments(subpass.resolve(location));
    target.resolved = openWindow(
      pass,
      changetype<usize>(target) + RESOLVED_WINDOW,
      resolved.texels,
      resolved.texelBytes,
    );
    target.resolveProgram = subpass.resolvePrograms(location);
  }
  const depthStencil = subpass.depthStencil;
  if (depthStencil !== UNUSED_ATTACHMENT) {
    const surface = pass.framebuffer.attachments(depthStencil);
    if (surface.texels.data !== 0) addTarget(pass, depthStencil, DEPTH_PLANES, CLEAR_DEPTH);
    if (surface.stencil.data !== 0) addTarget(pass, depthStencil, STENCIL_PLANES, CLEAR_STENCIL);
  }
  fillVectors(startedTilesOf(pass), i32x4.splat(0), pass.columns * pass.rows);
}
