// Beginning a render pass, moving through its subpasses, and ending it.
import type { Rectangle, RenderPassBeginOptions, SubpassContents } from '../api/commands.ts';
import { show } from '../device/checks.ts';
import { ActiveQuery, CommandBufferRecord, Contents } from '../layout/command-buffer.ts';
import { ClearValue } from '../layout/draw.ts';
import { ObjectKind } from '../layout/objects.ts';
import { Rectangle as RectangleLayout } from '../layout/pipeline.ts';
import { BeginRenderPass, Opcode } from '../layout/stream.ts';
import type { FramebufferObject } from '../resources/framebuffer.ts';
import type { RenderPassObject } from '../resources/render-pass.ts';
import { packLoadClears, putClearValue } from './clears.ts';
import { deviceMaskProblem, requireSubset } from './device-mask.ts';
import type { Encoder } from './encoder.ts';
import {
  badTransform,
  copyRectangle,
  liesWithin,
  quarterTurnsOf,
  showRectangle,
  writeRectangle,
} from './rectangles.ts';

const BEGIN = 'VUID-VkRenderPassBeginInfo';
const GROUP = 'VUID-VkDeviceGroupRenderPassBeginInfo';
const UNKNOWN_AREA: Rectangle = { x: 0, y: 0, width: 0, height: 0 };

/** What queries and conditional rendering must end in: each subpass is a scope, and outside a pass it is zero. */
export const scopeOf = (encoder: Encoder): number =>
  encoder.renderPass ? encoder.get(CommandBufferRecord.subpassesBegun) : 0;

function requirePrimary(encoder: Encoder): void {
  if (encoder.isSecondary) encoder.refuse('only a primary can do that.', 'bufferlevel');
}

function contentsOf(encoder: Encoder, contents: SubpassContents): number {
  if (Object.hasOwn(Contents, contents)) return Contents[contents];
  encoder.refuse(
    `the contents must be 'inline', 'secondary' or 'inline-and-secondary', but they are ${show(contents)}.`,
  );
}

function checkFramebuffer(encoder: Encoder, framebuffer: FramebufferObject, renderPass: RenderPassObject): void {
  if (framebuffer.compatibility !== renderPass.compatibility) {
    const problem = `${framebuffer.entry.describe()} is not compatible with ${renderPass.entry.describe()}.`;
    encoder.refuse(problem, `${BEGIN}-renderPass-00904`);
  }
  encoder.requireIntact(framebuffer);
  for (const { image } of framebuffer.views) encoder.checkProtection(image, 'write');
}

function checkDeviceMask(encoder: Encoder, mask: number): void {
  const problem = deviceMaskProblem(encoder.context, mask);
  if (problem) encoder.refuse(problem, `${GROUP}-deviceMask-${mask === 0 ? '00906' : '00905'}`);
  requireSubset(encoder, mask, CommandBufferRecord.initialDeviceMask, 'the buffer', `${GROUP}-deviceMask-00907`);
}

function checkArea(encoder: Encoder, given: Rectangle, whole: Rectangle): Rectangle {
  const area = copyRectangle(given);
  if (liesWithin(area, whole)) return area;
  const rule = area.x < 0 ? '02850' : area.y < 0 ? '02851' : area.x + area.width > whole.width ? '02852' : '02853';
  const problem = `the render area is ${showRectangle(area)}, but it must be whole pixels of ${showRectangle(whole)}.`;
  encoder.refuse(problem, `${BEGIN}-pNext-${rule}`);
}

/** One area for the whole group, or one for each of its devices. */
function checkAreas(encoder: Encoder, options: RenderPassBeginOptions, whole: Rectangle): readonly Rectangle[] {
  const { renderArea, deviceRenderAreas } = options;
  if (deviceRenderAreas === undefined)
    return [renderArea === undefined ? whole : checkArea(encoder, renderArea, whole)];
  const areas = Array.from(encoder.list(deviceRenderAreas, 'deviceRenderAreas'), (area) =>
    checkArea(encoder, area, whole),
  );
  const { deviceGroupSize } = encoder.context;
  if (areas.length === deviceGroupSize) return areas;
  const problem = `it has ${areas.length} device render areas, but the group has ${deviceGroupSize} devices.`;
  encoder.refuse(problem, `${GROUP}-deviceRenderAreaCount-00908`);
}

function startSubpass(encoder: Encoder, subpass: number, contents: number): void {
  encoder.set(CommandBufferRecord.subpass, subpass);
  encoder.set(CommandBufferRecord.contents, contents);
  encoder.set(CommandBufferRecord.subpassesBegun, encoder.get(CommandBufferRecord.subpassesBegun) + 1);
  encoder.graphics.isReady = false;
}

