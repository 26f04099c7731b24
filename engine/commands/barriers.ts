// Barriers, ownership transfers and events. A queue runs its commands in order, so stages are checked, and then
// every dependency is served in full.
import type { BarrierOptions, PipelineStage, StageDependency } from '../api/commands.ts';
import type { Event } from '../api/sync.ts';
import { show } from '../device/checks.ts';
import type { ObjectBase } from '../device/object-base.ts';
import { isLiveObject } from '../device/object-base.ts';
import { CommandBufferRecord } from '../layout/command-buffer.ts';
import { ObjectKind } from '../layout/objects.ts';
import { QUEUE_FAMILY_COUNT } from '../layout/queue.ts';
import { Opcode } from '../layout/stream.ts';
import type { ResourceObject } from '../resources/resource.ts';
import { showMask } from './device-mask.ts';
import type { Encoder } from './encoder.ts';
import { stageProblem } from './stages.ts';
import { listOwnership, newUseScope } from './uses.ts';

type Transfer = NonNullable<BarrierOptions['ownershipTransfers']>[number];

/** The ends of the IDs for a stage that the queue family lacks, and for each absent feature. */
export type StageRules = Readonly<Record<'family' | 'geometry' | 'tessellation', string>>;

const rulesOf = (parameter: string, family: string): StageRules => ({
  family: `${parameter}-${family}`,
  geometry: `${parameter}-04090`,
  tessellation: `${parameter}-04091`,
});
const BARRIER_RULES = [rulesOf('srcStageMask', '06461'), rulesOf('dstStageMask', '06462')] as const;
const WAIT_RULES = [rulesOf('srcStageMask', '06459'), rulesOf('dstStageMask', '06460')] as const;
const SET = { opcode: Opcode.setEvent, stages: rulesOf('stageMask', '06457'), host: '01149', devices: '01152' };
const RESET = { opcode: Opcode.resetEvent, stages: rulesOf('stageMask', '06458'), host: '01153', devices: '01157' };

export function checkStage(encoder: Encoder, stage: PipelineStage, rules: StageRules): void {
  const problem = encoder.validation ? stageProblem(stage, encoder.family) : undefined;
  if (problem === undefined) return;
  if (problem === 'unknown') encoder.refuse(`${show(stage)} is not a pipeline stage.`);
  const reason = problem === 'family' ? `queue family ${encoder.family} lacks it` : `there are no ${problem} shaders`;
  encoder.refuse(`it names the stage ${show(stage)}, but ${reason}. Leave it out.`, rules[problem]);
}

function checkStages(encoder: Encoder, stages: readonly PipelineStage[] | undefined, rules: StageRules): void {
  if (stages !== undefined) for (const stage of encoder.list(stages, 'the stages')) checkStage(encoder, stage, rules);
}

function checkDependency(encoder: Encoder, given: StageDependency, rules: readonly [StageRules, StageRules]): void {
  checkStages(encoder, encoder.options(given).srcStages, rules[0]);
  checkStages(encoder, given.dstStages, rules[1]);
}

function checkTransfer(encoder: Encoder, given: Transfer): Transfer & { resource: ResourceObject } {
  const { resource, srcQueueFamily, dstQueueFamily } = encoder.options(given, 'each ownership transfer');
  const kind = isLiveObject(encoder.context, resource, ObjectKind.image) ? ObjectKind.image : ObjectKind.buffer;
  const resolved = encoder.resolve<ResourceObject & Transfer['resource']>(resource, kind);
  encoder.integer(srcQueueFamily, 'srcQueueFamily', QUEUE_FAMILY_COUNT - 1);
  encoder.integer(dstQueueFamily, 'dstQueueFamily', QUEUE_FAMILY_COUNT - 1);
  if (encoder.renderPass) {
    const rule = kind === ObjectKind.image ? 'srcQueueFamilyIndex-01182' : 'bufferMemoryBarrierCount-01178';
    encoder.refuse('ownership cannot move inside a render pass. End the pass first.', rule);
  }
  if (srcQueueFamily !== dstQueueFamily && srcQueueFamily !== encoder.family && dstQueueFamily !== encoder.family) {
    const move = `${resolved.entry.describe()} moves from queue family ${srcQueueFamily} to ${dstQueueFamily}`;
    encoder.refuse(`${move}, but this buffer is for family ${encoder.family}. Record it on those two.`);
  }
  return { resource: resolved, srcQueueFamily, dstQueueFamily };
}

