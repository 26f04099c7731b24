// What the rasterizer's fixed kernels (wasm/raster/) and its generated ones (engine/raster/) agree on.
// docs/rasterizer.md shows how the pieces fit.
import { aligned, array, enumeration, struct } from './define.ts';
import { DrawState } from './draw.ts';

/** The functions of a graphics program, in order. The later ones may be missing. */
export const RasterFunction = enumeration(['vertices', 'quads', 'blocks']);

export const RasterTopology = enumeration([
  'point-list',
  'line-list',
  'line-strip',
  'triangle-list',
  'triangle-strip',
  'triangle-fan',
]);
export const RasterPolygonMode = enumeration(['fill', 'line', 'point']);

/** When the fragments that coverage and the early depth test leave are shaded. */
export const Shading = enumeration([
  /** There is nothing to shade. */
  'never',
  /** They replace what is beneath them, so they wait, and those that end up hidden are dropped. */
  'deferred',
  'immediate',
]);

/** The depth test that runs with coverage. The most common ones have loops of their own. */
export const ScanDepth = enumeration(['none', 'less', 'lessEqual', 'general']);

export const CULL_CLOCKWISE = 1;
export const CULL_COUNTERCLOCKWISE = 2;

/** A variant's `info`. Fields that ask a question hold 0 or 1. */
export const RasterInfo = struct({
  topology: 'i32',
  /** Of one primitive: 1, 2 or 3. */
  corners: 'i32',
  restarts: 'i32',
  polygonMode: 'i32',
  cull: 'i32',
  frontIsClockwise: 'i32',
  discardsPrimitives: 'i32',
  clampsDepth: 'i32',
  biasesDepth: 'i32',
  samples: 'i32',

  vertexBindings: 'i32',
  pushConstantBytes: 'i32',
  /** Vertices that no primitive uses must then not be shaded. */
  vertexHasSideEffects: 'i32',
  fragmentReadsPushConstants: 'i32',

  /** A shaded vertex is a `VertexHeader`, then vectors of four words: the perspective, linear and flat ones. */
  vertexBytes: 'i32',
  perspectiveVectors: 'i32',
  linearVectors: 'i32',
  flatVectors: 'i32',
  /** Where in a vertex the rasterizer supplies these, or 0 if the fragment shader does not read them. */
  pointCoordOffset: 'i32',
  primitiveIdOffset: 'i32',

  /** The clip words of a vertex are its position, its clip distances, its cull distances and its point size. */
  clipWords: 'i32',
  clipDistances: 'i32',
  cullDistances: 'i32',
  hasPointSize: 'i32',

  scanDepth: 'i32',
  /** With `general`, a sample passes if (new - stored + depthBase) < depthLimit, on the words as wrapping integers. */
  depthBase: 'i32',
  depthLimit: 'i32',
  scanWritesDepth: 'i32',
  depthIsUnorm16: 'i32',

  shading: 'i32',
  /** What it may write, as in the mask of a clear. */
  writes: 'i32',
  /** Fragment shader invocations for a covered pixel: 0, 1, or one per covered sample. */
  invocationsPerPixel: 'i32',
  /** The fragment kernels remove coverage, so it is they that count the samples that pass. */
  kernelCountsSamples: 'i32',
  hasBlockKernel: 'i32',
  /** Quads are taken apart when, on average, fewer than this many sixteenths of their pixels are covered. */
  packingThreshold: 'i32',
  planesBytes: 'i32',
  needsPlaneExtras: 'i32',
});

// Window coordinates are floats with WINDOW_BIAS added. Within the guard band the sum lies in [2^15, 2^16], where a
// float's last bit is worth 1/256: the addition snaps to subpixels, and the bits subtract as subpixel integers.
export const WINDOW_BIAS = 40960;
/** In pixels. It leaves room for half of the widest line or point. */
export const GUARD_LOW = -7168;
export const GUARD_HIGH = 23552;

