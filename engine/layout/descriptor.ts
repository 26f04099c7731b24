// What generated code reads to find its resources. A set's memory is an array of `Descriptor`, indexed by binding
// number, followed by the elements of its arrays and the levels of its images.
import { array, struct } from './define.ts';

export const MAX_DESCRIPTOR_SETS = 8;

/** What is bound at one bind point. It must not change while a shader that was given it runs. */
export const Bindings = struct({
  sets: array('usize', MAX_DESCRIPTOR_SETS),
  /** For each set, the address of its dynamic offsets (u32 each, checked by the recorder); unread if it has none. */
  dynamicOffsets: array('usize', MAX_DESCRIPTOR_SETS),
  deviceIndex: 'u32',
});

/** One mip level of a view, starting at the view's first layer. */
export const ViewLevel = struct({
  data: 'usize',
  rowPitch: 'u32',
  slicePitch: 'u32',
  width: 'u32',
  height: 'u32',
  /** Of a 3D image, or else the view's layer count. */
  depth: 'u32',
  /** The three sizes again, so that a sample need not convert them. */
  floatWidth: 'f32',
  floatHeight: 'f32',
  floatDepth: 'f32',
  /** For x and y in the halves of a word: how many texels a step along each is worth. */
  texelSteps: 'u32',
  /** For each half, what takes the last index to 0x8000. */
  edgeBias: 'u32',
});

export const Descriptor = struct({
  /** On a binding's own entry: where its array is, and how long. A single descriptor is an array of itself. */
  elements: 'usize',
  count: 'u32',
  instanceStride: 'u32',

  /** A buffer range, in bytes. */
  data: 'usize',
  size: 'u32',
  /** All ones if the buffer takes a dynamic offset, which is then `dynamicSlot` bytes into the set's. */
  dynamicMask: 'u32',
  dynamicSlot: 'u32',

  /** An array of `ViewLevel`. A texel buffer has one, a single row. */
  levels: 'usize',
  levelCount: 'u32',
  /** Tells apart the elements of an array that need different code. */
  viewKind: 'u32',

  samplerKind: 'u32',
  lodBias: 'f32',
  minLod: 'f32',
  maxLod: 'f32',
  maxAnisotropy: 'f32',
});
