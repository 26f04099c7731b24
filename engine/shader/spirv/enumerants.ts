// The names of SPIR-V's enumerated operands.
import { type NameIn, numbered } from './numbered.ts';

export const EXECUTION_MODELS = numbered({
  0: 'Vertex TessellationControl TessellationEvaluation Geometry Fragment GLCompute Kernel',
  5267: 'TaskNV MeshNV',
  5313: 'RayGenerationKHR IntersectionKHR AnyHitKHR ClosestHitKHR MissKHR CallableKHR',
  5364: 'TaskEXT MeshEXT',
});

export const EXECUTION_MODES = numbered({
  6: 'PixelCenterInteger OriginUpperLeft OriginLowerLeft EarlyFragmentTests PointMode Xfb DepthReplacing',
  14: 'DepthGreater DepthLess DepthUnchanged LocalSize',
  38: 'LocalSizeId',
  4421: 'SubgroupUniformControlFlowKHR',
  4446: 'PostDepthCoverage',
  4459: 'DenormPreserve DenormFlushToZero SignedZeroInfNanPreserve RoundingModeRTE RoundingModeRTZ',
  6023: 'MaximallyReconvergesKHR',
});

export const STORAGE_CLASSES = numbered({
  0: 'UniformConstant Input Uniform Output Workgroup CrossWorkgroup Private Function Generic PushConstant',
  10: 'AtomicCounter Image StorageBuffer',
});
export type StorageClass = NameIn<typeof STORAGE_CLASSES>;

/** Those that change what a shader means here. */
export const DECORATIONS = numbered({
  1: 'SpecId Block BufferBlock RowMajor',
  6: 'ArrayStride MatrixStride',
  11: 'BuiltIn',
  13: 'NoPerspective Flat',
  16: 'Centroid Sample',
  20: 'Aliased Volatile',
  23: 'Coherent',
  30: 'Location Component Index Binding DescriptorSet Offset',
  43: 'InputAttachmentIndex',
});
/** Each decoration's operand, or 0 if it has none. */
export type Decorations = Partial<Record<NameIn<typeof DECORATIONS>, number>>;

export const BUILT_INS = numbered({
  0: 'Position PointSize',
  3: 'ClipDistance CullDistance VertexId InstanceId PrimitiveId InvocationId Layer ViewportIndex TessLevelOuter',
  12: 'TessLevelInner TessCoord PatchVertices FragCoord PointCoord FrontFacing SampleId SamplePosition SampleMask',
  22: 'FragDepth HelperInvocation NumWorkgroups WorkgroupSize WorkgroupId LocalInvocationId GlobalInvocationId',
  29: 'LocalInvocationIndex',
  36: 'SubgroupSize SubgroupMaxSize NumSubgroups NumEnqueuedSubgroups SubgroupId SubgroupLocalInvocationId',
  42: 'VertexIndex InstanceIndex',
  4416: 'SubgroupEqMask SubgroupGeMask SubgroupGtMask SubgroupLeMask SubgroupLtMask',
  4424: 'BaseVertex BaseInstance DrawIndex',
  4432: 'PrimitiveShadingRateKHR',
  4438: 'DeviceIndex',
  4440: 'ViewIndex',
});
export type BuiltInName = NameIn<typeof BUILT_INS>;
