// Whether a secondary suits the place where it is executed. It reads the secondary's record and never its pool, so
// another thread may be recording a different buffer of that pool.
import type { ObjectEntry } from '../device/objects.ts';
import {
  ActiveQuery,
  CommandBufferRecord,
  INHERITS_CONDITION,
  INHERITS_OCCLUSION,
  INHERITS_PRECISE,
  PROTECTED,
  RENDER_PASS_CONTINUE,
  SECONDARY,
  SIMULTANEOUS_USE,
} from '../layout/command-buffer.ts';
import { MAX_NESTING } from '../layout/interpreter.ts';
import { QueryKind } from '../layout/query.ts';
import { statisticsIn } from '../resources/query-pool.ts';
import type { RenderPassObject } from '../resources/render-pass.ts';
import type { Encoder } from './encoder.ts';
import { explainState, stateOf } from './lifecycle.ts';
import { describeRecord, fieldOf, hasFlag } from './record.ts';
import { readRectangle, showRectangle } from './rectangles.ts';

/** `problem` follows the secondary's name. */
export function refuseSecondary(encoder: Encoder, record: number, problem: string, rule?: string): never {
  encoder.refuse(`${describeRecord(encoder.context, record)} ${problem}`, rule);
}

/** Whether the current recording already executes this secondary, which is not for simultaneous use. */
export function isParentOf(encoder: Encoder, record: number): boolean {
  const { context, entry } = encoder;
  return (
    fieldOf(context, record, CommandBufferRecord.parentSlot) === entry.slot &&
    fieldOf(context, record, CommandBufferRecord.parentGeneration) === entry.generation &&
    fieldOf(context, record, CommandBufferRecord.parentVersion) === encoder.get(CommandBufferRecord.version) >>> 0
  );
}

function checkState(encoder: Encoder, secondary: ObjectEntry): void {
  const { context } = encoder;
  const record = secondary.address;
  if (!hasFlag(context, record, SECONDARY)) {
    refuseSecondary(encoder, record, 'is a primary. Submit it to a queue instead.', 'pCommandBuffers-00088');
  }
  const state = stateOf(secondary);
  if (state !== 'executable' && state !== 'pending') {
    refuseSecondary(encoder, record, explainState(secondary), 'pCommandBuffers-00089');
  }
  if (encoder.isSecondary && fieldOf(context, record, CommandBufferRecord.nesting) >= MAX_NESTING) {
    const problem = `has ${MAX_NESTING} levels of secondaries below it, which is the limit. Execute it from a primary.`;
    refuseSecondary(encoder, record, problem, 'nestedCommandBuffer-09376');
  }
  if (hasFlag(context, record, SIMULTANEOUS_USE) || !encoder.validation) return;
  if (state === 'pending') {
    const problem = `was not begun with simultaneousUse, and ${explainState(secondary)}`;
    refuseSecondary(encoder, record, problem, 'pCommandBuffers-00091');
  }
  if (isParentOf(encoder, record)) {
    refuseSecondary(encoder, record, 'is in it already. Begin it with simultaneousUse.', 'pCommandBuffers-00092');
  }
}

function checkPool(encoder: Encoder, record: number): void {
  const { context, family } = encoder;
  const itsFamily = fieldOf(context, record, CommandBufferRecord.queueFamily);
  if (itsFamily !== family) {
    const problem = `is for queue family ${itsFamily}. Allocate it from a pool for family ${family}.`;
    refuseSecondary(encoder, record, problem, 'pCommandBuffers-00094');
  }
  if (hasFlag(context, record, PROTECTED) === encoder.protected) return;
  const problem = `is ${encoder.protected ? 'not ' : ''}protected. Both must be protected, or neither.`;
  refuseSecondary(encoder, record, problem, encoder.protected ? 'commandBuffer-01820' : 'commandBuffer-01821');
}

/** Its pipelines were compiled for its pass's attachments, so memory safety rests on this. */
function checkPass(encoder: Encoder, record: number): void {
  const { context, renderPass } = encoder;
  const continues = hasFlag(context, record, RENDER_PASS_CONTINUE);
  if (!renderPass) {
    const problem = 'was begun with renderPassContinue, but no render pass is active. Begin one first.';
    if (continues) refuseSecondary(encoder, record, problem, 'pCommandBuffers-00100');
    return;
  }
  if (!continues) {
    const problem = 'would run inside a render pass. Begin it with renderPassContinue.';
    refuseSecondary(encoder, record, problem, 'pCommandBuffers-00096');
  }
  const subpass = encoder.get(CommandBufferRecord.subpass);
  const itsSubpass = fieldOf(context, record, CommandBufferRecord.subpass);
  if (itsSubpass !== subpass) {
    const problem = `inherits subpass ${itsSubpass}, but this is subpass ${subpass}.`;
    refuseSecondary(encoder, record, problem, 'pCommandBuffers-00097');
  }
  const itsPass = context.objects.at<RenderPassObject>(fieldOf(context, record, CommandBufferRecord.renderPass));
  if (itsPass?.compatibility !== renderPass.compatibility) {
    const problem = `inherits ${itsPass?.entry.describe()}, which is not compatible with ${renderPass.entry.describe()}.`;
    refuseSecondary(encoder, record, problem, 'pInheritanceInfo-00098');
  }
}

