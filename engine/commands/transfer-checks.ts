// Checks that several transfer commands share.
import { show } from '../device/checks.ts';
import { ObjectKind } from '../layout/objects.ts';
import type { BufferObject } from '../resources/buffer.ts';
import type { ImageObject } from '../resources/image.ts';
import { addressOf, type Box } from '../resources/image-region.ts';
import type { ResourceObject } from '../resources/resource.ts';
import type { Encoder } from './encoder.ts';
import type { Extent, Place } from './transfer-payload.ts';

type Access = 'read' | 'write';

export function bufferFor(encoder: Encoder, value: unknown, access: Access): BufferObject {
  const buffer = encoder.resolve<BufferObject>(value, ObjectKind.buffer);
  encoder.checkProtection(buffer, access);
  return buffer;
}

export function imageFor(encoder: Encoder, value: unknown, access: Access): ImageObject {
  const image = encoder.resolve<ImageObject>(value, ObjectKind.image);
  encoder.checkProtection(image, access);
  return image;
}

export const optionsOf = <T extends object>(encoder: Encoder, value: T | undefined): Partial<T> =>
  value === undefined ? {} : encoder.options(value);

/** This keeps transfers inside the buffer, so it runs with validation off too. */
export function checkBufferRange(
  encoder: Encoder,
  buffer: BufferObject,
  offset: number,
  size: number,
  vuid?: string,
): void {
  if (Number.isInteger(offset) && Number.isInteger(size) && offset >= 0 && size >= 0 && offset + size <= buffer.size)
    return;
  encoder.refuse(
    `${show(size)} bytes from offset ${show(offset)} do not lie within the ${buffer.size} of ${buffer.entry.describe()}.`,
    vuid,
  );
}

export function requireOneSample(encoder: Encoder, image: ImageObject, vuid: string): void {
  if (image.samples > 1)
    encoder.refuse(`${image.entry.describe()} is multisampled. Use resolveImage on it first.`, vuid);
}

/** Where the peer's instance is, from device 0's. */
export function peerOffset(encoder: Encoder, resource: ResourceObject, peerDeviceIndex: number): number {
  const { deviceGroupSize } = encoder.context;
  if (!Number.isInteger(peerDeviceIndex) || peerDeviceIndex < 0 || peerDeviceIndex >= deviceGroupSize) {
    encoder.refuse(`the peer must be a device from 0 to ${deviceGroupSize - 1}, but it is ${show(peerDeviceIndex)}.`);
  }
  if (encoder.validation && deviceGroupSize > 1 && resource.instanceStride === 0) {
    encoder.refuse(`all devices share ${resource.entry.describe()}. Create it with \`perDevice: true\`.`);
  }
  return peerDeviceIndex * resource.instanceStride;
}

/** A box's bytes, with every sample. */
export function placeOf(box: Box): Place & Extent {
  const { image, plane, extent } = box;
  return {
    data: addressOf(box),
    instanceStride: image.instanceStride,
    rowPitch: plane.rowPitch,
    slicePitch: plane.slicePitch,
    rowBytes: extent[0] * plane.format.bytes,
    rows: extent[1],
    slices: extent[2] * image.samples,
  };
}
