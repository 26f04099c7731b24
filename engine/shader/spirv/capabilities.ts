import type { ShaderError } from '../../device/errors.ts';
import { unsupported } from './errors.ts';
import { numbered } from './numbered.ts';

/** docs/shaders.md lists these, and a test keeps the two alike. */
export const SUPPORTED_CAPABILITIES = numbered({
  0: 'Matrix Shader Geometry',
  25: 'ImageGatherExtended',
  27: 'StorageImageMultisample UniformBufferArrayDynamicIndexing SampledImageArrayDynamicIndexing',
  30: 'StorageBufferArrayDynamicIndexing StorageImageArrayDynamicIndexing ClipDistance CullDistance ImageCubeArray',
  35: 'SampleRateShading',
  40: 'InputAttachment',
  42: 'MinLod Sampled1D Image1D SampledCubeArray SampledBuffer ImageBuffer ImageMSArray StorageImageExtendedFormats',
  50: 'ImageQuery DerivativeControl InterpolationFunction',
  55: 'StorageImageReadWithoutFormat StorageImageWriteWithoutFormat',
  61: 'GroupNonUniform GroupNonUniformVote GroupNonUniformArithmetic GroupNonUniformBallot GroupNonUniformShuffle',
  66: 'GroupNonUniformShuffleRelative GroupNonUniformClustered GroupNonUniformQuad',
  71: 'UniformDecoration',
  4423: 'SubgroupBallotKHR',
  4427: 'DrawParameters',
  4431: 'SubgroupVoteKHR',
  4437: 'DeviceGroup',
  4467: 'RoundingModeRTE',
  5301: 'ShaderNonUniform RuntimeDescriptorArray InputAttachmentArrayDynamicIndexing',
  5304: 'UniformTexelBufferArrayDynamicIndexing StorageTexelBufferArrayDynamicIndexing',
  5306: 'UniformBufferArrayNonUniformIndexing SampledImageArrayNonUniformIndexing',
  5308: 'StorageBufferArrayNonUniformIndexing StorageImageArrayNonUniformIndexing',
  5310: 'InputAttachmentArrayNonUniformIndexing UniformTexelBufferArrayNonUniformIndexing',
  5312: 'StorageTexelBufferArrayNonUniformIndexing',
  5345: 'VulkanMemoryModel VulkanMemoryModelDeviceScope',
  5379: 'DemoteToHelperInvocation',
  5612: 'AtomicFloat32MinMaxEXT',
  5629: 'ExpectAssumeKHR',
  6025: 'BitInstructions',
  6033: 'AtomicFloat32AddEXT',
});

/** Using one of these takes a type, instruction, built-in or execution mode that is refused. */
const OTHER_CAPABILITIES = numbered({
  3: 'Tessellation Addresses Linkage Kernel Vector16 Float16Buffer Float16 Float64 Int64 Int64Atomics ImageBasic',
  14: 'ImageReadWrite ImageMipmap',
  17: 'Pipes Groups DeviceEnqueue LiteralSampler AtomicStorage Int16 TessellationPointSize GeometryPointSize',
  36: 'ImageRect SampledRect GenericPointer Int8',
  41: 'SparseResidency',
  53: 'TransformFeedback GeometryStreams',
  57: 'MultiViewport SubgroupDispatch NamedBarrier PipeStorage',
  69: 'ShaderLayer ShaderViewportIndex',
  4422: 'FragmentShadingRateKHR',
  4428: 'WorkgroupMemoryExplicitLayoutKHR WorkgroupMemoryExplicitLayout8BitAccessKHR',
  4430: 'WorkgroupMemoryExplicitLayout16BitAccessKHR',
  4433: 'StorageBuffer16BitAccess UniformAndStorageBuffer16BitAccess StoragePushConstant16 StorageInputOutput16',
  4439: 'MultiView',
  4441: 'VariablePointersStorageBuffer VariablePointers',
  4445: 'AtomicStorageOps',
  4447: 'SampleMaskPostDepthCoverage StorageBuffer8BitAccess UniformAndStorageBuffer8BitAccess StoragePushConstant8',
  4464: 'DenormPreserve DenormFlushToZero SignedZeroInfNanPreserve',
  4468: 'RoundingModeRTZ',
  4472: 'RayQueryKHR',
  4478: 'RayTraversalPrimitiveCullingKHR RayTracingKHR',
  5013: 'StencilExportEXT',
  5016: 'Int64ImageEXT',
  5055: 'ShaderClockKHR',
  5254: 'ShaderViewportIndexLayerEXT',
  5265: 'FragmentFullyCoveredEXT MeshShadingNV',
  5283: 'MeshShadingEXT FragmentBarycentricKHR',
  5288: 'ComputeDerivativeGroupQuadsNV',
  5291: 'FragmentDensityEXT',
  5297: 'GroupNonUniformPartitionedNV',
  5340: 'RayTracingNV',
  5347: 'PhysicalStorageBufferAddresses',
  5350: 'ComputeDerivativeGroupLinearNV',
  5363: 'FragmentShaderSampleInterlockEXT',
  5372: 'FragmentShaderShadingRateInterlockEXT',
  5378: 'FragmentShaderPixelInterlockEXT',
  5381: 'RayTracingOpacityMicromapEXT',
  5613: 'AtomicFloat64MinMaxEXT',
  5616: 'AtomicFloat16MinMaxEXT',
  6016: 'DotProductInputAll DotProductInput4x8Bit DotProductInput4x8BitPacked DotProduct RayCullMaskKHR',
  6026: 'GroupNonUniformRotateKHR',
  6034: 'AtomicFloat64AddEXT',
  6095: 'AtomicFloat16AddEXT',
  6400: 'GroupUniformArithmeticKHR',
});

/** These can change a shader through decorations alone, so nothing would notice their use. */
const NEVER_IGNORED = /^(Addresses|Linkage|Kernel|WorkgroupMemoryExplicitLayout|MeshShading|FragmentBarycentric)/;

/** The name of a capability that is unsupported, but harmless if nothing uses it. Throws if it cannot be ignored. */
export function checkCapability(capability: number): string | undefined {
  if (SUPPORTED_CAPABILITIES.has(capability)) return undefined;
  const name = OTHER_CAPABILITIES.get(capability);
  if (name && !NEVER_IGNORED.test(name)) return name;
  throw missingCapabilities([name ?? `number ${capability}`]);
}

export function missingCapabilities(names: readonly string[]): ShaderError {
  return unsupported(`it needs the ${names.length === 1 ? 'capability' : 'capabilities'} ${names.join(', ')}`);
}
