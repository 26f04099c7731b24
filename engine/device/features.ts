import type { DeviceFeatures, DeviceLimits, QueueFamily } from '../api/capabilities.ts';
import { MAX_DEVICE_GROUP_SIZE } from '../layout/device.ts';
import { QUEUES_PER_FAMILY } from '../layout/queue.ts';
import { badArgument, cannot, checkOptions, show } from './checks.ts';

const SUPPORTED: DeviceFeatures = {
  alphaToOne: true,
  conditionalRendering: true,
  depthBiasClamp: true,
  depthClamp: true,
  deviceGeneratedCommands: true,
  drawIndirectCount: true,
  drawIndirectFirstInstance: true,
  dualSrcBlend: true,
  fillModeNonSolid: true,
  fragmentStoresAndAtomics: true,
  fullDrawIndexUint32: true,
  hostQueryReset: true,
  imageCubeArray: true,
  independentBlend: true,
  inheritedConditionalRendering: true,
  inheritedQueries: true,
  inheritedViewportScissor2D: true,
  multiDrawIndirect: true,
  nestedCommandBuffer: true,
  occlusionQueryPrecise: true,
  pipelineStatisticsQuery: true,
  protectedMemory: true,
  renderPassTransform: true,
  robustBufferAccess: true,
  samplerAnisotropy: true,
  shaderClipDistance: true,
  shaderCullDistance: true,
  timelineSemaphore: true,
  vertexPipelineStoresAndAtomics: true,
  geometryShader: false,
  tessellationShader: false,
};

export function resolveFeatures(requested: Readonly<Record<string, boolean>> = {}): DeviceFeatures {
  const action = 'create a device';
  const features = { ...SUPPORTED };
  for (const [name, wanted] of Object.entries(checkOptions(requested, action, 'features'))) {
    if (typeof wanted !== 'boolean') throw badArgument(action, `feature ${show(name)}`, 'true or false', wanted);
    const known = Object.hasOwn(SUPPORTED, name);
    if (wanted && !(known && SUPPORTED[name as keyof DeviceFeatures])) {
      throw cannot(action, `the feature ${show(name)} is not supported.`);
    }
    if (known) features[name as keyof DeviceFeatures] = wanted;
  }
  return Object.freeze(features);
}

export const LIMITS: DeviceLimits = Object.freeze({
  maxBoundDescriptorSets: 8,
  maxPushConstantsSize: 256,
  maxImageDimension1D: 16384,
  maxImageDimension2D: 16384,
  maxImageDimension3D: 2048,
  maxImageArrayLayers: 2048,
  maxColorAttachments: 8,
  maxVertexInputBindings: 16,
  maxVertexInputAttributes: 16,
  maxComputeWorkGroupCount: 65535,
  maxComputeWorkGroupInvocations: 1024,
  maxComputeSharedMemorySize: 65536,
  maxCommandBufferNestingLevel: 8,
  maxDeviceGroupSize: MAX_DEVICE_GROUP_SIZE,
});

const family = (graphics: boolean, compute: boolean): QueueFamily =>
  Object.freeze({ graphics, compute, transfer: true, queueCount: QUEUES_PER_FAMILY });

export const QUEUE_FAMILIES = Object.freeze([family(true, true), family(false, true), family(false, false)]);
