import type { Buffer, Filter, Image, ImageRegion } from './resources.ts';

/** Where a copy starts in an image. */
export type ImageOrigin = Pick<ImageRegion, 'mipLevel' | 'aspect' | 'x' | 'y' | 'z'>;

/** A box of texels, and where its rows lie in a buffer. */
export interface BufferImageCopy extends ImageRegion {
  bufferOffset?: number;
  /** By default the buffer's rows and slices are tightly packed. */
  bytesPerRow?: number;
  rowsPerImage?: number;
}

/** The size defaults to the rest of the source level. Without an aspect, depth and stencil are both copied. */
export interface ImageCopy extends Pick<ImageRegion, 'width' | 'height' | 'depth'> {
  source?: ImageOrigin;
  destination?: ImageOrigin;
}

/** A negative width, height or depth runs back from its origin, and so mirrors. */
export interface ImageBlit {
  source?: ImageRegion;
  destination?: ImageRegion;
  /** Default 'nearest'. */
  filter?: Filter;
}

/** By default every level and layer. */
export interface ImageRange {
  baseMipLevel?: number;
  mipLevels?: number;
  baseArrayLayer?: number;
  arrayLayers?: number;
}

/** All are recorded outside render passes. */
export interface TransferCommands {
  /** Offset and size in bytes; by default the whole buffer. */
  fillBuffer(buffer: Buffer, value: number, offset?: number, size?: number): void;
  /** The bytes, at most 65,536, are copied during the call. */
  updateBuffer(buffer: Buffer, data: ArrayBufferView, offset?: number): void;
  /** The size defaults to the rest of the source. */
  copyBuffer(
    source: Buffer,
    destination: Buffer,
    sourceOffset?: number,
    destinationOffset?: number,
    size?: number,
  ): void;
  copyBufferToImage(source: Buffer, destination: Image, region?: BufferImageCopy): void;
  copyImageToBuffer(source: Image, destination: Buffer, region?: BufferImageCopy): void;
  /** Copies bits, between formats whose texels have one size. */
  copyImage(source: Image, destination: Image, region?: ImageCopy): void;
  /** Scales, mirrors and converts. */
  blitImage(source: Image, destination: Image, options?: ImageBlit): void;
  /** Averages the samples; of integers, depth and stencil it takes sample 0. */
  resolveImage(source: Image, destination: Image, region?: ImageCopy): void;
  clearColorImage(image: Image, color: readonly number[], range?: ImageRange): void;
  /** Clears the aspects that `value` names. */
  clearDepthStencilImage(image: Image, value: { depth?: number; stencil?: number }, range?: ImageRange): void;
  /** Blits each level of the range to the next. The filter defaults to 'linear' where the format allows it. */
  generateMipmaps(image: Image, options?: ImageRange & { filter?: Filter }): void;
  /** Of a per-device buffer: each device that runs the command takes these bytes from the peer's instance. */
  copyBufferFromPeer(buffer: Buffer, peerDeviceIndex: number, offset?: number, size?: number): void;
  /** Of a per-device image: each device that runs the command takes these texels from the peer's instance. */
  copyImageFromPeer(image: Image, peerDeviceIndex: number, region?: ImageRegion): void;
}
