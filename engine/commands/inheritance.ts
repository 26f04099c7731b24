// What a secondary declares, when it begins, about the buffer that will execute it.
import type { FeatureName } from '../api/capabilities.ts';
import type { BeginOptions, Inheritance, Rectangle } from '../api/commands.ts';
import { show } from '../device/checks.ts';
import { isLiveObject, notALiveObject } from '../device/object-base.ts';
import type { Wrapper } from '../device/objects.ts';
import {
  CommandBufferRecord,
  Contents,
  INHERITS_CONDITION,
  INHERITS_OCCLUSION,
  INHERITS_PRECISE,
  INHERITS_VIEWPORT,
  RENDER_PASS_CONTINUE,
} from '../layout/command-buffer.ts';
import { ObjectKind } from '../layout/objects.ts';
import type { FramebufferObject } from '../resources/framebuffer.ts';
import { statisticsMask } from '../resources/query-pool.ts';
import type { RenderPassObject } from '../resources/render-pass.ts';
import { defineViewportAndScissor } from './dynamic-state.ts';
import type { Encoder } from './encoder.ts';
import { dependenciesAreAlive } from './lifecycle.ts';
import {
  badTransform,
  copyRectangle,
  largestArea,
  liesWithin,
  quarterTurnsOf,
  showRectangle,
  writeRectangle,
} from './rectangles.ts';

interface InheritedPass {
  readonly renderPass: RenderPassObject;
  readonly subpass: number;
  readonly framebuffer: FramebufferObject | undefined;
  readonly quarterTurns: number;
  readonly renderArea: Rectangle | undefined;
}

/** An `Inheritance` that has been checked. */
interface Inherited {
  readonly flags: number;
  readonly statistics: number;
  readonly pass: InheritedPass | undefined;
  readonly depthRange: { minDepth: number; maxDepth: number } | undefined;
}

const BEGIN = 'VUID-VkCommandBufferBeginInfo-flags';
const INFO = 'VUID-VkCommandBufferInheritanceInfo';
const VIEWPORT = 'VUID-VkCommandBufferInheritanceViewportScissorInfoNV-viewportScissor2D';
const CONDITION = 'VUID-VkCommandBufferInheritanceConditionalRenderingInfoEXT-conditionalRenderingEnable-01977';
const NOTHING: Inheritance = {};
const UNIT_RANGE = { minDepth: 0, maxDepth: 1 };

function requireFeature(encoder: Encoder, option: string, feature: FeatureName, vuid?: string): void {
  if (encoder.context.features[feature] || !encoder.validation) return;
  throw encoder.refusal('begin', `inheritance.${option} needs the ${feature} feature, which is off.`, vuid);
}

function resolve<T extends Wrapper>(encoder: Encoder, value: unknown, kind: number, vuid: string): T {
  if (isLiveObject(encoder.context, value, kind)) return value as T;
  throw notALiveObject(encoder.context, value, kind, `begin ${encoder.describe()} with renderPassContinue`, vuid);
}

function checkFramebuffer(encoder: Encoder, given: unknown, renderPass: RenderPassObject): FramebufferObject {
  const vuid = `${BEGIN}-00055`;
  const framebuffer = resolve<FramebufferObject>(encoder, given, ObjectKind.framebuffer, vuid);
  const { entry } = framebuffer;
  if (framebuffer.compatibility !== renderPass.compatibility) {
    throw encoder.refusal('begin', `${entry.describe()} is not compatible with ${renderPass.entry.describe()}.`, vuid);
  }
  if (dependenciesAreAlive(encoder.context, entry.slot)) return framebuffer;
  throw encoder.refusal('begin', `an attachment of ${entry.describe()} has been destroyed.`, vuid);
}

function checkPass(encoder: Encoder, inheritance: Inheritance): InheritedPass {
  const { subpass = 0, transform = 0 } = inheritance;
  const kind = ObjectKind['render-pass'];
  const renderPass = resolve<RenderPassObject>(encoder, inheritance.renderPass, kind, `${BEGIN}-00053`);
  if (!Number.isInteger(subpass) || subpass < 0 || subpass >= renderPass.subpassCount) {
    const problem = `it inherits subpass ${show(subpass)}, but ${renderPass.entry.describe()} has`;
    throw encoder.refusal('begin', `${problem} subpasses 0 to ${renderPass.subpassCount - 1}.`, `${BEGIN}-00054`);
  }
  if (encoder.family !== 0 && encoder.validation) {
    throw encoder.refusal('begin', 'renderPassContinue needs a pool for queue family 0.', `${BEGIN}-09123`);
  }
  const given = inheritance.framebuffer ?? undefined;
  const framebuffer = given === undefined ? undefined : checkFramebuffer(encoder, given, renderPass);
  const quarterTurns = quarterTurnsOf(transform);
  if (quarterTurns < 0) {
    const vuid = 'VUID-VkCommandBufferInheritanceRenderPassTransformInfoQCOM-transform-02864';
    throw encoder.refusal('begin', badTransform(transform), vuid);
  }
  if (quarterTurns !== 0) requireFeature(encoder, 'transform', 'renderPassTransform');
  const renderArea = inheritance.renderArea && copyRectangle(inheritance.renderArea);
  if (renderArea && !liesWithin(renderArea, largestArea(encoder.context))) {
    throw encoder.refusal('begin', `no framebuffer has a render area of ${showRectangle(renderArea)}.`);
  }
  return { renderPass, subpass, framebuffer, quarterTurns, renderArea };
}

