import type { DeviceObject, Labelled } from './object.ts';

type Numeric8 = 'unorm' | 'snorm' | 'uint' | 'sint' | 'unorm-srgb';
type Numeric16 = 'unorm' | 'snorm' | 'uint' | 'sint' | 'float';
type Numeric32 = 'uint' | 'sint' | 'float';

/** The formats of colour images and texel buffers. */
export type ColorFormat =
  | `${'r' | 'rg' | 'rgba' | 'bgra'}8${Numeric8}`
  | `${'r' | 'rg' | 'rgba'}16${Numeric16}`
  | `${'r' | 'rg' | 'rgba'}32${Numeric32}`
  | 'rgb10a2unorm'
  | 'rgb10a2uint'
  | 'rg11b10ufloat'
  | 'rgb9e5ufloat';
/** `depth24plus` is stored, copied and read as a 32-bit float. */
export type DepthStencilFormat = `${'depth16unorm' | 'depth24plus' | 'depth32float'}${'' | '-stencil8'}` | 'stencil8';
/** What an image's texels hold. */
export type Format = ColorFormat | DepthStencilFormat;

/** `uscaled` and `sscaled` are integers that the shader reads as floats. */
export type VertexFormat =
  | `${`${'unorm' | 'snorm' | 'uint' | 'sint' | 'uscaled' | 'sscaled'}${8 | 16}` | 'float16' | `${Numeric32}32`}${'' | 'x2' | 'x3' | 'x4'}`
  | 'unorm8x4-bgra'
  | `${'unorm' | 'snorm' | 'uint' | 'sint'}10-10-10-2`;

/** How a reference value, on the left, is compared with a stored one. */
export type CompareFunction =
  'never' | 'less' | 'equal' | 'less-equal' | 'greater' | 'not-equal' | 'greater-equal' | 'always';

/** What buffers and images have in common. */
export interface ResourceOptions extends Labelled {
  /** The host cannot read or write it, and only protected command buffers can use it. */
  protected?: boolean;
  /** Each device of the group has its own contents. By default they share one instance. */
  perDevice?: boolean;
  /** Default 'concurrent'. An exclusive resource belongs to one queue family at a time, and moves by barriers. */
  sharing?: 'concurrent' | 'exclusive';
}

/** Options of `createBuffer`. The size is in bytes. */
export interface BufferOptions extends ResourceOptions {
  size: number;
}
/** Bytes that the host, shaders and transfers share. */
export interface Buffer extends DeviceObject {
  readonly size: number;
  readonly protected: boolean;
  /** The buffer's own memory, zeroed at creation. Not a copy. Of a per-device buffer, device 0's. */
  readonly bytes: Uint8Array;
  /** Like `bytes`, for one device of the group. */
  deviceBytes(deviceIndex: number): Uint8Array;
  /** Writes to every device's instance. */
  write(data: ArrayBufferView, offset?: number): void;
}

/** Options of `createImage`. */
export interface ImageOptions extends ResourceOptions {
  format: Format;
  width: number;
  /** Default 1. */
  height?: number;
  /** Of a 3D image. Default 1. */
  depth?: number;
  /** Default '3d' if `depth` is given, and '2d' otherwise. A cube is a 2D image with six layers for each cube. */
  dimension?: '1d' | '2d' | '3d' | 'cube';
  /** Default 1, or 6 for a cube. Faces go +X, -X, +Y, -Y, +Z, -Z. */
  arrayLayers?: number;
  /** Default 1. 'all' is the whole chain, down to one texel. */
  mipLevels?: number | 'all';
  samples?: 1 | 4;
}

/** Of a format with depth and stencil, the default is depth. */
export type ImageAspect = 'color' | 'depth' | 'stencil';

/** A box of texels in one level. By default the whole of level 0, with every layer. */
export interface ImageRegion {
  mipLevel?: number;
  aspect?: ImageAspect;
  x?: number;
  y?: number;
  /** The first slice of a 3D image, or else the first array layer. */
  z?: number;
  width?: number;
  height?: number;
  /** The number of slices or array layers. */
  depth?: number;
}
/** The texels that the host reads or writes. */
export interface HostImageRegion extends ImageRegion {
  /** Of a per-device image. By default a write goes to every instance, and a read comes from device 0's. */
  deviceIndex?: number;
}

