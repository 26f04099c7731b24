// Where a front end meets the rest of a pipeline. A stage (compute, vertex, fragment) builds its own loop in IR
// and has the front end emit the shader's body inside it, so the two are optimised as one function.
import type { DescriptorKind, ShaderStage } from '../api/shader.ts';
import type { Builder, Memory, Value } from './ir/builder.ts';

export type Stage = ShaderStage;
export type ScalarKind = 'float' | 'sint' | 'uint';

/** A subgroup is one quad of lanes, whatever the gang's width. In fragments its lanes are 2x2 pixels in row order. */
export const SUBGROUP_SIZE = 4;
/** One bit for each of a subgroup's lanes. */
export const SUBGROUP_MASK = (1 << SUBGROUP_SIZE) - 1;

/** Beyond this `EntryShader.cost`, 8 lanes lose more to spills than they gain from hidden latency. */
export const MAX_COST_FOR_8_LANES = 3000;

export interface ImageType {
  readonly dimension: '1d' | '2d' | '3d' | 'cube' | 'buffer' | 'subpass';
  readonly arrayed: boolean;
  readonly multisampled: boolean;
  readonly texel: ScalarKind;
  /** The format that the shader declares for a storage image, in the API's spelling. */
  readonly format?: string;
}

/** A descriptor binding that an entry point uses. */
export interface ResourceBinding {
  readonly set: number;
  readonly binding: number;
  readonly name: string;
  readonly kind: DescriptorKind;
  /** Array length: 1 for a single descriptor, 0 for an array of run-time length. */
  readonly count: number;
  readonly written: boolean;
  readonly image?: ImageType;
  readonly inputAttachmentIndex?: number;
}

/** One scalar of a stage's inputs or outputs. */
export interface InterfaceSlot {
  readonly name: string;
  readonly location: number;
  readonly component: number;
  readonly kind: ScalarKind;
  readonly interpolation: 'perspective' | 'linear' | 'flat';
  readonly sampling: 'center' | 'centroid' | 'sample';
}

/** The subgroup built-ins follow from the lane, so the front end makes them itself. */
export type InputBuiltIn =
  | 'VertexIndex'
  | 'InstanceIndex'
  | 'BaseVertex'
  | 'BaseInstance'
  | 'DrawIndex'
  | 'DeviceIndex'
  | 'FragCoord'
  | 'FrontFacing'
  | 'PointCoord'
  | 'PrimitiveId'
  | 'Layer'
  | 'SampleId'
  | 'SamplePosition'
  | 'SampleMask'
  | 'HelperInvocation'
  | 'ClipDistance'
  | 'CullDistance'
  | 'NumWorkgroups'
  | 'WorkgroupId'
  | 'LocalInvocationId'
  | 'GlobalInvocationId'
  | 'LocalInvocationIndex';
export type OutputBuiltIn = 'Position' | 'PointSize' | 'ClipDistance' | 'CullDistance' | 'FragDepth' | 'SampleMask';

/** One entry point with its specialisation constants applied. */
export interface EntryShader {
  readonly stage: Stage;
  readonly name: string;
  readonly resources: readonly ResourceBinding[];
  /** Where the last push constant that it can read ends. */
  readonly pushConstantBytes: number;
  /** How many of those a command buffer must have pushed. The rest read as zeros until it does. */
  readonly requiredPushBytes: number;
  readonly inputs: readonly InterfaceSlot[];
  readonly outputs: readonly InterfaceSlot[];
  /** Only those that the code really reads or writes. */
  readonly builtInInputs: ReadonlySet<InputBuiltIn>;
  readonly builtInOutputs: ReadonlySet<OutputBuiltIn>;
  readonly clipDistances: number;
  readonly cullDistances: number;
  readonly workgroupSize: readonly [number, number, number];
  readonly workgroupBytes: number;
  readonly earlyFragmentTests: boolean;
  readonly discards: boolean;
  /** It stores to buffers or images, or uses atomics on them. */
  readonly hasSideEffects: boolean;
  /** It takes derivatives, samples with an implicit level, or uses subgroup operations: lanes must form real quads. */
  readonly needsQuads: boolean;
  readonly hasLoops: boolean;
  /** A rough count of instructions after inlining, for choosing a gang width. */
  readonly cost: number;

  /** Builds the body where `b` stands. May be called many times, on any builders. */
  emit(b: Builder, environment: ShaderEnvironment): ShaderOutputs;
}

/** Callbacks build where `b` stands at the time, which may be deep inside the shader's control flow. */
export interface ShaderEnvironment {
  readonly resources: ResourceAccess;
  /** `index` is the vector component or array element. Booleans are `bool`; `HelperInvocation` ignores demotion. */
  builtIn(name: InputBuiltIn, index: number): Value;
  input(slot: InterfaceSlot, at?: InterpolationPoint): Value;
  /** Compute only: `workgroupBytes` bytes. */
  readonly workgroupMemory?: Memory;
}
export type InterpolationPoint = 'centroid' | { readonly sample: Value } | { readonly offset: readonly [Value, Value] };

/** Read after `emit`, at the level where it was called. Undefined stands for an output that the shader lacks. */
export interface ShaderOutputs {
  location(location: number, component: number): Value | undefined;
  builtIn(name: OutputBuiltIn, index: number): Value | undefined;
  /** Killed or demoted. The front end itself keeps such lanes, and helpers, from side effects. */
  readonly discarded: Value;
}

/** One element of a binding. The index may differ by lane and may be out of range. */
export interface DescriptorReference {
  readonly resource: ResourceBinding;
  readonly index: Value;
}

export interface SampleRequest {
  readonly image: DescriptorReference;
  /** The same as `image` for a combined one. */
  readonly sampler: DescriptorReference;
  /** Floats, already divided for projection; the array layer comes last. */
  readonly coordinates: readonly Value[];
  readonly level:
    | { readonly kind: 'implicit'; readonly bias?: Value }
    | { readonly kind: 'explicit'; readonly lod: Value }
    | { readonly kind: 'gradient'; readonly dx: readonly Value[]; readonly dy: readonly Value[] };
  readonly minLod?: Value;
  readonly offset?: readonly Value[];
  /** The depth to compare with; the result is then in component 0. */
  readonly reference?: Value;
}
export interface GatherRequest extends Omit<SampleRequest, 'level' | 'minLod'> {
  readonly component: number;
}
export interface TexelRequest {
  readonly image: DescriptorReference;
  /** Integers, with any offset added. For an input attachment they are relative to the fragment. */
  readonly coordinates: readonly Value[];
  readonly lod?: Value;
  readonly sample?: Value;
}

/** Everything is bounded: no request can reach outside the resource it names. Texels are four components. */
export interface ResourceAccess {
  pushConstants(): Memory;
  /** `constant` for a uniform buffer or one that is never written. */
  buffer(descriptor: DescriptorReference): Memory;
  sample(request: SampleRequest): Value[];
  gather(request: GatherRequest): Value[];
  /** The level that would be read, and the unclamped level of detail. */
  queryLod(request: SampleRequest): [Value, Value];
  /** Fetches and storage reads alike. */
  read(request: TexelRequest): Value[];
  write(request: TexelRequest, texel: readonly Value[]): void;
  /** The texel's word, for atomics. */
  texelPointer(request: TexelRequest): { memory: Memory; offset: Value };
  /** One component per dimension, then the layer count. */
  size(image: DescriptorReference, lod?: Value): Value[];
  levels(image: DescriptorReference): Value;
  samples(image: DescriptorReference): Value;
}
