// A graphics pipeline's fixed-function state, validated, with every default filled in and all that has no effect
// removed. Kernels are specialised on it. It is plain JSON, so any thread can read it back to compile a variant.
// Numbers that Vulkan lets commands set are not here: kernels read them from a `DynamicState` (layout/pipeline.ts).
import type { Blend, StencilOperation, Topology } from '../api/graphics.ts';
import type { CompareFunction, Format, VertexFormat } from '../api/resources.ts';

export interface GraphicsState {
  /** Only those that the vertex shader reads. */
  readonly attributes: readonly VertexAttribute[];
  readonly topology: Topology;
  readonly primitiveRestart: boolean;
  /** 'fill' for points and lines. */
  readonly polygonMode: 'fill' | 'line' | 'point';
  /** 'none' for points and lines. */
  readonly cullMode: 'none' | 'front' | 'back' | 'front-and-back';
  readonly frontFace: 'ccw' | 'cw';
  /** If set, the pipeline has no fragment shader, targets or depth and stencil state. */
  readonly rasterizerDiscard: boolean;
  readonly depthClamp: boolean;
  /** False for points and lines. */
  readonly depthBias: boolean;

  readonly samples: 1 | 4;
  /** Has no bits beyond `samples`. */
  readonly sampleMask: number;
  readonly alphaToCoverage: boolean;
  /** Asked for, or implied by the shader. False when `samples` is 1. */
  readonly sampleShading: boolean;

  /** Absent when neither test is on. */
  readonly depthStencil?: DepthStencilState;
  /** Only those of which at least one channel is written. */
  readonly targets: readonly ColorTargetState[];
}

export interface VertexAttribute {
  readonly location: number;
  readonly binding: number;
  readonly stride: number;
  readonly stepMode: 'vertex' | 'instance';
  readonly offset: number;
  readonly format: VertexFormat;
}

export interface DepthStencilState {
  readonly format: Format;
  /** 'always' when only stencil is tested. */
  readonly depthCompare: CompareFunction;
  readonly depthWrite: boolean;
  readonly stencil?: { readonly front: StencilFaceState; readonly back: StencilFaceState };
}

export interface StencilFaceState {
  readonly compare: CompareFunction;
  readonly failOp: StencilOperation;
  readonly depthFailOp: StencilOperation;
  readonly passOp: StencilOperation;
}

export interface ColorTargetState {
  /** The fragment output's location, and the index among the subpass's colour attachments. */
  readonly location: number;
  readonly format: Format;
  /** Bit 0 is red and bit 3 alpha. Only channels that both the format and the shader's output have. */
  readonly writeMask: number;
  readonly alphaToOne?: boolean;
  /** Absent when the output replaces what is there. */
  readonly blend?: { readonly color: Required<Blend>; readonly alpha: Required<Blend> };
}