function recordTransfers(encoder: Encoder, given: readonly Transfer[]): void {
  const transfers = Array.from(encoder.list(given, 'ownershipTransfers'), (transfer) =>
    checkTransfer(encoder, transfer),
  );
  for (const { resource, srcQueueFamily, dstQueueFamily } of transfers) {
    // Only its owner can release a resource, so that counts as a use.
    if (srcQueueFamily === encoder.family || srcQueueFamily === dstQueueFamily || !encoder.validation) {
      encoder.use(resource);
    }
    if (srcQueueFamily === dstQueueFamily || !encoder.validation) continue;
    listOwnership(encoder, resource, srcQueueFamily, dstQueueFamily);
    // Submission must see later uses in their place after the transfer.
    encoder.useScope = newUseScope();
    encoder.lastFilled = undefined;
  }
}

export function pipelineBarrier(encoder: Encoder, options: BarrierOptions | undefined): void {
  encoder.enter('record a barrier', 'vkCmdPipelineBarrier');
  if (options !== undefined) {
    checkDependency(encoder, options, BARRIER_RULES);
    if (options.ownershipTransfers !== undefined) recordTransfers(encoder, options.ownershipTransfers);
  }
  encoder.emit(Opcode.barrier);
}

function requireOneDevice(encoder: Encoder, number: string): void {
  const mask = encoder.get(CommandBufferRecord.deviceMask);
  if ((mask & (mask - 1)) === 0 || !encoder.validation) return;
  const problem = `the device mask is ${showMask(mask)}, but an event is for one device. Call setDeviceMask first.`;
  encoder.refuse(problem, `commandBuffer-${number}`);
}

function changeEvent(encoder: Encoder, change: typeof SET, given: Event, stages?: readonly PipelineStage[]): void {
  const event = encoder.resolve<ObjectBase>(given, ObjectKind.event);
  checkStages(encoder, stages, change.stages);
  if (encoder.validation && stages?.includes('host')) {
    encoder.refuse("the stage 'host' cannot change an event. Use the event's own methods.", `stageMask-${change.host}`);
  }
  requireOneDevice(encoder, change.devices);
  encoder.use(event);
  encoder.emit(change.opcode, event.address);
}

export function setEvent(encoder: Encoder, event: Event, stages: readonly PipelineStage[] | undefined): void {
  encoder.enterTransfer('set an event', 'vkCmdSetEvent', 'compute');
  changeEvent(encoder, SET, event, stages);
}

export function resetEvent(encoder: Encoder, event: Event, stages: readonly PipelineStage[] | undefined): void {
  encoder.enterTransfer('reset an event', 'vkCmdResetEvent', 'compute');
  changeEvent(encoder, RESET, event, stages);
}

export function waitEvents(encoder: Encoder, given: readonly Event[], options: StageDependency | undefined): void {
  encoder.enter('wait for events', 'vkCmdWaitEvents', 'compute');
  const events = Array.from(encoder.list(given, 'the events'), (event) =>
    encoder.resolve<ObjectBase>(event, ObjectKind.event),
  );
  if (options !== undefined) checkDependency(encoder, options, WAIT_RULES);
  if (encoder.renderPass && encoder.validation && (options?.srcStages?.includes('host') ?? true)) {
    const advice = "Wait before the pass; or, if the device sets the events, give srcStages without 'host'.";
    encoder.refuse(`a render pass cannot wait for the host. ${advice}`, 'srcStageMask-07308');
  }
  requireOneDevice(encoder, '01167');
  for (const event of events) {
    encoder.use(event);
    encoder.emit(Opcode.waitEvent, event.address);
  }
}
