// Checks a render pass's options and fills in their defaults.
import type { AttachmentOptions, LoadOp, RenderPassOptions, StoreOp, SubpassOptions } from '../api/graphics.ts';
import type { Format } from '../api/resources.ts';
import { cannot, checkArray, checkOneOf, checkOptions, show } from '../device/checks.ts';
import { findImageFormat, isColor } from '../formats/table.ts';
import { MAX_ATTACHMENTS, MAX_COLOR_ATTACHMENTS, MAX_INPUT_ATTACHMENTS } from '../layout/render-pass.ts';

export type AttachmentDescription = Readonly<Required<AttachmentOptions>>;
export type AttachmentIndex = number | null;

export interface SubpassDescription {
  readonly color: readonly AttachmentIndex[];
  /** As long as `color`. */
  readonly resolve: readonly AttachmentIndex[];
  readonly input: readonly AttachmentIndex[];
  readonly depthStencil: AttachmentIndex;
  /** Of its colour and depth attachments; 0 when it has none. */
  readonly samples: 0 | 1 | 4;
}

export interface RenderPassDescription {
  readonly attachments: readonly AttachmentDescription[];
  readonly subpasses: readonly SubpassDescription[];
}

export const SAMPLE_COUNTS = [1, 4] as const;
const LOAD_OPS: readonly LoadOp[] = ['load', 'clear', 'dont-care'];
const STORE_OPS: readonly StoreOp[] = ['store', 'dont-care'];

const used = (indices: readonly AttachmentIndex[]) => indices.filter((index) => index !== null);
const holdsColor = ({ format }: { format: Format }) => isColor(findImageFormat(format)!);

export const writtenBy = ({ color, resolve, depthStencil }: SubpassDescription): number[] =>
  used([...color, ...resolve, depthStencil]);
export const subpassUses = (subpass: SubpassDescription, attachment: number): boolean =>
  writtenBy(subpass).includes(attachment) || subpass.input.includes(attachment);

export function describeRenderPass(options: RenderPassOptions, action: string): RenderPassDescription {
  checkLength(checkArray(options.attachments, action, 'attachments'), MAX_ATTACHMENTS, action, 'attachments');
  const attachments = Array.from(options.attachments, (given, i) =>
    describeAttachment(given, action, `attachments[${i}]`),
  );
  const listed = checkArray(options.subpasses ?? [defaultSubpass(attachments, action)], action, 'subpasses');
  if (listed.length === 0) {
    throw cannot(action, 'it needs at least one subpass.', 'VUID-VkRenderPassCreateInfo-subpassCount-arraylength');
  }
  const subpasses = Array.from(listed, (given, i) => describeSubpass(given, attachments, action, `subpasses[${i}]`));
  attachments.forEach((attachment, index) => {
    const first = subpasses.find((subpass) => subpassUses(subpass, index));
    if (!first || writtenBy(first).includes(index) || attachment.loadOp !== 'clear') return;
    throw cannot(
      action,
      `attachment ${index} is first used as an input, so it cannot be cleared. Give it loadOp 'load'.`,
      'VUID-VkSubpassDescription-loadOp-00846',
    );
  });
  return { attachments, subpasses };
}

function checkLength(list: readonly unknown[], limit: number, action: string, name: string): void {
  if (list.length > limit) throw cannot(action, `${name} has ${list.length} entries, but the limit is ${limit}.`);
}

function describeAttachment(given: AttachmentOptions, action: string, name: string): AttachmentDescription {
  const { format, samples = 1, loadOp = 'clear', storeOp = 'store' } = checkOptions(given, action, name);
  const known = findImageFormat(format);
  if (!known || known.numeric === 'shared-exponent') {
    throw cannot(action, `${name} has the format ${show(format)}, which is not supported for attachments.`);
  }
  return {
    format,
    samples: checkOneOf(samples, SAMPLE_COUNTS, action, `${name}.samples`),
    loadOp: checkOneOf(loadOp, LOAD_OPS, action, `${name}.loadOp`),
    storeOp: checkOneOf(storeOp, STORE_OPS, action, `${name}.storeOp`),
    stencilLoadOp: checkOneOf(given.stencilLoadOp ?? loadOp, LOAD_OPS, action, `${name}.stencilLoadOp`),
    stencilStoreOp: checkOneOf(given.stencilStoreOp ?? storeOp, STORE_OPS, action, `${name}.stencilStoreOp`),
  };
}