/** Texels in one to three dimensions, with mip levels and array layers. */
export interface Image extends DeviceObject {
  readonly format: Format;
  readonly dimension: '1d' | '2d' | '3d' | 'cube';
  readonly width: number;
  readonly height: number;
  readonly depth: number;
  readonly arrayLayers: number;
  readonly mipLevels: number;
  readonly samples: number;
  readonly protected: boolean;
  /** Host copies, as tightly packed rows from the top, slice after slice. */
  write(texels: ArrayBufferView, options?: HostImageRegion): void;
  /** Gives unshared memory, or else the part of `into` that it filled. */
  read(options?: HostImageRegion & { into?: ArrayBufferView }): Uint8Array;
  createView(options?: ImageViewOptions): ImageView;
}

/** What a shader may declare a view as. */
export type ViewDimension = '1d' | '1d-array' | '2d' | '2d-array' | 'cube' | 'cube-array' | '3d';
/** Options of `Image.createView`. */
export interface ImageViewOptions extends Labelled {
  /** Another colour format with texels of the same size. */
  format?: Format;
  /** By default the view serves as whatever the shader declares, if its layers allow that. */
  dimension?: ViewDimension;
  /** What shaders read. As an attachment, a view has all its format's aspects. */
  aspect?: ImageAspect;
  baseMipLevel?: number;
  /** Default: all from the base on. */
  mipLevels?: number;
  baseArrayLayer?: number;
  /** Default: as many as `dimension` takes, or all from the base on. */
  arrayLayers?: number;
  /** Four of `r`, `g`, `b`, `a`, `0` and `1`. Default 'rgba'. */
  swizzle?: string;
}
/** Some of an image's levels and layers, for shaders or as an attachment. */
export interface ImageView extends DeviceObject {
  readonly image: Image;
  readonly format: Format;
  /** Of its first level. */
  readonly width: number;
  readonly height: number;
  readonly mipLevels: number;
  readonly arrayLayers: number;
}

/** Whether neighbouring texels or levels are blended. */
export type Filter = 'nearest' | 'linear';
/** What a sampler reads outside the image. */
export type AddressMode = 'repeat' | 'mirror-repeat' | 'clamp-to-edge' | 'clamp-to-border' | 'mirror-clamp-to-edge';
/** What `clamp-to-border` reads outside the image. */
export type BorderColor = 'transparent-black' | 'opaque-black' | 'opaque-white';
/** Options of `createSampler`. */
export interface SamplerOptions extends Labelled {
  /** The filters default to 'nearest'. */
  magFilter?: Filter;
  minFilter?: Filter;
  mipmapFilter?: Filter;
  /** The address modes default to 'repeat', or to 'clamp-to-edge' with unnormalized coordinates. */
  addressModeU?: AddressMode;
  addressModeV?: AddressMode;
  addressModeW?: AddressMode;
  /** Default 'transparent-black'. */
  borderColor?: BorderColor;
  lodBias?: number;
  /** By default the level of detail is not clamped above, and at 0 below. */
  lodMinClamp?: number;
  lodMaxClamp?: number;
  /** 1 (the default) to 16. */
  maxAnisotropy?: number;
  /** For shadow samplers: the reference is on the left, the texel on the right. */
  compare?: CompareFunction;
  /** Coordinates are in texels of the view's first level. */
  unnormalizedCoordinates?: boolean;
}
/** How a shader filters and addresses an image. Integer formats are never blended, whatever it says. */
export interface Sampler extends DeviceObject {}

/** A range of a buffer, in a descriptor set. */
export interface BufferBinding {
  buffer: Buffer;
  /** In bytes; by default the whole buffer. */
  offset?: number;
  size?: number;
  /** `bindDescriptorSet` takes a further offset for it. They go in order of binding, then of array element. */
  dynamic?: boolean;
  /** Makes it a texel buffer. */
  format?: ColorFormat;
}
/** An Image stands for its whole default view. The shader decides between uniform and storage, sampled and storage. */
export type Descriptor =
  Buffer | BufferBinding | Image | ImageView | Sampler | { image: Image | ImageView; sampler?: Sampler };
/** Keys are binding numbers. */
export type DescriptorBindings = Record<number, Descriptor | readonly Descriptor[]>;
/** Immutable. Destroying something that it names makes it unusable. */
export interface DescriptorSet extends DeviceObject {}

/** The part of a device that makes resources. */
export interface ResourceFactory {
  createBuffer(options: BufferOptions): Buffer;
  /** Its texels start as zeros. */
  createImage(options: ImageOptions): Image;
  createSampler(options?: SamplerOptions): Sampler;
  createDescriptorSet(bindings: DescriptorBindings, options?: Labelled): DescriptorSet;
}
