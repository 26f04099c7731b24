import type { DeviceFeatures, DeviceLimits, QueueFamily } from '../api/capabilities.ts';
import { MAX_DESCRIPTOR_SETS } from '../layout/descriptor.ts';
import { MAX_DEVICE_GROUP_SIZE } from '../layout/device.ts';
import { MAX_NESTING, MAX_PUSH_BYTES } from '../layout/interpreter.ts';
import { MAX_VERTEX_BINDINGS } from '../layout/pipeline.ts';
import { QUEUES_PER_FAMILY } from '../layout/queue.ts';
import { MAX_COLOR_ATTACHMENTS } from '../layout/render-pass.ts';
import { MAX_GROUP_COUNT } from '../layout/tokens.ts';
import { MAX_WORKGROUP_BYTES } from '../shader/spirv/limits.ts';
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
    if (wanted === undefined) continue;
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
  maxBoundDescriptorSets: MAX_DESCRIPTOR_SETS,
  maxPushConstantsSize: MAX_PUSH_BYTES,
  maxImageDimension1D: 16384,
  maxImageDimension2D: 16384,
  maxImageDimension3D: 2048,
  maxImageArrayLayers: 2048,
  // Generated code bounds its accesses with signed 32-bit sizes.
  maxBufferSize: 2 ** 31 - 1,
  maxTexelBufferElements: 2 ** 27,
  minUniformBufferOffsetAlignment: 4,
  minStorageBufferOffsetAlignment: 4,
  maxSamplerAnisotropy: 16,
  maxSamplerLodBias: 16,
  maxColorAttachments: MAX_COLOR_ATTACHMENTS,
  maxVertexInputBindings: MAX_VERTEX_BINDINGS,
  maxVertexInputAttributes: 16,
  maxComputeWorkGroupCount: MAX_GROUP_COUNT,
  maxComputeWorkGroupInvocations: 1024,
  maxComputeSharedMemorySize: MAX_WORKGROUP_BYTES,
  maxCommandBufferNestingLevel: MAX_NESTING,
  maxDeviceGroupSize: MAX_DEVICE_GROUP_SIZE,
});

const family = (graphics: boolean, compute: boolean): QueueFamily =>
  Object.freeze({ graphics, compute, transfer: true, queueCount: QUEUES_PER_FAMILY });

export const QUEUE_FAMILIES = Object.freeze([family(true, true), family(false, true), family(false, false)]);
