import type { Buffer, Filter, Image, ImageRegion } from '../api/resources.ts';
import type { BufferImageCopy, ImageBlit, ImageCopy, ImageRange, TransferCommands } from '../api/transfer.ts';
import type { Encoder } from './encoder.ts';
import * as buffers from './transfer-buffer.ts';
import * as conversions from './transfer-convert.ts';
import * as images from './transfer-image.ts';

/** The part of the public command buffer that hands transfers over to their families. */
export class TransferMethods implements TransferCommands {
  readonly #encoder: Encoder;

  constructor(encoder: Encoder) {
    this.#encoder = encoder;
  }

  fillBuffer(buffer: Buffer, value: number, offset?: number, size?: number): void {
    buffers.fillBuffer(this.#encoder, buffer, value, offset, size);
  }

  updateBuffer(buffer: Buffer, data: ArrayBufferView, offset?: number): void {
    buffers.updateBuffer(this.#encoder, buffer, data, offset);
  }

  copyBuffer(
    source: Buffer,
    destination: Buffer,
    sourceOffset?: number,
    destinationOffset?: number,
    size?: number,
  ): void {
    buffers.copyBuffer(this.#encoder, source, destination, sourceOffset, destinationOffset, size);
  }

  copyBufferFromPeer(buffer: Buffer, peerDeviceIndex: number, offset?: number, size?: number): void {
    buffers.copyBufferFromPeer(this.#encoder, buffer, peerDeviceIndex, offset, size);
  }

  copyBufferToImage(source: Buffer, destination: Image, region?: BufferImageCopy): void {
    images.copyBufferToImage(this.#encoder, source, destination, region);
  }

  copyImageToBuffer(source: Image, destination: Buffer, region?: BufferImageCopy): void {
    images.copyImageToBuffer(this.#encoder, source, destination, region);
  }

  copyImage(source: Image, destination: Image, region?: ImageCopy): void {
    images.copyImage(this.#encoder, source, destination, region);
  }

  copyImageFromPeer(image: Image, peerDeviceIndex: number, region?: ImageRegion): void {
    images.copyImageFromPeer(this.#encoder, image, peerDeviceIndex, region);
  }

  clearColorImage(image: Image, color: readonly number[], range?: ImageRange): void {
    images.clearColorImage(this.#encoder, image, color, range);
  }

  clearDepthStencilImage(image: Image, value: { depth?: number; stencil?: number }, range?: ImageRange): void {
    images.clearDepthStencilImage(this.#encoder, image, value, range);
  }

  blitImage(source: Image, destination: Image, options?: ImageBlit): void {
    conversions.blitImage(this.#encoder, source, destination, options);
  }

  resolveImage(source: Image, destination: Image, region?: ImageCopy): void {
    conversions.resolveImage(this.#encoder, source, destination, region);
  }

  generateMipmaps(image: Image, options?: ImageRange & { filter?: Filter }): void {
    conversions.generateMipmaps(this.#encoder, image, options);
  }
}
