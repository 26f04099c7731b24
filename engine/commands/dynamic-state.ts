// Commands that set dynamic state, and the record of which items are defined.
import type { StencilFaces } from '../api/commands.ts';
import { show } from '../device/checks.ts';
import { CommandBufferRecord, INHERITS_VIEWPORT } from '../layout/command-buffer.ts';
import { DynamicItem, DynamicState, Rectangle, Viewport } from '../layout/pipeline.ts';
import { Opcode, SetState } from '../layout/stream.ts';
import { MAX_LINE_WIDTH } from '../resources/graphics-pipeline-dynamic.ts';
import { viewportProblem } from '../resources/pipeline-viewport.ts';
import type { Encoder } from './encoder.ts';
import { headerOf } from './stream-writer.ts';

export const VIEWPORT = 1 << DynamicItem.viewport;
export const SCISSOR = 1 << DynamicItem.scissor;

function setDepthRange({ floats, record }: Encoder, minDepth: number, maxDepth: number): void {
  floats[record + (CommandBufferRecord.minDepth >> 2)] = minDepth;
  floats[record + (CommandBufferRecord.maxDepth >> 2)] = maxDepth;
}

/** For a secondary that inherits them. */
export function defineViewportAndScissor(encoder: Encoder, minDepth: number, maxDepth: number): void {
  encoder.set(CommandBufferRecord.definedDynamic, VIEWPORT | SCISSOR);
  encoder.set(CommandBufferRecord.viewportDevices, encoder.context.allDevicesMask);
  encoder.set(CommandBufferRecord.scissorDevices, encoder.context.allDevicesMask);
  setDepthRange(encoder, minDepth, maxDepth);
}

/** A pipeline that fixes an item leaves it undefined for those that do not. */
export function undefine(encoder: Encoder, items: number): void {
  encoder.set(CommandBufferRecord.definedDynamic, encoder.get(CommandBufferRecord.definedDynamic) & ~items);
  encoder.include(CommandBufferRecord.touchedDynamic, items);
  encoder.ownState &= ~items;
  if (items & VIEWPORT) encoder.set(CommandBufferRecord.viewportDevices, 0);
  if (items & SCISSOR) encoder.set(CommandBufferRecord.scissorDevices, 0);
}

/** The items that are defined on every device of the current mask. */
export function definedItems(encoder: Encoder): number {
  const devices = encoder.get(CommandBufferRecord.deviceMask);
  const lacksViewport = devices & ~encoder.get(CommandBufferRecord.viewportDevices);
  const lacksScissor = devices & ~encoder.get(CommandBufferRecord.scissorDevices);
  const partial = (lacksViewport ? VIEWPORT : 0) | (lacksScissor ? SCISSOR : 0);
  return encoder.get(CommandBufferRecord.definedDynamic) & ~partial;
}

function noteDefined(encoder: Encoder, items: number): void {
  const { graphics } = encoder;
  if (graphics.isReady && graphics.pipeline!.dynamicFixed & items) graphics.isReady = false;
  encoder.include(CommandBufferRecord.definedDynamic, items);
  encoder.include(CommandBufferRecord.touchedDynamic, items);
}

/** Starts a command that sets `items`, and gives the index of its `count` words; zero when memory has run out. */
function reserveState(encoder: Encoder, opcode: number, items: number, offset: number, count: number): number {
  const at = encoder.reserve(opcode, SetState.SIZE + 4 * count);
  noteDefined(encoder, items);
  if (at === 0) return 0;
  encoder.put(at + SetState.offset, offset);
  return (at + SetState.words) >>> 2;
}

function requireNotInherited(encoder: Encoder, rule: string): void {
  if (encoder.get(CommandBufferRecord.flags) & INHERITS_VIEWPORT && encoder.validation) {
    encoder.refuse('it inherits the viewport and scissor. Set them before executeCommands.', rule);
  }
}

/** A quick test that most viewports and scissors pass, and no bad scissor does. */
function isPlainRectangle(x: number, y: number, width: number, height: number): boolean {
  const areNumbers =
    typeof x === 'number' && typeof y === 'number' && typeof width === 'number' && typeof height === 'number';
  return (
    areNumbers && (x & 0xfff) === x && (y & 0xfff) === y && (width & 0xfff) === width && (height & 0xfff) === height
  );
}

function isPlainViewport(x: number, y: number, width: number, height: number, near: number, far: number): boolean {
  return isPlainRectangle(x, y, width, height) && width > 0 && near === 0 && far === 1;
}

