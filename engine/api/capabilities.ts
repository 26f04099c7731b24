/** Optional abilities, by Vulkan's names. */
export type FeatureName =
  | 'alphaToOne'
  | 'conditionalRendering'
  | 'depthBiasClamp'
  | 'depthClamp'
  | 'deviceGeneratedCommands'
  | 'drawIndirectCount'
  | 'drawIndirectFirstInstance'
  | 'dualSrcBlend'
  | 'fillModeNonSolid'
  | 'fragmentStoresAndAtomics'
  | 'fullDrawIndexUint32'
  | 'geometryShader'
  | 'hostQueryReset'
  | 'imageCubeArray'
  | 'independentBlend'
  | 'inheritedConditionalRendering'
  | 'inheritedQueries'
  | 'inheritedViewportScissor2D'
  | 'multiDrawIndirect'
  | 'nestedCommandBuffer'
  | 'occlusionQueryPrecise'
  | 'pipelineStatisticsQuery'
  | 'protectedMemory'
  | 'renderPassTransform'
  | 'robustBufferAccess'
  | 'samplerAnisotropy'
  | 'shaderClipDistance'
  | 'shaderCullDistance'
  | 'tessellationShader'
  | 'timelineSemaphore'
  | 'vertexPipelineStoresAndAtomics';

/** Which features are on. `geometryShader` and `tessellationShader` never are. */
export type DeviceFeatures = Readonly<Record<FeatureName, boolean>>;

/** The largest values that the device accepts, by Vulkan's names. */
export interface DeviceLimits {
  readonly maxBoundDescriptorSets: number;
  /** In bytes. */
  readonly maxPushConstantsSize: number;
  readonly maxImageDimension1D: number;
  /** For cube faces too. */
  readonly maxImageDimension2D: number;
  readonly maxImageDimension3D: number;
  readonly maxImageArrayLayers: number;
  /** In bytes, for one image with all its levels too. */
  readonly maxBufferSize: number;
  readonly maxTexelBufferElements: number;
  /** Of buffer ranges and dynamic offsets, in bytes. */
  readonly minUniformBufferOffsetAlignment: number;
  readonly minStorageBufferOffsetAlignment: number;
  readonly maxSamplerAnisotropy: number;
  readonly maxSamplerLodBias: number;
  readonly maxColorAttachments: number;
  readonly maxVertexInputBindings: number;
  readonly maxVertexInputAttributes: number;
  /** In each dimension. */
  readonly maxComputeWorkGroupCount: number;
  readonly maxComputeWorkGroupInvocations: number;
  /** In bytes. */
  readonly maxComputeSharedMemorySize: number;
  /** How many levels of secondaries may lie below a primary's own secondaries. */
  readonly maxCommandBufferNestingLevel: number;
  readonly maxDeviceGroupSize: number;
}

/** What the queues of one family can execute. */
export interface QueueFamily {
  readonly graphics: boolean;
  readonly compute: boolean;
  readonly transfer: boolean;
  readonly queueCount: number;
}
