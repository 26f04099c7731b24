// A scene is data that lapilli and a native Vulkan driver can both run. Its options and commands are lapilli's own,
// with names in place of objects. Buffers, images, views, passes and pipelines each have names of their own, but
// a command's argument is looked up among buffers and images alike.
import type {
  AttachmentOptions,
  BufferBinding,
  ClearValue,
  ColorTarget,
  GraphicsPipelineOptions,
  ImageAspect,
  ImageOptions,
  ImageViewOptions,
  Rectangle,
  SamplerOptions,
  SubpassOptions,
  VertexBufferLayout,
} from 'lapilli';

/** What a scene file exports by default. Scenes are functions, so that only those that run make their data. */
export type Scenes = Record<string, () => Scene>;

export interface Scene extends Comparison {
  /** Initial contents. */
  buffers?: Record<string, ArrayBufferView>;
  images?: Record<string, SceneImage>;
  /** They can be named wherever a binding or attachment names an image. */
  views?: Record<string, ImageViewOptions & { image: string }>;
  passes?: Record<string, ScenePass>;
  /** In place of `passes`: all the commands run inside this one pass. */
  attachments?: ScenePass['attachments'];
  subpasses?: ScenePass['subpasses'];
  pipelines?: Record<string, ScenePipeline>;
  commands: readonly SceneCommand[];
  /** The buffers or images to compare after the first frame. */
  output: string | readonly (string | SceneOutput)[];
}

/** Unlike lapilli's, a driver's images start undefined: give `levels`, or clear them. */
export interface SceneImage extends ImageOptions {
  /** Default: as many as `levels` has, or 1. */
  mipLevels?: number;
  /** Tightly packed texels, with every layer; of a depth format, the depth. */
  levels?: readonly ArrayBufferView[];
}

export interface ScenePass {
  attachments: readonly (string | SceneAttachment)[];
  /** Default: one that uses every attachment, with no resolve. */
  subpasses?: readonly SubpassOptions[];
  renderArea?: Rectangle;
}
export interface SceneAttachment extends Omit<AttachmentOptions, 'format' | 'samples'> {
  image: string;
  /** Default: opaque black, or depth 1 and stencil 0. */
  clear?: ClearValue;
}

/** GLSL, to which `#version 450` is added if it has no version; or SPIR-V. The entry point is `main`. */
export type SceneShader = string | ArrayBufferView;

interface PipelineResources {
  /** Set 0, by binding number. */
  bindings?: readonly (SceneDescriptor | readonly SceneDescriptor[])[];
  /** Specialisation constants of every stage, by ID: integers and booleans, then floats. */
  constants?: Record<number, number | boolean>;
  floatConstants?: Record<number, number>;
}
export interface ComputeScenePipeline extends PipelineResources {
  comp: SceneShader;
}
export interface GraphicsScenePipeline
  extends PipelineResources,
    Omit<GraphicsPipelineOptions, 'renderPass' | 'vertex' | 'fragment'> {
  vert: SceneShader;
  frag?: SceneShader;
  /** Default: the first. */
  pass?: string;
  buffers?: readonly VertexBufferLayout[];
  targets?: readonly ColorTarget[];
  /** In place of `targets`: that of target 0. */
  blend?: ColorTarget['blend'];
}
export type ScenePipeline = ComputeScenePipeline | GraphicsScenePipeline;

/** Vulkan has to be told what lapilli reflects: `uniform` for uniform (texel) buffers, and a lone image's `use`. */
export type SceneDescriptor =
  | (Omit<BufferBinding, 'buffer'> & { buffer: string; uniform?: boolean })
  | { image: string; sampler: SamplerOptions }
  | { image: string; use: 'sampled' | 'storage' | 'input' }
  | { sampler: SamplerOptions };

/**
 * A method of `CommandBuffer` and its arguments; native/commands.hpp and native/transfers.hpp have the list.
 * - `beginRenderPass` takes a pass's name, and sets the viewport and scissor to the whole framebuffer.
 * - `bindPipeline` also binds the pipeline's set, with any dynamic offsets that follow the name in an array.
 * - `pushConstants` takes an array of floats, and `updateBuffer` one of 32-bit words.
 * - Outside a pass, a driver needs a `pipelineBarrier` between commands that depend on each other.
 */
export type SceneCommand = readonly [name: string, ...values: unknown[]];

export interface Comparison {
  /**
   * How elements are read. Default 'image': four 8-bit channels. 'u16' suits half floats too.
   * 'u32-chaotic' is 'u32' with the outliers that 'image' has by default.
   */
  compare?: 'image' | 'u16' | 'u32' | 'u32-chaotic' | 'f32';
  /** By how much elements may differ. Default 3 for 'image', 1e-4 for 'f32' (relative, above 1), and otherwise 0. */
  tolerance?: number;
  /** The share of elements that may differ by more. Default 0.002 for 'image', and otherwise 0. */
  outliers?: number;
}

/** What it leaves out of the comparison comes from the scene. */
export interface SceneOutput extends Comparison {
  name: string;
  mipLevel?: number;
  aspect?: ImageAspect;
}