function defaultSubpass(attachments: readonly AttachmentDescription[], action: string): SubpassOptions {
  const indicesWhere = (matches: (attachment: AttachmentDescription) => boolean) =>
    attachments.flatMap((attachment, index) => (matches(attachment) ? [index] : []));
  const samples = Math.max(...attachments.map((attachment) => attachment.samples));
  const color = indicesWhere((attachment) => holdsColor(attachment) && attachment.samples === samples);
  const resolve = indicesWhere((attachment) => holdsColor(attachment) && attachment.samples !== samples);
  const depths = indicesWhere((attachment) => !holdsColor(attachment));
  if (depths.length > 1 || resolve.length > color.length) {
    const surplus = depths.length > 1 ? 'depth and stencil attachments' : 'single-sampled attachments';
    throw cannot(action, `one subpass cannot use all its ${surplus}. Say in subpasses how they are used.`);
  }
  return { color, resolve, depthStencil: depths[0] };
}

function describeSubpass(
  given: SubpassOptions,
  attachments: readonly AttachmentDescription[],
  action: string,
  name: string,
): SubpassDescription {
  checkOptions(given, action, name);
  const reference = (index: unknown, role: string): AttachmentIndex => {
    if (index === null || index === undefined) return null;
    if (Number.isInteger(index) && attachments[index as number]) return index as number;
    const problem = `${name}.${role} is ${show(index)}, but the pass has ${attachments.length} attachments.`;
    throw cannot(action, problem, 'VUID-VkRenderPassCreateInfo-attachment-00834');
  };
  const references = (role: 'color' | 'resolve' | 'input', limit: number) => {
    const list = checkArray(given[role] ?? [], action, `${name}.${role}`);
    checkLength(list, limit, action, `${name}.${role}`);
    return Array.from(list, (index, slot) => reference(index, `${role}[${slot}]`));
  };
  const color = references('color', MAX_COLOR_ATTACHMENTS);
  const resolve = references('resolve', color.length);
  const depthStencil = reference(given.depthStencil, 'depthStencil');
  const [first] = used([...color, depthStencil]);
  const subpass: SubpassDescription = {
    color,
    resolve: color.map((_, slot) => resolve[slot] ?? null),
    input: references('input', MAX_INPUT_ATTACHMENTS),
    depthStencil,
    samples: first === undefined ? 0 : attachments[first]!.samples,
  };
  checkRoles(subpass, attachments, (problem, rule) =>
    cannot(action, `in ${name}, ${problem}`, rule && `VUID-VkSubpassDescription-${rule}`),
  );
  return subpass;
}

function checkRoles(
  subpass: SubpassDescription,
  attachments: readonly AttachmentDescription[],
  error: (problem: string, rule?: string) => Error,
): void {
  for (const index of used([...subpass.color, subpass.depthStencil])) {
    const { format, samples } = attachments[index]!;
    const asColor = subpass.color.includes(index);
    if (holdsColor({ format }) !== asColor) {
      const role = asColor ? 'a colour' : 'the depth and stencil';
      const rule = asColor ? 'pColorAttachments-02648' : 'pDepthStencilAttachment-02650';
      throw error(`attachment ${index} is ${format}, so it cannot be ${role} attachment.`, rule);
    }
    if (samples !== subpass.samples) {
      const rule = asColor ? 'pColorAttachments-06868' : 'pDepthStencilAttachment-01418';
      throw error(`attachment ${index} has ${samples} samples, but another has ${subpass.samples}.`, rule);
    }
  }
  subpass.resolve.forEach((index, slot) => {
    if (index === null) return;
    const source = attachments[subpass.color[slot] ?? -1];
    const { format, samples } = attachments[index]!;
    const resolves = `attachment ${index} resolves color[${slot}]`;
    if (!source) throw error(`${resolves}, which is unused.`, 'pResolveAttachments-00847');
    if (source.samples === 1) throw error(`${resolves}, which has only one sample.`, 'pResolveAttachments-00848');
    if (samples !== 1) throw error(`${resolves}, so it must have one sample.`, 'pResolveAttachments-00849');
    if (format !== source.format) {
      throw error(`${resolves}, so it must be ${source.format}, not ${format}.`, 'pResolveAttachments-00850');
    }
  });
  const repeated = writtenBy(subpass).find((index, position, all) => all.indexOf(index) !== position);
  if (repeated !== undefined) throw error(`attachment ${repeated} is written in two roles.`);
}