function finite(encoder: Encoder, value: number, name: string): number {
  return Number.isFinite(value) ? value : encoder.refuse(`${name} must be a finite number, but it is ${show(value)}.`);
}

/**
 * Whether a viewport or scissor only replaces one that this buffer has set for the same devices. Then no rule can
 * be broken that the first did not break, and the record has nothing to learn. `devices` is the item's field there.
 */
function replacesOwn(encoder: Encoder, item: number, devices: number): boolean {
  const { graphics } = encoder;
  if ((encoder.ownState & item) === 0 || (graphics.isReady && graphics.pipeline!.dynamicFixed & item)) return false;
  return encoder.isCurrent && (encoder.get(CommandBufferRecord.deviceMask) & ~encoder.get(devices)) === 0;
}

/** Notes a viewport or scissor as set, and makes room for its `count` words. Gives false when memory has run out. */
function prepareDeviceState(encoder: Encoder, item: number, devices: number, count: number): boolean {
  const hasRoom = encoder.makeRoom(count);
  noteDefined(encoder, item);
  encoder.ownState |= item;
  encoder.include(devices, encoder.get(CommandBufferRecord.deviceMask));
  return hasRoom;
}

const VIEWPORT_WORDS = (SetState.SIZE + Viewport.SIZE) >> 2;
const SCISSOR_WORDS = (SetState.SIZE + Rectangle.SIZE) >> 2;

function checkViewport(
  encoder: Encoder,
  x: number,
  y: number,
  width: number,
  height: number,
  minDepth: number,
  maxDepth: number,
): boolean {
  encoder.enter('set the viewport', 'vkCmdSetViewport', 'graphics');
  requireNotInherited(encoder, 'commandBuffer-04821');
  if (!isPlainViewport(x, y, width, height, minDepth, maxDepth)) {
    const problem = viewportProblem(x, y, width, height, minDepth, maxDepth);
    if (problem) encoder.refuse(problem.reason, problem.vuid);
  }
  return prepareDeviceState(encoder, VIEWPORT, CommandBufferRecord.viewportDevices, VIEWPORT_WORDS);
}

export function setViewport(
  encoder: Encoder,
  x: number,
  y: number,
  width: number,
  height: number,
  minDepth: number,
  maxDepth: number,
): void {
  const count = VIEWPORT_WORDS;
  const isRepeat =
    replacesOwn(encoder, 1 << DynamicItem.viewport, CommandBufferRecord.viewportDevices) &&
    isPlainViewport(x, y, width, height, minDepth, maxDepth) &&
    encoder.fits(count);
  if (!isRepeat && !checkViewport(encoder, x, y, width, height, minDepth, maxDepth)) return;
  const { words, floats } = encoder;
  const at = encoder.claim(count);
  words[at] = headerOf(Opcode.setDeviceState, 4 * count);
  words[at + (SetState.offset >> 2)] = DynamicState.viewport;
  floats[at + ((SetState.words + Viewport.x) >> 2)] = x;
  floats[at + ((SetState.words + Viewport.y) >> 2)] = y;
  floats[at + ((SetState.words + Viewport.width) >> 2)] = width;
  floats[at + ((SetState.words + Viewport.height) >> 2)] = height;
  floats[at + ((SetState.words + Viewport.minDepth) >> 2)] = minDepth;
  floats[at + ((SetState.words + Viewport.maxDepth) >> 2)] = maxDepth;
  setDepthRange(encoder, minDepth, maxDepth);
  encoder.commit();
}

const LARGEST_EDGE = 2 ** 31 - 1;

function checkScissor(encoder: Encoder, x: number, y: number, width: number, height: number): boolean {
  encoder.enter('set the scissor', 'vkCmdSetScissor', 'graphics');
  requireNotInherited(encoder, 'viewportScissor2D-04789');
  encoder.integer(x, 'x', LARGEST_EDGE, 'x-00595');
  encoder.integer(y, 'y', LARGEST_EDGE, 'x-00595');
  encoder.integer(width, 'the width', LARGEST_EDGE - x, 'offset-00596');
  encoder.integer(height, 'the height', LARGEST_EDGE - y, 'offset-00597');
  return prepareDeviceState(encoder, SCISSOR, CommandBufferRecord.scissorDevices, SCISSOR_WORDS);
}

