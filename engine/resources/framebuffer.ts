import type { Framebuffer, FramebufferOptions } from '../api/graphics.ts';
import { cannot, checkArray, checkInteger } from '../device/checks.ts';
import type { DeviceContext } from '../device/context.ts';
import { expectObject, ObjectBase } from '../device/object-base.ts';
import { type ObjectEntry, registerWrapper } from '../device/objects.ts';
import { Surface } from '../layout/image.ts';
import { ObjectKind } from '../layout/objects.ts';
import { FramebufferRecord } from '../layout/render-pass.ts';
import { type View, viewOf, viewPlane, writeSurface } from './image-view.ts';
import { creationOf, type PassAttachment, type RenderPassObject } from './render-pass.ts';
import { writtenBy } from './render-pass-description.ts';
import { loadDescription, storeDescription, writeFields } from './resource.ts';

interface FramebufferDescription {
  readonly compatibility: number;
  readonly attachmentHandles: readonly number[];
}

const RULE = 'VUID-VkFramebufferCreateInfo';

export class FramebufferObject extends ObjectBase implements Framebuffer {
  readonly width: number;
  readonly height: number;
  /** That of the passes that it works with. */
  readonly compatibility: number;
  readonly #attachmentHandles: readonly number[];
  #views: readonly View[] | undefined;

  constructor(entry: ObjectEntry) {
    super(entry);
    const field = (offset: number) => this.context.u32[(this.address + offset) >>> 2]!;
    const description = loadDescription<FramebufferDescription>(entry, FramebufferRecord.description);
    this.width = field(FramebufferRecord.width);
    this.height = field(FramebufferRecord.height);
    this.compatibility = description.compatibility;
    this.#attachmentHandles = description.attachmentHandles;
  }

  /** The attachments must still be alive. */
  get views(): readonly View[] {
    const { context } = this;
    this.#views ??= this.#attachmentHandles.map((handle) =>
      viewOf(context, context.objects.get(handle), 'use a framebuffer'),
    );
    return this.#views;
  }
}
registerWrapper(ObjectKind.framebuffer, (entry) => new FramebufferObject(entry));

export function createFramebuffer(context: DeviceContext, options: FramebufferOptions): Framebuffer {
  const action = creationOf('framebuffer', options);
  const pass = expectObject<RenderPassObject>(context, options.renderPass, ObjectKind['render-pass'], action);
  const views = Array.from(checkArray(options.attachments, action, 'attachments'), (given) =>
    viewOf(context, given, action),
  );
  if (views.length !== pass.attachments.length) {
    const problem = `it has ${views.length} attachments, but ${pass.entry.describe()} has ${pass.attachments.length}.`;
    throw cannot(action, problem, `${RULE}-attachmentCount-00876`);
  }
  for (const [index, view] of views.entries()) checkAttachment(view, index, pass.attachments[index]!, action);
  if (context.validation) checkAliases(views, pass, action);
  const width = extentOf(context, views, 'width', options.width, action);
  const height = extentOf(context, views, 'height', options.height, action);

  const dependencies = views.map((view) => view.object);
  const surfaceOffset = (index: number) => FramebufferRecord.attachments + index * Surface.SIZE;
  const creation = { size: surfaceOffset(views.length), label: options.label, dependencies };
  return context.objects.create(ObjectKind.framebuffer, creation, (entry) => {
    const description: FramebufferDescription = {
      compatibility: pass.compatibility,
      attachmentHandles: dependencies.map((object) => object.entry.handle),
    };
    storeDescription(entry, description, FramebufferRecord.description);
    writeFields(context, entry.address, FramebufferRecord, { width, height, attachmentCount: views.length });
    for (const [index, view] of views.entries()) writeSurface(context, entry.address + surfaceOffset(index), view);
    return new FramebufferObject(entry);
  });
}

function checkAttachment(view: View, index: number, expected: PassAttachment, action: string): void {
  const error = (problem: string, rule: string) =>
    cannot(action, `attachment ${index}, ${view.object.entry.describe()}, ${problem}`, `${RULE}-pAttachments-${rule}`);
  if (view.format !== expected.format) {
    throw error(`is ${view.format.name}, but the render pass expects ${expected.format.name}.`, '00880');
  }
  if (view.samples !== expected.samples) {
    throw error(`has ${view.samples} samples, but the render pass expects ${expected.samples}.`, '00881');
  }
  if (view.swizzle !== 'rgba')
    throw error(`has the swizzle "${view.swizzle}", but an attachment can have none.`, '00884');
}

/** Attachments may share texels, but one subpass cannot write to both. */
function checkAliases(views: readonly View[], pass: RenderPassObject, action: string): void {
  const texelsOf = (index: number) => viewPlane(views[index]!, 0, views[index]!.aspect).address;
  for (const [number, subpass] of pass.subpasses.entries()) {
    const written = writtenBy(subpass);
    for (const index of written) {
      const other = written.find((earlier) => texelsOf(earlier) === texelsOf(index));
      if (other === index) continue;
      const both = `attachments ${other} and ${index} are the same part of ${views[index]!.image.entry.describe()}`;
      throw cannot(action, `${both}, and subpass ${number} writes to both. Give each its own image.`);
    }
  }
}

function extentOf(
  context: DeviceContext,
  views: readonly View[],
  side: 'width' | 'height',
  given: number | undefined,
  action: string,
): number {
  if (given === undefined && views.length > 0) return Math.min(...views.map((view) => view[side]));
  const extent = checkInteger(given, 1, context.limits.maxImageDimension2D, action, `the ${side}`);
  const smaller = views.find((view) => view[side] < extent);
  if (!smaller) return extent;
  const problem = `its ${side} is ${extent}, but that of ${smaller.object.entry.describe()} is only ${smaller[side]}.`;
  throw cannot(action, problem, `${RULE}-flags-${side === 'width' ? '04533' : '04534'}`);
}
