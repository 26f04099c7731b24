// Checks the boxes and ranges that users name. These checks keep copies inside the image, so they always run.
import type { ImageAspect, ImageRegion } from '../api/resources.ts';
import type { ImageRange } from '../api/transfer.ts';
import { show } from '../device/checks.ts';
import type { ImageObject } from './image.ts';
import { aspectsOf, type LevelPlane } from './image-shape.ts';
import type { Refuse } from './resource.ts';

export type Triple = readonly [x: number, y: number, z: number];

export interface Box {
  readonly image: ImageObject;
  readonly plane: LevelPlane;
  readonly origin: Triple;
  readonly extent: Triple;
}

const isIndex = (value: number, count: number) => Number.isInteger(value) && value >= 0 && value < count;
const isSpan = (start: number, length: number, count: number) =>
  isIndex(start, count) && Number.isInteger(length) && length > 0 && start + length <= count;

export function checkAspect(image: ImageObject, aspect: ImageAspect | undefined, refuse: Refuse): ImageAspect {
  const aspects = aspectsOf(image.texelFormat);
  if (aspect === undefined || aspects.includes(aspect)) return aspect ?? aspects[0]!;
  return refuse(`${image.entry.describe()} has the format ${image.format}, with no aspect ${show(aspect)}.`);
}

/** `vuid` is the rule that the box lies within the image. */
export function checkRegion(image: ImageObject, region: ImageRegion, refuse: Refuse, vuid?: string): Box {
  const { mipLevel = 0, x = 0, y = 0, z = 0 } = region;
  if (!isIndex(mipLevel, image.mipLevels)) {
    refuse(
      `${image.entry.describe()} has mip levels 0 to ${image.mipLevels - 1}, but mipLevel is ${show(mipLevel)}.`,
      vuid,
    );
  }
  const plane = image.plane(checkAspect(image, region.aspect, refuse), mipLevel);
  const { width = plane.width - x, height = plane.height - y, depth = plane.depth - z } = region;
  if (!isSpan(x, width, plane.width) || !isSpan(y, height, plane.height) || !isSpan(z, depth, plane.depth)) {
    refuse(
      `a box of ${[width, height, depth].map(show).join('x')} texels at (${[x, y, z].map(show).join(', ')}) does not lie ` +
        `within level ${mipLevel} of ${image.entry.describe()}, which is ${plane.width}x${plane.height}x${plane.depth}.`,
      vuid,
    );
  }
  return { image, plane, origin: [x, y, z], extent: [width, height, depth] };
}

/** The address of the box's first texel, in device 0's instance. */
export function addressOf({ image, plane, origin: [x, y, z] }: Box): number {
  return plane.address + z * image.samples * plane.slicePitch + y * plane.rowPitch + x * plane.format.bytes;
}

export function overlaps(first: Box, second: Box): boolean {
  return (
    first.plane.address === second.plane.address &&
    first.origin.every(
      (start, axis) =>
        start < second.origin[axis]! + second.extent[axis]! && second.origin[axis]! < start + first.extent[axis]!,
    )
  );
}

/** `layers` is how many the image has, or how many slices where they are viewed as layers. */
export function checkImageRange(
  image: ImageObject,
  range: ImageRange,
  refuse: Refuse,
  layers = image.arrayLayers,
): Required<ImageRange> {
  const { baseMipLevel = 0, baseArrayLayer = 0 } = range;
  const { mipLevels = image.mipLevels - baseMipLevel, arrayLayers = layers - baseArrayLayer } = range;
  const check = (what: string, base: number, wanted: number, count: number) => {
    if (isSpan(base, wanted, count)) return;
    refuse(
      `${show(wanted)} ${what} from ${show(base)} on do not lie within the ${count} of ${image.entry.describe()}.`,
    );
  };
  check('mip levels', baseMipLevel, mipLevels, image.mipLevels);
  check('array layers', baseArrayLayer, arrayLayers, layers);
  return { baseMipLevel, mipLevels, baseArrayLayer, arrayLayers };
}
