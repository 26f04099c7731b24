// The rules that a batch's own fields must keep, whatever state its objects are in.
import type { PipelineStage } from '../api/commands.ts';
import type { SemaphoreSubmit, SubmitBatch } from '../api/sync.ts';
import { stageProblem } from '../commands/stages.ts';
import { cannot, checkArray, checkBigInt, checkOptions, show } from '../device/checks.ts';
import type { DeviceContext } from '../device/context.ts';
import { MAX_TIMELINE_VALUE, type TimelineObject } from './semaphore.ts';

const lengthOf = (list: readonly unknown[] | undefined, action: string, name: string) =>
  list === undefined ? 0 : checkArray(list, action, name).length;

/** Checks the batch's shape, and gives the most steps that it can need. */
export function countSteps(context: DeviceContext, batch: SubmitBatch, action: string): number {
  const { commandBuffers, wait, signal, acquire, release, deviceMasks } = checkOptions(batch, action, 'a batch');
  if ('entry' in batch) throw cannot(action, 'it needs a batch, such as { commandBuffers: [commandBuffer] }.');
  const bufferCount = lengthOf(commandBuffers, action, 'commandBuffers');
  if (batch.protected && context.validation && !context.features.protectedMemory) {
    const problem = 'the batch is protected, but the protectedMemory feature is off.';
    throw cannot(action, problem, 'VUID-VkProtectedSubmitInfo-protectedSubmit-01816');
  }
  if (deviceMasks !== undefined) checkDeviceMasks(context, deviceMasks, bufferCount, action);
  const semaphores = lengthOf(wait, action, 'wait') + lengthOf(signal, action, 'signal');
  return bufferCount + 1 + semaphores + lengthOf(acquire, action, 'acquire') + lengthOf(release, action, 'release');
}

function checkDeviceMasks(context: DeviceContext, masks: readonly number[], bufferCount: number, action: string): void {
  if (checkArray(masks, action, 'deviceMasks').length !== bufferCount) {
    const problem = `the batch has ${masks.length} device masks for ${bufferCount} command buffers. Give one for each.`;
    throw cannot(action, problem, 'VUID-VkDeviceGroupSubmitInfo-commandBufferCount-00083');
  }
  for (const mask of masks) {
    if (typeof mask === 'number' && (mask & context.allDevicesMask) === mask) continue;
    const problem = `${show(mask)} is not a device mask of this group, whose masks run to ${context.allDevicesMask}.`;
    throw cannot(action, problem, 'VUID-VkDeviceGroupSubmitInfo-pCommandBufferDeviceMasks-00086');
  }
}

export function checkDeviceIndex({ deviceGroupSize }: DeviceContext, index: number, action: string): void {
  if (Number.isInteger(index) && index >= 0 && index < deviceGroupSize) return;
  const problem = `${show(index)} is not a device index of this group, whose indices run to ${deviceGroupSize - 1}.`;
  throw cannot(action, problem, 'VUID-VkDeviceGroupSubmitInfo-pWaitSemaphoreDeviceIndices-00085');
}

type Role = 'wait' | 'signal';

/** Only waits had stages before `vkQueueSubmit2`, so the rules for signals are that command's. */
const STAGE_RULES = {
  family: {
    problem: 'which this queue family does not have',
    wait: 'VUID-vkQueueSubmit-pWaitDstStageMask-00066',
    signal: 'VUID-vkQueueSubmit2-stageMask-03869',
  },
  geometry: {
    problem: 'but the device has no geometry shaders',
    wait: 'VUID-VkSubmitInfo-pWaitDstStageMask-00076',
    signal: 'VUID-VkSemaphoreSubmitInfo-stageMask-03929',
  },
  tessellation: {
    problem: 'but the device has no tessellation',
    wait: 'VUID-VkSubmitInfo-pWaitDstStageMask-00077',
    signal: 'VUID-VkSemaphoreSubmitInfo-stageMask-03930',
  },
  unknown: { problem: 'which is not a pipeline stage', wait: undefined, signal: undefined },
};

export function checkStages(stages: readonly PipelineStage[], family: number, role: Role, action: string): void {
  checkArray(stages, action, 'stages');
  for (let index = 0; index < stages.length; index++) {
    const stage = stages[index]!;
    if (stage === 'host' && role === 'wait') {
      const problem = 'a wait names the stage "host", which no queue can hold back. Leave it out.';
      throw cannot(action, problem, 'VUID-VkSubmitInfo-pWaitDstStageMask-00078');
    }
    const broken = stageProblem(stage, family);
    if (broken === undefined) continue;
    const rule = STAGE_RULES[broken];
    throw cannot(action, `a ${role} names ${show(stage)}, ${rule.problem}. Leave it out.`, rule[role]);
  }
}

/** An exported counter is this library's Direct3D 12 fence, so a missing value breaks that extension's rule. */
const MISSING_VALUE = {
  wait: ['VUID-VkSubmitInfo-pWaitSemaphores-03239', 'VUID-VkD3D12FenceSubmitInfoKHR-waitSemaphoreValuesCount-00079'],
  signal: [
    'VUID-VkSubmitInfo-pWaitSemaphores-03239',
    'VUID-VkD3D12FenceSubmitInfoKHR-signalSemaphoreValuesCount-00080',
  ],
} as const;

export function timelineValue({ semaphore, value }: SemaphoreSubmit, role: Role, action: string): bigint {
  if (value !== undefined) return checkBigInt(value, MAX_TIMELINE_VALUE, action, 'a timeline value');
  const { entry, isExported } = semaphore as TimelineObject;
  throw cannot(
    action,
    `the ${role} on ${entry.describe()} has no value. Give it one.`,
    MISSING_VALUE[role][isExported ? 1 : 0],
  );
}