function checkTarget(encoder: Encoder, record: number): void {
  const { context, entry } = encoder;
  const framebuffer = encoder.get(CommandBufferRecord.framebuffer);
  const itsFramebuffer = fieldOf(context, record, CommandBufferRecord.framebuffer);
  if (itsFramebuffer !== 0 && itsFramebuffer !== framebuffer) {
    const current =
      framebuffer === 0 ? 'this buffer names none' : `the pass has ${context.objects.describe(framebuffer)}`;
    const problem = `inherits ${context.objects.describe(itsFramebuffer)}, but ${current}. Match it, or leave it out.`;
    refuseSecondary(encoder, record, problem, 'pCommandBuffers-00099');
  }
  const turns = encoder.get(CommandBufferRecord.quarterTurns);
  const itsTurns = fieldOf(context, record, CommandBufferRecord.quarterTurns);
  if (itsTurns !== turns) {
    const problem = `inherits a transform of ${90 * itsTurns} degrees, but the pass has ${90 * turns}.`;
    refuseSecondary(encoder, record, problem, itsTurns === 0 ? 'pNext-02865' : 'pNext-02866');
  }
  const itsArea = readRectangle(context, record + CommandBufferRecord.renderArea);
  if (!itsArea) return;
  const area = readRectangle(context, entry.address + CommandBufferRecord.renderArea);
  const current = area ? showRectangle(area) : 'no single one';
  if (current === showRectangle(itsArea)) return;
  const problem = `inherits a render area of ${showRectangle(itsArea)}, but the pass has ${current}.`;
  refuseSecondary(encoder, record, problem, 'pNext-02867');
}

/** A secondary must assume that whatever it inherits is active, since its own parent may have it so. */
function checkActive(encoder: Encoder, record: number): void {
  const { context } = encoder;
  const flags = encoder.get(CommandBufferRecord.flags);
  const hasOcclusion = encoder.get(CommandBufferRecord.occlusionQuery + ActiveQuery.pool) !== 0;
  const hasStatistics = encoder.get(CommandBufferRecord.statisticsQuery + ActiveQuery.pool) !== 0;
  if ((hasOcclusion || flags & INHERITS_OCCLUSION) && !hasFlag(context, record, INHERITS_OCCLUSION)) {
    const problem = 'would run during an occlusion query. Begin it with inheritance.occlusionQuery.';
    refuseSecondary(encoder, record, problem, 'commandBuffer-00102');
  }
  const isPrecise =
    encoder.get(CommandBufferRecord.occlusionQuery + ActiveQuery.bits) !== 0 || flags & INHERITS_PRECISE;
  if (isPrecise && !hasFlag(context, record, INHERITS_PRECISE)) {
    const problem = "would run during a precise query. Begin it with inheritance.queryFlags ['precise'].";
    refuseSecondary(encoder, record, problem, 'commandBuffer-00103');
  }
  const counted =
    encoder.get(CommandBufferRecord.statisticsQuery + ActiveQuery.bits) |
    encoder.get(CommandBufferRecord.inheritedStatistics);
  const missing = counted & ~fieldOf(context, record, CommandBufferRecord.inheritedStatistics);
  if (missing !== 0) {
    const problem = `would run while a query counts ${statisticsIn(missing).join(', ')}.`;
    refuseSecondary(encoder, record, `${problem} List that in inheritance.pipelineStatistics.`, 'commandBuffer-00104');
  }
  const kinds =
    (hasOcclusion ? 1 << QueryKind.occlusion : 0) | (hasStatistics ? 1 << QueryKind['pipeline-statistics'] : 0);
  if (kinds & fieldOf(context, record, CommandBufferRecord.queriesBegun)) {
    const problem = 'begins a query of a type that is active here. End the active one first.';
    refuseSecondary(encoder, record, problem, 'pCommandBuffers-00105');
  }
  const isConditional = encoder.get(CommandBufferRecord.condition) !== 0 || flags & INHERITS_CONDITION;
  if (isConditional && !hasFlag(context, record, INHERITS_CONDITION)) {
    const problem = 'would run during conditional rendering. Begin it with inheritance.conditionalRendering.';
    refuseSecondary(encoder, record, problem);
  }
}

export function checkSecondary(encoder: Encoder, secondary: ObjectEntry): void {
  const record = secondary.address;
  checkState(encoder, secondary);
  if (encoder.validation) checkPool(encoder, record);
  checkPass(encoder, record);
  if (!encoder.validation) return;
  if (encoder.renderPass) checkTarget(encoder, record);
  checkActive(encoder, record);
}
