import type { Format, HostImageRegion, Image, ImageAspect, ImageOptions, ImageViewOptions } from '../api/resources.ts';
import { cannot, checkOptions } from '../device/checks.ts';
import type { DeviceContext } from '../device/context.ts';
import { type ObjectEntry, registerWrapper } from '../device/objects.ts';
import { findImageFormat, type ImageFormat } from '../formats/table.ts';
import { ObjectKind } from '../layout/objects.ts';
import { ResourceRecord } from '../layout/resource.ts';
import { addressOf, checkRegion } from './image-region.ts';
import { arrangeImage, checkShape, type ImageShape, type LevelPlane } from './image-shape.ts';
import { createImageView, type ImageViewObject } from './image-view.ts';
import { bytesOf, createResource, loadDescription, ResourceObject, refuseTo, storeDescription } from './resource.ts';

export class ImageObject extends ResourceObject implements Image {
  readonly format: Format;
  readonly dimension: ImageShape['dimension'];
  readonly width: number;
  readonly height: number;
  readonly depth: number;
  readonly arrayLayers: number;
  readonly mipLevels: number;
  readonly samples: number;
  readonly texelFormat: ImageFormat;
  readonly #planes: Partial<Record<ImageAspect, readonly LevelPlane[]>>;

  constructor(entry: ObjectEntry) {
    super(entry);
    const shape = loadDescription<ImageShape>(entry, ResourceRecord.description);
    this.format = shape.format;
    this.dimension = shape.dimension;
    this.width = shape.width;
    this.height = shape.height;
    this.depth = shape.depth;
    this.arrayLayers = shape.arrayLayers;
    this.mipLevels = shape.mipLevels;
    this.samples = shape.samples;
    this.texelFormat = findImageFormat(shape.format)!;
    this.#planes = arrangeImage(shape, this.data).planes;
  }

  /** Both must exist. */
  plane(aspect: ImageAspect, level: number): LevelPlane {
    return this.#planes[aspect]![level]!;
  }

  write(texels: ArrayBufferView, options: HostImageRegion = {}): void {
    const { action, instances, byteLength, eachRun } = this.#hostCopy('write to', options);
    const bytes = bytesOf(texels, action, 'the texels');
    if (bytes.length !== byteLength) {
      throw cannot(action, `the region takes ${byteLength} bytes of ${this.format}, but ${bytes.length} were given.`);
    }
    const { u8 } = this.context;
    for (const instance of instances) {
      eachRun((address, offset, length) => u8.set(bytes.subarray(offset, offset + length), address + instance));
    }
  }

  read(options: HostImageRegion & { into?: ArrayBufferView } = {}): Uint8Array {
    const { action, instances, byteLength, eachRun } = this.#hostCopy('read', options);
    const bytes = options.into === undefined ? new Uint8Array(byteLength) : bytesOf(options.into, action, '`into`');
    if (bytes.length < byteLength) {
      throw cannot(action, `the region takes ${byteLength} bytes, but \`into\` has only ${bytes.length}.`);
    }
    const u8 = this.context.u8.subarray(instances[0]);
    eachRun((address, offset, length) => bytes.set(u8.subarray(address, address + length), offset));
    return bytes.subarray(0, byteLength);
  }

  createView(options: ImageViewOptions = {}): ImageViewObject {
    return createImageView(this, options);
  }

  #hostCopy(verb: string, options: HostImageRegion) {
    const action = `${verb} ${this.entry.describe()}`;
    const instances = this.hostInstances(verb, checkOptions(options, action).deviceIndex);
    if (this.samples > 1) throw cannot(action, 'it is multisampled. Resolve it into an image with one sample.');
    const box = checkRegion(this, options, refuseTo(action));
    const { rowPitch, slicePitch, format } = box.plane;
    const [width, height, depth] = box.extent;
    const rowBytes = width * format.bytes;
    const rowsPerRun = rowBytes === rowPitch ? height : 1;
    return {
      action,
      instances,
      byteLength: rowBytes * height * depth,
      /** Visits each stretch that is contiguous both in the image and in the packed bytes. */
      eachRun(visit: (address: number, offset: number, length: number) => void): void {
        const start = addressOf(box);
        for (let z = 0; z < depth; z++) {
          for (let y = 0; y < height; y += rowsPerRun) {
            visit(start + z * slicePitch + y * rowPitch, (z * height + y) * rowBytes, rowsPerRun * rowBytes);
          }
        }
      },
    };
  }
}

export function createImage(context: DeviceContext, options: ImageOptions): ImageObject {
  const action = 'create an image';
  const shape = checkShape(checkOptions(options, action), action);
  const size = arrangeImage(shape, 0).bytes;
  return createResource(context, { kind: ObjectKind.image, action, size }, options, (entry) => {
    storeDescription(entry, shape, ResourceRecord.description);
    return new ImageObject(entry);
  });
}

registerWrapper(ObjectKind.image, (entry) => new ImageObject(entry));