export function beginRenderPass(encoder: Encoder, options: RenderPassBeginOptions): void {
  encoder.enterTransfer('begin a render pass', 'vkCmdBeginRenderPass', 'graphics');
  requirePrimary(encoder);
  const { context } = encoder;
  const { transform = 0, deviceMask = encoder.get(CommandBufferRecord.initialDeviceMask) } = encoder.options(options);
  const renderPass = encoder.resolve<RenderPassObject>(options.renderPass, ObjectKind['render-pass']);
  const framebuffer = encoder.resolve<FramebufferObject>(options.framebuffer, ObjectKind.framebuffer);
  checkFramebuffer(encoder, framebuffer, renderPass);
  checkDeviceMask(encoder, deviceMask);
  const contents = contentsOf(encoder, options.contents ?? 'inline');
  const quarterTurns = quarterTurnsOf(transform);
  if (quarterTurns < 0)
    encoder.refuse(badTransform(transform), 'VUID-VkRenderPassTransformBeginInfoQCOM-transform-02871');
  if (quarterTurns !== 0) encoder.requireFeature('renderPassTransform');
  const { width, height } = framebuffer;
  const whole = quarterTurns % 2 === 0 ? { x: 0, y: 0, width, height } : { x: 0, y: 0, width: height, height: width };
  const areas = checkAreas(encoder, options, whole);
  const clears = packLoadClears(encoder, renderPass, options.clearValues);
  encoder.use(renderPass);
  encoder.use(framebuffer);

  const clearsOffset = BeginRenderPass.areas + context.deviceGroupSize * RectangleLayout.SIZE;
  const at = encoder.reserve(Opcode.beginRenderPass, clearsOffset + clears.length * ClearValue.SIZE);
  if (at !== 0) {
    encoder.put(at + BeginRenderPass.renderPass, renderPass.address);
    encoder.put(at + BeginRenderPass.framebuffer, framebuffer.address);
    encoder.put(at + BeginRenderPass.slot, renderPass.entry.slot);
    encoder.put(at + BeginRenderPass.deviceMask, deviceMask);
    encoder.put(at + BeginRenderPass.quarterTurns, quarterTurns);
    encoder.put(at + BeginRenderPass.clearValues, at + clearsOffset);
    for (let device = 0; device < context.deviceGroupSize; device++) {
      writeRectangle(context, at + BeginRenderPass.areas + device * RectangleLayout.SIZE, areas[device] ?? areas[0]!);
    }
    for (const [index, words] of clears.entries()) {
      putClearValue(encoder, at + clearsOffset + index * ClearValue.SIZE, words);
    }
    encoder.commit();
  }
  encoder.renderPass = renderPass;
  encoder.set(CommandBufferRecord.renderPass, renderPass.entry.slot);
  encoder.set(CommandBufferRecord.framebuffer, framebuffer.entry.slot);
  encoder.set(CommandBufferRecord.quarterTurns, quarterTurns);
  encoder.set(CommandBufferRecord.passDeviceMask, deviceMask);
  encoder.set(CommandBufferRecord.deviceMask, deviceMask);
  const areaField = encoder.entry.address + CommandBufferRecord.renderArea;
  writeRectangle(context, areaField, areas.length === 1 ? areas[0]! : UNKNOWN_AREA);
  startSubpass(encoder, 0, contents);
}

/** Whatever began in a subpass must end in it. */
function requireScopeClosed(encoder: Encoder): void {
  if (!encoder.validation) return;
  const scope = scopeOf(encoder);
  const isOpen = (query: number) =>
    encoder.get(query + ActiveQuery.pool) !== 0 && encoder.get(query + ActiveQuery.scope) === scope;
  if (isOpen(CommandBufferRecord.occlusionQuery) || isOpen(CommandBufferRecord.statisticsQuery)) {
    encoder.refuse(
      'a query that began in this subpass is still active. End it first.',
      'VUID-vkCmdEndQuery-None-07007',
    );
  }
  if (encoder.get(CommandBufferRecord.condition) === scope + 1) {
    const problem = 'conditional rendering that began in this subpass is still active. End it first.';
    encoder.refuse(problem, 'VUID-vkCmdEndConditionalRenderingEXT-None-01987');
  }
}

export function nextSubpass(encoder: Encoder, given: SubpassContents): void {
  const renderPass = encoder.enterInPass('start the next subpass', 'vkCmdNextSubpass');
  requirePrimary(encoder);
  const contents = contentsOf(encoder, given);
  const next = encoder.get(CommandBufferRecord.subpass) + 1;
  if (next === renderPass.subpassCount) {
    encoder.refuse(`this is the last subpass of ${renderPass.entry.describe()}. Call endRenderPass.`, 'None-00909');
  }
  requireScopeClosed(encoder);
  encoder.emit(Opcode.nextSubpass);
  startSubpass(encoder, next, contents);
}

export function endRenderPass(encoder: Encoder): void {
  const renderPass = encoder.enterInPass('end a render pass', 'vkCmdEndRenderPass');
  requirePrimary(encoder);
  const remaining = renderPass.subpassCount - 1 - encoder.get(CommandBufferRecord.subpass);
  if (remaining > 0) {
    encoder.refuse(
      `${renderPass.entry.describe()} has subpasses left (${remaining}). Call nextSubpass first.`,
      'None-00910',
    );
  }
  requireScopeClosed(encoder);
  encoder.emit(Opcode.endRenderPass);
  encoder.renderPass = undefined;
  encoder.set(CommandBufferRecord.renderPass, 0);
  encoder.graphics.isReady = false;
}