export function setScissor(encoder: Encoder, x: number, y: number, width: number, height: number): void {
  const count = SCISSOR_WORDS;
  const isRepeat =
    replacesOwn(encoder, 1 << DynamicItem.scissor, CommandBufferRecord.scissorDevices) &&
    isPlainRectangle(x, y, width, height) &&
    encoder.fits(count);
  if (!isRepeat && !checkScissor(encoder, x, y, width, height)) return;
  const { words } = encoder;
  const at = encoder.claim(count);
  words[at] = headerOf(Opcode.setDeviceState, 4 * count);
  words[at + (SetState.offset >> 2)] = DynamicState.scissor;
  words[at + ((SetState.words + Rectangle.x) >> 2)] = x;
  words[at + ((SetState.words + Rectangle.y) >> 2)] = y;
  words[at + ((SetState.words + Rectangle.width) >> 2)] = width;
  words[at + ((SetState.words + Rectangle.height) >> 2)] = height;
  encoder.commit();
}

/** Sets an item that is `count` floats in a row. */
function setFloats(
  encoder: Encoder,
  item: number,
  offset: number,
  count: number,
  a: number,
  b = 0,
  c = 0,
  d = 0,
): void {
  const at = reserveState(encoder, Opcode.setDynamicState, 1 << item, offset, count);
  if (at === 0) return;
  const { floats } = encoder;
  floats[at] = a;
  if (count > 1) floats[at + 1] = b;
  if (count > 2) floats[at + 2] = c;
  if (count > 3) floats[at + 3] = d;
  encoder.commit();
}

export function setBlendConstants(encoder: Encoder, red: number, green: number, blue: number, alpha: number): void {
  encoder.enter('set the blend constants', 'vkCmdSetBlendConstants', 'graphics');
  finite(encoder, red, 'red');
  finite(encoder, green, 'green');
  finite(encoder, blue, 'blue');
  finite(encoder, alpha, 'alpha');
  setFloats(encoder, DynamicItem.blendConstants, DynamicState.blendConstants, 4, red, green, blue, alpha);
}

export function setDepthBias(encoder: Encoder, constant: number, clamp: number, slope: number): void {
  encoder.enter('set the depth bias', 'vkCmdSetDepthBias', 'graphics');
  finite(encoder, constant, 'the constant');
  finite(encoder, slope, 'the slope');
  if (finite(encoder, clamp, 'the clamp') !== 0) {
    encoder.requireFeature('depthBiasClamp', 'depthBiasClamp-00790');
  }
  setFloats(encoder, DynamicItem.depthBias, DynamicState.depthBiasConstant, 3, constant, clamp, slope);
}

export function setLineWidth(encoder: Encoder, width: number): void {
  encoder.enter('set the line width', 'vkCmdSetLineWidth', 'graphics');
  if (finite(encoder, width, 'the width') < 0 || width > MAX_LINE_WIDTH) {
    encoder.refuse(`the width is ${width}, but it must be from 0 to ${MAX_LINE_WIDTH}.`);
  }
  setFloats(encoder, DynamicItem.lineWidth, DynamicState.lineWidth, 1, width);
}

/** The back face's item and word follow the front's. Stencil values have eight bits. */
function setStencil(
  encoder: Encoder,
  frontItem: number,
  frontOffset: number,
  value: number,
  faces: StencilFaces,
): void {
  const byte = encoder.integer(value, 'the value') & 0xff;
  const both = faces === 'front-and-back';
  if (!both && faces !== 'front' && faces !== 'back') {
    encoder.refuse(`the faces must be 'front', 'back' or 'front-and-back', but they are ${show(faces)}.`);
  }
  const side = faces === 'back' ? 1 : 0;
  const items = (both ? 3 : 1) << (frontItem + side);
  const at = reserveState(encoder, Opcode.setDynamicState, items, frontOffset + 4 * side, both ? 2 : 1);
  if (at === 0) return;
  encoder.words[at] = byte;
  if (both) encoder.words[at + 1] = byte;
  encoder.commit();
}

export function setStencilReference(encoder: Encoder, reference: number, faces: StencilFaces): void {
  encoder.enter('set the stencil reference', 'vkCmdSetStencilReference', 'graphics');
  setStencil(encoder, DynamicItem.frontStencilReference, DynamicState.stencilReference, reference, faces);
}

export function setStencilCompareMask(encoder: Encoder, mask: number, faces: StencilFaces): void {
  encoder.enter('set the stencil compare mask', 'vkCmdSetStencilCompareMask', 'graphics');
  setStencil(encoder, DynamicItem.frontStencilCompareMask, DynamicState.stencilCompareMask, mask, faces);
}

export function setStencilWriteMask(encoder: Encoder, mask: number, faces: StencilFaces): void {
  encoder.enter('set the stencil write mask', 'vkCmdSetStencilWriteMask', 'graphics');
  setStencil(encoder, DynamicItem.frontStencilWriteMask, DynamicState.stencilWriteMask, mask, faces);
}
