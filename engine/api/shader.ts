import type { DeviceObject } from './object.ts';

export type ShaderStage = 'vertex' | 'fragment' | 'compute';

export interface ShaderFactory {
  /**
   * Takes SPIR-V 1.0 to 1.6 and copies it. Throws a ShaderError that names what is malformed or unsupported;
   * faults inside an entry point's code are found when a pipeline is made from it.
   */
  createShaderModule(spirv: Uint32Array | Uint8Array | ArrayBuffer, options?: { label?: string }): ShaderModule;
}

/** It may be destroyed as soon as its pipelines exist. */
export interface ShaderModule extends DeviceObject {
  /** What the module declares, with specialisation constants at their defaults. */
  readonly reflection: ShaderReflection;
}

/** Values by constant ID or by name. An ID that the module lacks is ignored, as in Vulkan; an unknown name is refused. */
export type SpecializationConstants = Readonly<Record<number | string, number | boolean>>;

export interface ShaderReflection {
  readonly entryPoints: readonly EntryPointReflection[];
  readonly constants: readonly ConstantReflection[];
}

export interface EntryPointReflection {
  readonly name: string;
  readonly stage: ShaderStage;
  /** The descriptors that it uses, by set and binding. */
  readonly bindings: readonly BindingReflection[];
  readonly pushConstants: BlockReflection | undefined;
  /** By location, without built-ins. */
  readonly inputs: readonly VariableReflection[];
  readonly outputs: readonly VariableReflection[];
  /** [1, 1, 1] and 0 outside compute shaders. */
  readonly workgroupSize: readonly [number, number, number];
  readonly workgroupBytes: number;
}

export type DescriptorKind =
  | 'uniform-buffer'
  | 'storage-buffer'
  | 'sampler'
  | 'sampled-image'
  | 'combined-image-sampler'
  | 'storage-image'
  | 'uniform-texel-buffer'
  | 'storage-texel-buffer'
  | 'input-attachment';

export interface BindingReflection {
  readonly set: number;
  readonly binding: number;
  /** Empty when the module has been stripped of names. */
  readonly name: string;
  readonly kind: DescriptorKind;
  /** As GLSL spells it, such as `sampler2DArray`, or the block's name. */
  readonly type: string;
  /** Array length: 1 for a single descriptor, 0 for an array of run-time length. */
  readonly count: number;
  readonly written: boolean;
  /** Uniform and storage buffers only. */
  readonly block: BlockReflection | undefined;
}

export interface BlockReflection {
  /** In bytes; an array of run-time length counts as empty. */
  readonly size: number;
  readonly members: readonly MemberReflection[];
}

export interface MemberReflection {
  readonly name: string;
  /** As GLSL spells it, such as `mat4` or `Light[8]`. */
  readonly type: string;
  /** In bytes, from the start of the enclosing block or struct. */
  readonly offset: number;
  readonly size: number;
  /** Arrays only: bytes from one element to the next. */
  readonly arrayStride: number | undefined;
  /** Structs and arrays of structs only. */
  readonly members: readonly MemberReflection[] | undefined;
}

export interface VariableReflection {
  readonly name: string;
  readonly type: string;
  readonly location: number;
  readonly component: number;
}

export interface ConstantReflection {
  readonly id: number;
  readonly name: string;
  readonly type: 'bool' | 'int' | 'uint' | 'float';
  readonly defaultValue: number | boolean;
}