function checkOcclusion(encoder: Encoder, { occlusionQuery, queryFlags }: Inheritance): number {
  if (occlusionQuery)
    requireFeature(encoder, 'occlusionQuery', 'inheritedQueries', `${INFO}-occlusionQueryEnable-00056`);
  const flags = occlusionQuery ? INHERITS_OCCLUSION : 0;
  if (queryFlags === undefined) return flags;
  if (!Array.isArray(queryFlags) || queryFlags.some((flag) => flag !== 'precise')) {
    const problem = "inheritance.queryFlags must be a list, and 'precise' is the only flag.";
    throw encoder.refusal('begin', problem, `${INFO}-queryFlags-00057`);
  }
  if (queryFlags.length === 0) return flags;
  const vuid = 'VUID-vkBeginCommandBuffer-commandBuffer-00052';
  if (!occlusionQuery && encoder.validation) {
    throw encoder.refusal('begin', "the query flag 'precise' needs inheritance.occlusionQuery too.", vuid);
  }
  requireFeature(encoder, 'queryFlags', 'occlusionQueryPrecise', vuid);
  return flags | INHERITS_PRECISE;
}

function checkStatistics(encoder: Encoder, { pipelineStatistics }: Inheritance): number {
  if (pipelineStatistics === undefined) return 0;
  const mask = statisticsMask(pipelineStatistics);
  if (mask === undefined) {
    const problem = 'inheritance.pipelineStatistics must be a list of the names of statistics.';
    throw encoder.refusal('begin', problem, `${INFO}-pipelineStatistics-02789`);
  }
  const vuid = `${INFO}-pipelineStatistics-00058`;
  if (mask !== 0) requireFeature(encoder, 'pipelineStatistics', 'pipelineStatisticsQuery', vuid);
  return mask;
}

function checkViewport(encoder: Encoder, { viewportScissor }: Inheritance, inPass: boolean): Inherited['depthRange'] {
  if (!viewportScissor) return undefined;
  requireFeature(encoder, 'viewportScissor', 'inheritedViewportScissor2D', `${VIEWPORT}-04782`);
  if (!inPass)
    throw encoder.refusal('begin', 'inheritance.viewportScissor needs renderPassContinue.', `${VIEWPORT}-04786`);
  const { minDepth, maxDepth } = viewportScissor === true ? UNIT_RANGE : viewportScissor;
  const isDepth = (depth: number) => typeof depth === 'number' && depth >= 0 && depth <= 1;
  if (isDepth(minDepth) && isDepth(maxDepth)) return { minDepth, maxDepth };
  const problem = `the inherited depth range is ${show(minDepth)} to ${show(maxDepth)}, but each must be from 0 to 1.`;
  throw encoder.refusal('begin', problem, `${VIEWPORT}-04785`);
}

/** Changes nothing. */
export function checkInheritance(encoder: Encoder, options: BeginOptions): Inherited {
  const { inheritance = NOTHING, renderPassContinue } = options;
  if (typeof inheritance !== 'object' || inheritance === null) {
    const problem = `its inheritance is ${show(inheritance)}. Give an object, or leave it out.`;
    throw encoder.refusal('begin', problem, 'VUID-vkBeginCommandBuffer-commandBuffer-00051');
  }
  const pass = renderPassContinue ? checkPass(encoder, inheritance) : undefined;
  const depthRange = checkViewport(encoder, inheritance, pass !== undefined);
  const { conditionalRendering } = inheritance;
  if (conditionalRendering) requireFeature(encoder, 'conditionalRendering', 'inheritedConditionalRendering', CONDITION);
  const flags =
    checkOcclusion(encoder, inheritance) |
    (pass ? RENDER_PASS_CONTINUE : 0) |
    (depthRange ? INHERITS_VIEWPORT : 0) |
    (conditionalRendering ? INHERITS_CONDITION : 0);
  return { flags, statistics: checkStatistics(encoder, inheritance), pass, depthRange };
}

/** For a buffer that has just begun. */
export function applyInheritance(encoder: Encoder, { flags, statistics, pass, depthRange }: Inherited): void {
  encoder.include(CommandBufferRecord.flags, flags);
  encoder.set(CommandBufferRecord.inheritedStatistics, statistics);
  if (depthRange) defineViewportAndScissor(encoder, depthRange.minDepth, depthRange.maxDepth);
  if (!pass) return;
  const { renderPass, framebuffer, renderArea } = pass;
  encoder.use(renderPass);
  if (framebuffer) encoder.use(framebuffer);
  encoder.renderPass = renderPass;
  encoder.set(CommandBufferRecord.renderPass, renderPass.entry.slot);
  encoder.set(CommandBufferRecord.framebuffer, framebuffer?.entry.slot ?? 0);
  encoder.set(CommandBufferRecord.subpass, pass.subpass);
  encoder.set(CommandBufferRecord.subpassesBegun, 1);
  encoder.set(CommandBufferRecord.contents, Contents['inline-and-secondary']);
  encoder.set(CommandBufferRecord.quarterTurns, pass.quarterTurns);
  if (renderArea) writeRectangle(encoder.context, encoder.entry.address + CommandBufferRecord.renderArea, renderArea);
}
