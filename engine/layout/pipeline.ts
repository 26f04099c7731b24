// Pipelines, their compiled variants, and the graphics state that commands can set.
import { aligned, array, enumeration, struct } from './define.ts';

export const MAX_VERTEX_BINDINGS = 16;

export const Viewport = struct({ x: 'f32', y: 'f32', width: 'f32', height: 'f32', minDepth: 'f32', maxDepth: 'f32' });
export const Rectangle = struct({ x: 'i32', y: 'i32', width: 'i32', height: 'i32' });

/** What a draw's kernels read at run time, whether a command or the pipeline set it. Pairs are front, then back. */
export const DynamicState = struct({
  viewport: Viewport,
  scissor: Rectangle,
  blendConstants: array('f32', 4),
  depthBiasConstant: 'f32',
  depthBiasClamp: 'f32',
  depthBiasSlope: 'f32',
  lineWidth: 'f32',
  stencilReference: array('u32', 2),
  stencilCompareMask: array('u32', 2),
  stencilWriteMask: array('u32', 2),
});

/** Bit numbers in the recorder's masks of dynamic state. A back face's bit follows the front's. */
export const DynamicItem = enumeration([
  'viewport',
  'scissor',
  'blendConstants',
  'depthBias',
  'lineWidth',
  'frontStencilReference',
  'backStencilReference',
  'frontStencilCompareMask',
  'backStencilCompareMask',
  'frontStencilWriteMask',
  'backStencilWriteMask',
]);

export const PipelineRecord = struct({
  /** The newest `Variant`. Any thread may push one, by compare-and-swap; none leaves until the pipeline does. */
  variants: 'usize',
  /** Bit i: binding the pipeline replaces word i of the queue's `DynamicState` with that word of `fixedState`. */
  fixedWords: 'u32',
  fixedState: DynamicState,
  /** JSON, for wrappers. */
  description: 'usize',
  /** A blob of SPIR-V for each stage, kept only if more variants may be needed. */
  spirv: array('usize', 2),
});

/** A pipeline compiled for one combination of descriptor kinds. Immutable once published. */
export const Variant = struct({
  next: 'usize',
  pipeline: 'usize',
  program: 'usize',
  /** A text blob: the `BindingKinds` that the code is specialised on. */
  kinds: 'usize',
  /** The struct that the compute or raster compiler made for its own kernels. */
  info: aligned(16, array('u8', 0)),
});
