// Render passes, framebuffers and graphics pipelines.
import type { Rectangle } from './commands.ts';
import type { DeviceObject, Labelled } from './object.ts';
import type { CompareFunction, Format, Image, ImageView, VertexFormat } from './resources.ts';
import type { ShaderModule, SpecializationConstants } from './shader.ts';

/** The part of a device that makes render passes, framebuffers and graphics pipelines. */
export interface GraphicsFactory {
  createRenderPass(options: RenderPassOptions): RenderPass;
  createFramebuffer(options: FramebufferOptions): Framebuffer;
  /** The shader modules and the render pass may be destroyed once this has been called. */
  createGraphicsPipeline(options: GraphicsPipelineOptions): Promise<Pipeline>;
}

/** Compiled shaders with their fixed state. */
export interface Pipeline extends DeviceObject {
  readonly bindPoint: 'graphics' | 'compute';
}

/** Two passes are compatible when they differ only in labels, load and store operations. */
export interface RenderPass extends DeviceObject {
  readonly subpassCount: number;
}

/** The images that a render pass draws into. */
export interface Framebuffer extends DeviceObject {
  readonly width: number;
  readonly height: number;
}

/** The attachments of a pass, and the subpasses that use them. */
export interface RenderPassOptions extends Labelled {
  attachments: readonly AttachmentOptions[];
  /**
   * They run in order, and each sees all that the earlier ones wrote. Default: one subpass that uses every
   * attachment. If its attachments mix sample counts, the single-sampled colour ones resolve the others, in order.
   */
  subpasses?: readonly SubpassOptions[];
}

/** What an attachment holds, inside the render area, when the first subpass that uses it begins. */
export type LoadOp = 'load' | 'clear' | 'dont-care';
/** With 'dont-care', the render area's contents are undefined after the pass, which saves writing them. */
export type StoreOp = 'store' | 'dont-care';
/** One attachment of a render pass. */
export interface AttachmentOptions {
  format: Format;
  /** Default 1. */
  samples?: 1 | 4;
  /** Default 'clear'. */
  loadOp?: LoadOp;
  /** Default 'store'. */
  storeOp?: StoreOp;
  /** Default: as `loadOp`. */
  stencilLoadOp?: LoadOp;
  /** Default: as `storeOp`. */
  stencilStoreOp?: StoreOp;
}

/** Attachment indices; null leaves a slot unused. */
export interface SubpassOptions {
  /** By fragment output location. */
  color?: readonly (number | null)[];
  /** For each of `color`, the single-sampled attachment that receives it when the subpass ends. */
  resolve?: readonly (number | null)[];
  depthStencil?: number;
  /** By `input_attachment_index`. The shader reads them through a descriptor set. */
  input?: readonly (number | null)[];
}

/** One image for each attachment of a render pass. */
export interface FramebufferOptions extends Labelled {
  /** The framebuffer works with every pass compatible with this one. */
  renderPass: RenderPass;
  /** An image stands for its first level and layer; a view picks another. */
  attachments: readonly (Image | ImageView)[];
  /** Default: that of the smallest attachment. Required when there is none. */
  width?: number;
  height?: number;
}

/** One stage of a pipeline. */
export interface ShaderStageOptions {
  shader: ShaderModule;
  /** Default: the module's only entry point for the stage, or else 'main'. */
  entryPoint?: string;
  constants?: SpecializationConstants;
}

/** The shaders and fixed-function state of draws. */
export interface GraphicsPipelineOptions extends Labelled {
  /** The pipeline works with every pass compatible with this one. */
  renderPass: RenderPass;
  /** Default 0. */
  subpass?: number;
  vertex: ShaderStageOptions & {
    /** By binding number. */
    buffers?: readonly (VertexBufferLayout | null)[];
  };
  /** Left out: only depth and stencil are written. */
  fragment?: ShaderStageOptions & {
    /** By colour attachment of the subpass. One left out is written whole, without blending. */
    targets?: readonly (ColorTarget | null)[];
  };

