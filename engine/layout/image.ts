// How an image lies in memory.
//
// A plane holds the colour, the depth or the stencil of one mip level. It is a stack of slices, each made of rows from
// the top. Slice `layer * samples + sample` holds one sample of one array layer; a 3D image has one slice for each z.
// Rows start on multiples of ROW_ALIGNMENT, and the padding after a row's last texel may be overwritten.
// A per-device image repeats all its planes every `instanceStride` bytes; for any other that is 0.
import { struct } from './define.ts';

export const ROW_ALIGNMENT = 64;

/** Texel (x, y) of a slice is at data + deviceIndex * instanceStride + slice * slicePitch + y * rowPitch + x * bytes. */
export const Plane = struct({
  data: 'usize',
  instanceStride: 'u32',
  rowPitch: 'u32',
  slicePitch: 'u32',
});

/** One level of a view, as a render target. A plane that the format lacks has no `data`: it is 0. */
export const Surface = struct({
  /** Colour or depth. */
  texels: Plane,
  stencil: Plane,
  texelBytes: 'u32',
  width: 'u32',
  height: 'u32',
  layers: 'u32',
  samples: 'u32',
});