/** A draw's state, with what follows from it. Immutable, and shared by consecutive draws. */
export const DrawSnapshot = struct({
  /** The pixels that may be drawn: first x, first y, last x, last y. */
  bounds: aligned(16, array('i32', 4)),
  /** From normalised device x, y and z to the window. */
  scale: array('f32', 4),
  offset: array('f32', 4),
  lowestDepth: 'f32',
  highestDepth: 'f32',
  info: 'usize',
  program: 'usize',
  /** Cut off after the last vertex binding that the pipeline reads. */
  state: aligned(16, DrawState),
});

export const DrawRecord = struct({
  /** Zero for a clear, whose `pushConstants` is then its description. */
  snapshot: 'usize',
  pushConstants: 'usize',
  baseVertex: 'u32',
  baseInstance: 'u32',
  drawIndex: 'u32',
  /** The earliest draw of the unbroken run that shades fragments exactly as this one does. */
  material: 'usize',
  /** The first index, or zero without an index buffer. */
  indices: 'usize',
  /** Per instance. A unit is a primitive in a plain list, and a vertex otherwise. */
  units: 'u32',
  instances: 'u32',
  /** With primitive restart, its checkpoints. */
  restarts: 'usize',
  /** The batch's work up to and including this draw. */
  workEnd: 'u64',
});

export const VertexHeader = struct({ x: 'f32', y: 'f32', z: 'f32', inverseW: 'f32' });

/**
 * How a triangle's varyings change over a tile. At (dx, dy) pixels from the origin, a varying is
 * `value + (slopeX * dx + slopeY * dy) / (1 + weightX * dx + weightY * dy)`, without the divisor if it is linear.
 */
export const Planes = struct({
  /** Relative to the centre of the tile's first pixel. */
  originX: 'f32',
  originY: 'f32',
  weightX: 'f32',
  weightY: 'f32',
  // The extras, which only some pipelines need.
  depth: 'f32',
  depthX: 'f32',
  depthY: 'f32',
  /** At the origin. Negated for a triangle that faces back. */
  inverseW: 'f32',
  /** For each vector of the vertex its values, followed by its x and y slopes unless it is flat. */
  varyings: array('f32', 0),
});

/** Room for 52 vectors of varyings, more than the limits on locations and distances allow. */
export const MAX_PLANES_BYTES = 2560;

// A tile holds one word of one sample of one attachment in each of its sample planes. A plane is rows of quads, and a
// quad is the words of 2x2 pixels in row order.
export const TILE_SIZE = 64;
export const QUAD_BYTES = 16;
export const QUAD_ROW_BYTES = (TILE_SIZE / 2) * QUAD_BYTES;
export const PLANE_BYTES = (TILE_SIZE / 2) * QUAD_ROW_BYTES;
/** The padding keeps a pixel's words in different cache sets. */
export const SAMPLE_STRIDE = PLANE_BYTES + 320;
export const WORD_STRIDE = 4 * SAMPLE_STRIDE;
export const DEPTH_PLANES = 0;
export const STENCIL_PLANES = WORD_STRIDE;
export const COLOR_PLANES = 2 * WORD_STRIDE;
export const COLOR_STRIDE = 4 * WORD_STRIDE;
/** The side of a square of pixels that is shaded without masks when it is wholly covered. */
export const BLOCK_SIZE = 16;

/** Upright pixel (x, y) is framebuffer pixel (x0 + cos * x - sin * y, y0 + sin * x + cos * y). */
export const Turn = struct({ x0: 'i32', y0: 'i32', cos: 'i32', sin: 'i32' });

export const TileFrame = struct({ x: 'i32', y: 'i32', turn: Turn, planes: aligned(64, array('u8', 0)) });

// A fragment is one word, for a quad or for the block that starts with it. From the top it holds the triangle's number in
// its batch, the quad's number in the tile, and the coverage: bit `4 * sample + pixel`. A single pixel has its number in
// the quad instead of coverage.
export const FRAGMENT_TRIANGLE_SHIFT = 26;
export const FRAGMENT_QUAD_SHIFT = 16;
export const FRAGMENT_PIXEL_SHIFT = 14;
/** Lists are padded to a whole number of the widest gangs. */
export const MAX_FRAGMENT_LANES = 8;
