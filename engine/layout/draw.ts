// What the command interpreter and the rasterizer tell each other. wasm/raster/index.ts has the calls.
import { array, struct } from './define.ts';
import { Bindings } from './descriptor.ts';
import { DynamicState, MAX_VERTEX_BINDINGS, Rectangle } from './pipeline.ts';

/** From the bound offset to the buffer's end, in this device's instance. */
export const BufferRange = struct({ start: 'usize', size: 'u32' });

/** All that draws depend on but push constants. The interpreter changes one in place; the rasterizer keeps copies. */
export const DrawState = struct({
  /** The interpreter sets this whenever it changes another field, and the rasterizer clears it. */
  changed: 'u32',
  variant: 'usize',
  dynamic: DynamicState,
  bindings: Bindings,
  indices: BufferRange,
  /** 1, 2 or 4. */
  indexBytes: 'u32',
  vertices: array(BufferRange, MAX_VERTEX_BINDINGS),
});

/** In the attachment's own format: a colour's texel, or the depth's texel in word 0 and the stencil value in word 1. */
export const ClearValue = struct({ words: array('u32', 4) });

export const PassBegin = struct({
  renderPass: 'usize',
  framebuffer: 'usize',
  /** One `ClearValue` per attachment, which must last until the pass ends. */
  clearValues: 'usize',
  /** Like viewports, scissors and clear rectangles, it is given before the turn. */
  area: Rectangle,
  /** How often the picture turns clockwise by 90 degrees on its way into the framebuffer: 0 to 3. */
  quarterTurns: 'u32',
  deviceIndex: 'u32',
});

/** Bits of the mask that says what a clear touches. Bit i below these is the subpass's colour attachment i. */
export const CLEAR_DEPTH = 1 << 8;
export const CLEAR_STENCIL = 1 << 9;

/** Totals since the pass began. */
export const DrawCounters = struct({
  samplesPassed: 'u64',
  inputVertices: 'u64',
  inputPrimitives: 'u64',
  vertexInvocations: 'u64',
  clippingInvocations: 'u64',
  clippingPrimitives: 'u64',
  fragmentInvocations: 'u64',
});
