import type { RenderPass, RenderPassOptions } from '../api/graphics.ts';
import { checkOptions, show } from '../device/checks.ts';
import type { DeviceContext } from '../device/context.ts';
import { ObjectBase } from '../device/object-base.ts';
import { type ObjectEntry, registerWrapper } from '../device/objects.ts';
import { findImageFormat, type ImageFormat } from '../formats/table.ts';
import { ObjectKind } from '../layout/objects.ts';
import {
  Attachment,
  AttachmentLoad,
  AttachmentStore,
  MAX_COLOR_ATTACHMENTS,
  MAX_INPUT_ATTACHMENTS,
  RenderPassRecord,
  Subpass,
  UNUSED_ATTACHMENT,
} from '../layout/render-pass.ts';
import { compileResolve } from '../raster/resolve.ts';
import {
  type AttachmentDescription,
  type AttachmentIndex,
  describeRenderPass,
  type RenderPassDescription,
  type SubpassDescription,
  subpassUses,
} from './render-pass-description.ts';
import { loadDescription, storeDescription, writeFields } from './resource.ts';

export type PassAttachment = Omit<AttachmentDescription, 'format'> & { readonly format: ImageFormat };

const LOADS = { load: AttachmentLoad.load, clear: AttachmentLoad.clear, 'dont-care': AttachmentLoad.dontCare };
const STORES = { store: AttachmentStore.store, 'dont-care': AttachmentStore.dontCare };

export class RenderPassObject extends ObjectBase implements RenderPass {
  readonly attachments: readonly PassAttachment[];
  readonly subpasses: readonly SubpassDescription[];
  /** Equal for compatible passes, in every thread. It has 53 bits. */
  readonly compatibility: number;

  constructor(entry: ObjectEntry) {
    super(entry);
    const description = loadDescription<RenderPassDescription>(entry, RenderPassRecord.description);
    this.attachments = description.attachments.map((given) => ({ ...given, format: findImageFormat(given.format)! }));
    this.subpasses = description.subpasses;
    this.compatibility = compatibilityOf(description);
  }

  get subpassCount(): number {
    return this.subpasses.length;
  }
}
registerWrapper(ObjectKind['render-pass'], (entry) => new RenderPassObject(entry));

/** Such as `create render pass "shadows"`, for the messages of a creation that has no object yet. */
export function creationOf(kind: string, options: { label?: string }): string {
  const { label } = checkOptions(options, `create a ${kind}`);
  return label ? `create ${kind} ${show(label)}` : `create a ${kind}`;
}

export function createRenderPass(context: DeviceContext, options: RenderPassOptions): RenderPass {
  const description = describeRenderPass(options, creationOf('render pass', options));
  const { attachments, subpasses } = description;
  const size = RenderPassRecord.subpasses + subpasses.length * Subpass.SIZE;
  return context.objects.create(ObjectKind['render-pass'], { size, label: options.label }, (entry) => {
    storeDescription(entry, description, RenderPassRecord.description);
    writeFields(context, entry.address, RenderPassRecord, {
      attachmentCount: attachments.length,
      subpassCount: subpasses.length,
    });
    for (const index of attachments.keys()) writeAttachment(entry, description, index);
    for (const index of subpasses.keys()) writeSubpass(entry, description, index);
    return new RenderPassObject(entry);
  });
}

function writeAttachment(entry: ObjectEntry, { attachments, subpasses }: RenderPassDescription, index: number): void {
  const address = entry.address + RenderPassRecord.attachments + index * Attachment.SIZE;
  const attachment = attachments[index]!;
  const usesIt = (subpass: SubpassDescription) => subpassUses(subpass, index);
  writeFields(entry.context, address, Attachment, {
    format: findImageFormat(attachment.format)!.id,
    samples: attachment.samples,
    load: LOADS[attachment.loadOp],
    store: STORES[attachment.storeOp],
    stencilLoad: LOADS[attachment.stencilLoadOp],
    stencilStore: STORES[attachment.stencilStoreOp],
    firstSubpass: subpasses.findIndex(usesIt),
    lastSubpass: subpasses.findLastIndex(usesIt),
  });
}

function writeSubpass(entry: ObjectEntry, { attachments, subpasses }: RenderPassDescription, index: number): void {
  const { i32, programs } = entry.context;
  const address = entry.address + RenderPassRecord.subpasses + index * Subpass.SIZE;
  const { samples, color, resolve, input, depthStencil } = subpasses[index]!;
  const writeIndices = (field: number, indices: readonly AttachmentIndex[], capacity: number) => {
    for (let slot = 0; slot < capacity; slot++)
      i32[((address + field) >>> 2) + slot] = indices[slot] ?? UNUSED_ATTACHMENT;
  };
  writeFields(entry.context, address, Subpass, { samples, colorCount: color.length, inputCount: input.length });
  writeIndices(Subpass.color, color, MAX_COLOR_ATTACHMENTS);
  writeIndices(Subpass.resolve, resolve, MAX_COLOR_ATTACHMENTS);
  writeIndices(Subpass.input, input, MAX_INPUT_ATTACHMENTS);
  writeIndices(Subpass.depthStencil, [depthStencil], 1);
  resolve.forEach((attachment, slot) => {
    if (attachment === null) return;
    const program = entry.own(programs.create(compileResolve(attachments[attachment]!.format)));
    i32[((address + Subpass.resolvePrograms) >>> 2) + slot] = program;
  });
}

/** Hashes all that Vulkan's "Render Pass Compatibility" compares. A hash needs no table that threads would share. */
function compatibilityOf({ attachments, subpasses }: RenderPassDescription): number {
  const kinds = attachments.map(({ format, samples }) => `${format}*${samples}`);
  const kindsOf = (indices: readonly AttachmentIndex[]) =>
    indices.slice(0, indices.findLastIndex((index) => index !== null) + 1).map((index) => kinds[index ?? -1]);
  const roles = subpasses.map(({ color, input, depthStencil, resolve }) =>
    [color, input, [depthStencil], subpasses.length > 1 ? resolve : []].map(kindsOf),
  );
  let hash = 0xcbf29ce484222325n;
  for (const character of JSON.stringify([kinds, roles])) {
    hash = BigInt.asUintN(64, (hash ^ BigInt(character.charCodeAt(0))) * 0x100000001b3n);
  }
  return Number(BigInt.asUintN(53, hash ^ (hash >> 53n)));
}
