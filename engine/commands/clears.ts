// Clear values, in the attachment's own format: for a pass's load operations, and for `clearAttachments`.
import type { AttachmentClear, ClearValue, Rectangle } from '../api/commands.ts';
import { show } from '../device/checks.ts';
import { packTexel } from '../formats/pack.ts';
import { type ImageFormat, isColor } from '../formats/table.ts';
import { CommandBufferRecord } from '../layout/command-buffer.ts';
import { CLEAR_DEPTH, CLEAR_STENCIL, ClearValue as ClearLayout } from '../layout/draw.ts';
import { ClearAttachments, Opcode } from '../layout/stream.ts';
import type { RenderPassObject } from '../resources/render-pass.ts';
import type { Encoder } from './encoder.ts';
import { requireInlineContents } from './readiness.ts';
import { copyRectangle, largestArea, liesWithin, readRectangle, showRectangle, writeRectangle } from './rectangles.ts';

type Words = readonly number[];
type DepthStencil = Exclude<ClearValue, readonly number[]>;

const NO_WORDS: Words = [];
const TRANSPARENT: ClearValue = [0, 0, 0, 0];
const FARTHEST: ClearValue = { depth: 1, stencil: 0 };
const WHOLE_AREA: readonly Rectangle[] = [{ x: 0, y: 0, width: 0, height: 0 }];

const isList = (value: unknown): value is readonly number[] => Array.isArray(value) || ArrayBuffer.isView(value);

function packColor(encoder: Encoder, format: ImageFormat, value: unknown, name: string): Words {
  const isValid = isList(value) && value.length <= 4 && value.every?.((part) => typeof part === 'number');
  if (!isValid) encoder.refuse(`${name} is ${format.name}, so its clear value must be a list of up to four numbers.`);
  return packTexel(format, value);
}

function packDepthStencil(encoder: Encoder, format: ImageFormat, { depth = 0, stencil = 0 }: DepthStencil): Words {
  if (!(typeof depth === 'number' && depth >= 0 && depth <= 1)) {
    const problem = `the depth to clear to must be from 0 to 1, but it is ${show(depth)}.`;
    encoder.refuse(problem, 'VUID-VkClearDepthStencilValue-depth-00022');
  }
  const stencilByte = encoder.integer(stencil, 'the stencil value to clear to') & 0xff;
  return [format.hasDepth ? packTexel(format, [depth])[0]! : 0, stencilByte];
}

/** For each attachment of the pass. */
export function packLoadClears(
  encoder: Encoder,
  renderPass: RenderPassObject,
  values: readonly (ClearValue | null)[] | undefined,
): Words[] {
  if (values !== undefined) encoder.list(values, 'clearValues');
  return renderPass.attachments.map(({ format, loadOp, stencilLoadOp }, index) => {
    const clearsTexels = loadOp === 'clear' && (isColor(format) || format.hasDepth);
    if (!clearsTexels && !(format.hasStencil && stencilLoadOp === 'clear')) return NO_WORDS;
    const value = values ? values[index] : isColor(format) ? TRANSPARENT : FARTHEST;
    const name = `attachment ${index}`;
    if (value === undefined || value === null) {
      const problem = `${renderPass.entry.describe()} clears ${name}, which has no clear value. Give one, or load it.`;
      encoder.refuse(problem, 'VUID-VkRenderPassBeginInfo-clearValueCount-00902');
    }
    if (isColor(format)) return packColor(encoder, format, value, name);
    if (isList(value) || typeof value !== 'object' || (clearsTexels && value.depth === undefined)) {
      encoder.refuse(`${name} is ${format.name}, so its clear value must be such as { depth: 1, stencil: 0 }.`);
    }
    return packDepthStencil(encoder, format, value);
  });
}

export function putClearValue(encoder: Encoder, at: number, words: Words): void {
  for (let index = 0; 4 * index < ClearLayout.SIZE; index++) encoder.put(at + 4 * index, words[index] ?? 0);
}

/** A slot or an aspect that the subpass does not have gives an empty mask: Vulkan ignores such a clear. */
function packClear(encoder: Encoder, pass: RenderPassObject, clear: AttachmentClear): { mask: number; words: Words } {
  const { color, depthStencil } = pass.subpasses[encoder.get(CommandBufferRecord.subpass)]!;
  if ('colorAttachment' in clear) {
    const slot = encoder.integer(clear.colorAttachment, 'colorAttachment');
    if (slot >= color.length) {
      encoder.refuse(
        `the subpass has ${color.length} colour attachments, so none is number ${slot}.`,
        'aspectMask-07271',
      );
    }
    const format = pass.attachments[color[slot] ?? -1]?.format;
    if (!format) return { mask: 0, words: NO_WORDS };
    return { mask: 1 << slot, words: packColor(encoder, format, clear.value, `colour attachment ${slot}`) };
  }
  const { depth, stencil } = clear;
  if (depth === undefined && stencil === undefined)
    encoder.refuse('each needs a colorAttachment, a depth or a stencil.');
  const format = pass.attachments[depthStencil ?? -1]?.format;
  if (!format) return { mask: 0, words: NO_WORDS };
  const mask =
    (depth !== undefined && format.hasDepth ? CLEAR_DEPTH : 0) |
    (stencil !== undefined && format.hasStencil ? CLEAR_STENCIL : 0);
  return { mask, words: packDepthStencil(encoder, format, clear) };
}

function checkRectangle(encoder: Encoder, given: Rectangle): Rectangle {
  const { context, entry } = encoder;
  const rectangle = copyRectangle(given);
  // Where the render area is not known yet, the rasterizer keeps the clear inside it.
  const known = encoder.validation ? readRectangle(context, entry.address + CommandBufferRecord.renderArea) : undefined;
  const area = known ?? largestArea(context);
  if (liesWithin(rectangle, area)) return rectangle;
  const rule = rectangle.width === 0 ? 'rect-02682' : rectangle.height === 0 ? 'rect-02683' : 'pRects-00016';
  encoder.refuse(
    `a rectangle is ${showRectangle(rectangle)}, but it must be whole pixels of ${showRectangle(area)}.`,
    rule,
  );
}

export function clearAttachments(
  encoder: Encoder,
  attachments: readonly AttachmentClear[],
  given: readonly Rectangle[] | undefined,
): void {
  const pass = encoder.enterInPass('clear attachments', 'vkCmdClearAttachments');
  requireInlineContents(encoder);
  const clears = Array.from(encoder.list(attachments, 'the attachments'), (clear) =>
    packClear(encoder, pass, encoder.options(clear, 'each attachment')),
  );
  const rectangles =
    given === undefined
      ? WHOLE_AREA
      : Array.from(encoder.list(given, 'the rectangles'), (rectangle) => checkRectangle(encoder, rectangle));
  for (const { mask, words } of clears) {
    for (const rectangle of mask === 0 ? [] : rectangles) {
      const at = encoder.reserve(Opcode.clearAttachments, ClearAttachments.SIZE);
      if (at === 0) return;
      encoder.put(at + ClearAttachments.mask, mask);
      putClearValue(encoder, at + ClearAttachments.value, words);
      writeRectangle(encoder.context, at + ClearAttachments.rectangle, rectangle);
      encoder.commit();
    }
  }
}