  /** Default 'triangle-list'. */
  topology?: Topology;
  /** An index with every bit set starts a new strip or fan. Default false. */
  primitiveRestart?: boolean;
  /** Default 'fill'. 'line' is wireframe. */
  polygonMode?: 'fill' | 'line' | 'point';
  /** Default 'none'. */
  cullMode?: 'none' | 'front' | 'back' | 'front-and-back';
  /** Default 'ccw'. */
  frontFace?: 'ccw' | 'cw';
  /** In pixels. Default 1; 'dynamic' takes it from `setLineWidth`. */
  lineWidth?: number | 'dynamic';
  /** Runs the vertex shader and draws nothing. Default false. */
  rasterizerDiscard?: boolean;
  /** Left out: set by `setViewport`. A negative height flips the picture. */
  viewport?: { x: number; y: number; width: number; height: number; minDepth?: number; maxDepth?: number };
  /** Left out: set by `setScissor`. */
  scissor?: Rectangle;

  /** Left out: no depth test. */
  depth?: { compare: CompareFunction; write: boolean };
  /** Clamps depth to the viewport's range instead of clipping at the near and far planes. Default false. */
  depthClamp?: boolean;
  /** Left out: none. 'dynamic' takes it from `setDepthBias`. Each part defaults to 0; a `clamp` of 0 is no clamp. */
  depthBias?: { constant?: number; slope?: number; clamp?: number } | 'dynamic';
  /** Left out: no stencil test. `back` defaults to `front`. */
  stencil?: { front: StencilFace; back?: StencilFace };
  /** Left out: set by `setBlendConstants`, if a blend factor uses them. */
  blendConstants?: readonly [number, number, number, number];
  multisample?: MultisampleOptions;
}

/** How vertices form primitives. Flat values come from the first vertex of each, or the second in a fan. */
export type Topology = 'point-list' | 'line-list' | 'line-strip' | 'triangle-list' | 'triangle-strip' | 'triangle-fan';

/** How attributes lie in one vertex buffer. */
export interface VertexBufferLayout {
  /** In bytes. With 0, every vertex reads the same element. */
  stride: number;
  /** Default 'vertex'. */
  stepMode?: 'vertex' | 'instance';
  attributes: readonly { location: number; offset: number; format: VertexFormat }[];
}

/** How a fragment output is written to its attachment. */
export interface ColorTarget {
  /** Left out: the shader's output replaces what is there. */
  blend?: { color: Blend; alpha: Blend };
  /** The channels that are written, such as 'rgb' or ''. Default 'rgba'. */
  writeMask?: `${'r' | ''}${'g' | ''}${'b' | ''}${'a' | ''}`;
}
/** The operation on source times `srcFactor` and destination times `dstFactor`. */
export interface Blend {
  srcFactor: BlendFactor;
  dstFactor: BlendFactor;
  /** Default 'add'. 'min' and 'max' ignore the factors. */
  operation?: BlendOperation;
}
/** 'subtract' is source minus destination. */
export type BlendOperation = 'add' | 'subtract' | 'reverse-subtract' | 'min' | 'max';

type BlendSource = `${'src' | 'dst' | 'constant' | 'src1'}${'' | '-alpha'}`;
/** 'src1' is the fragment output with `index = 1`. */
export type BlendFactor = 'zero' | 'one' | 'src-alpha-saturated' | BlendSource | `one-minus-${BlendSource}`;

/** The stencil test of front or back faces. Points and lines face front. */
export interface StencilFace {
  /** Compares the reference with the stored value. Default 'always'. */
  compare?: CompareFunction;
  /** Each defaults to 'keep'. */
  failOp?: StencilOperation;
  depthFailOp?: StencilOperation;
  passOp?: StencilOperation;
  /** Left out: set by `setStencilReference`, if the face uses it. */
  reference?: number;
  /** Default 255; 'dynamic' takes it from `setStencilCompareMask`. */
  compareMask?: number | 'dynamic';
  /** Default 255; 'dynamic' takes it from `setStencilWriteMask`. */
  writeMask?: number | 'dynamic';
}
/** What becomes of the stored stencil value. */
export type StencilOperation =
  'keep' | 'zero' | 'replace' | 'invert' | 'increment-clamp' | 'decrement-clamp' | 'increment-wrap' | 'decrement-wrap';

/** How samples are covered and shaded. */
export interface MultisampleOptions {
  /** Default: that of the subpass's attachments, or 1 when it has none. */
  count?: 1 | 4;
  /** One bit for each sample that may be written. Default: all. */
  mask?: number;
  /** The alpha of output 0 decides how many samples are covered. Default false. */
  alphaToCoverage?: boolean;
  /** After that, every output's alpha becomes 1. Default false. */
  alphaToOne?: boolean;
  /** Runs the fragment shader for each sample. Default: only if it reads something that differs by sample. */
  sampleShading?: boolean;
}
