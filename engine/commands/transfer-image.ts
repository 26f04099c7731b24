// Copies and clears of images: transfers that move bits without converting them.
import type { ImageAspect, ImageRegion } from '../api/resources.ts';
import type { BufferImageCopy, ImageCopy, ImageRange } from '../api/transfer.ts';
import { show } from '../device/checks.ts';
import { packPattern } from '../formats/pack.ts';
import { isColor } from '../formats/table.ts';
import type { BufferObject } from '../resources/buffer.ts';
import type { ImageObject } from '../resources/image.ts';
import { type Box, checkAspect, checkImageRange, checkRegion, overlaps } from '../resources/image-region.ts';
import { aspectsOf } from '../resources/image-shape.ts';
import type { Encoder } from './encoder.ts';
import {
  bufferFor,
  checkBufferRange,
  imageFor,
  optionsOf,
  peerOffset,
  placeOf,
  requireOneSample,
} from './transfer-checks.ts';
import { type Extent, type Place, recordCopy, recordFill } from './transfer-payload.ts';

function placeInBuffer(
  encoder: Encoder,
  buffer: BufferObject,
  region: BufferImageCopy,
  extent: Extent,
  vuid: string,
): Place & Extent {
  const { rowBytes, rows, slices } = extent;
  const { bufferOffset = 0, bytesPerRow = rowBytes, rowsPerImage = rows } = region;
  const atLeast = (name: string, value: number, least: number) => {
    if (value >>> 0 === value && value >= least) return;
    encoder.refuse(`${name} must be an integer of at least ${least}, but it is ${show(value)}.`);
  };
  atLeast('bytesPerRow', bytesPerRow, rowBytes);
  atLeast('rowsPerImage', rowsPerImage, rows);
  const slicePitch = bytesPerRow * rowsPerImage;
  checkBufferRange(
    encoder,
    buffer,
    bufferOffset,
    (slices - 1) * slicePitch + (rows - 1) * bytesPerRow + rowBytes,
    vuid,
  );
  const { data, instanceStride } = buffer;
  return { data: data + bufferOffset, instanceStride, rowPitch: bytesPerRow, slicePitch, rowBytes, rows, slices };
}

export function copyBufferToImage(encoder: Encoder, from: unknown, to: unknown, options?: BufferImageCopy): void {
  encoder.enterTransfer('copy a buffer to an image', 'vkCmdCopyBufferToImage');
  const [buffer, image] = [bufferFor(encoder, from, 'read'), imageFor(encoder, to, 'write')];
  requireOneSample(encoder, image, 'VUID-vkCmdCopyBufferToImage-dstImage-00179');
  const region = optionsOf(encoder, options);
  const texels = placeOf(checkRegion(image, region, encoder.refuser, 'VUID-vkCmdCopyBufferToImage-pRegions-06217'));
  const bytes = placeInBuffer(encoder, buffer, region, texels, 'VUID-vkCmdCopyBufferToImage-pRegions-00171');
  encoder.use(buffer);
  encoder.use(image);
  recordCopy(encoder, bytes, texels);
}

export function copyImageToBuffer(encoder: Encoder, from: unknown, to: unknown, options?: BufferImageCopy): void {
  encoder.enterTransfer('copy an image to a buffer', 'vkCmdCopyImageToBuffer');
  const [image, buffer] = [imageFor(encoder, from, 'read'), bufferFor(encoder, to, 'write')];
  requireOneSample(encoder, image, 'VUID-vkCmdCopyImageToBuffer-srcImage-00188');
  const region = optionsOf(encoder, options);
  const texels = placeOf(checkRegion(image, region, encoder.refuser, 'VUID-vkCmdCopyImageToBuffer-pRegions-06220'));
  const bytes = placeInBuffer(encoder, buffer, region, texels, 'VUID-vkCmdCopyImageToBuffer-pRegions-00183');
  encoder.use(image);
  encoder.use(buffer);
  recordCopy(encoder, texels, bytes);
}

/** The aspects to pair up: those named, or else every one that both images have. */
export function pairedAspects(
  source: ImageObject,
  destination: ImageObject,
  named: readonly [ImageAspect | undefined, ImageAspect | undefined],
): (readonly [ImageAspect | undefined, ImageAspect | undefined])[] {
  const shared = aspectsOf(source.texelFormat).filter((aspect) => aspectsOf(destination.texelFormat).includes(aspect));
  const wanted = named[0] ?? named[1];
  if (wanted === undefined && shared.length > 0) return shared.map((aspect) => [aspect, aspect]);
  const fallback = shared.find((aspect) => aspect === wanted);
  return [[named[0] ?? fallback, named[1] ?? fallback]];
}

/** Equal boxes in two images, for each aspect that a copy or resolve covers. */
export function matchingBoxes(
  encoder: Encoder,
  source: ImageObject,
  destination: ImageObject,
  options?: ImageCopy,
): [Box, Box][] {
  const region = optionsOf(encoder, options);
  const [from, to] = [optionsOf(encoder, region.source), optionsOf(encoder, region.destination)];
  return pairedAspects(source, destination, [from.aspect, to.aspect]).map(([fromAspect, toAspect]) => {
    const size = { width: region.width, height: region.height, depth: region.depth };
    const read = checkRegion(source, { ...from, ...size, aspect: fromAspect }, encoder.refuser);
    const [width, height, depth] = read.extent;
    return [read, checkRegion(destination, { ...to, width, height, depth, aspect: toAspect }, encoder.refuser)];
  });
}

export function copyImage(encoder: Encoder, from: unknown, to: unknown, region?: ImageCopy): void {
  encoder.enterTransfer('copy an image', 'vkCmdCopyImage');
  const [source, destination] = [imageFor(encoder, from, 'read'), imageFor(encoder, to, 'write')];
  if (source.samples !== destination.samples) {
    const reason = `the source has ${source.samples} samples and the destination ${destination.samples}. Use resolveImage.`;
    encoder.refuse(reason, 'VUID-vkCmdCopyImage-srcImage-00136');
  }
  const boxes = matchingBoxes(encoder, source, destination, region);
  for (const [read, written] of boxes) {
    if (read.plane.format.bytes !== written.plane.format.bytes) {
      const reason = `${source.format} and ${destination.format} have texels of different sizes. Use blitImage to convert.`;
      encoder.refuse(reason, 'VUID-vkCmdCopyImage-srcImage-00135');
    }
    if (overlaps(read, written))
      encoder.refuse('the source and destination overlap.', 'VUID-vkCmdCopyImage-pRegions-00124');
  }
  encoder.use(source);
  encoder.use(destination);
  for (const [read, written] of boxes) recordCopy(encoder, placeOf(read), placeOf(written));
}

export function copyImageFromPeer(
  encoder: Encoder,
  target: unknown,
  peerDeviceIndex: number,
  options?: ImageRegion,
): void {
  encoder.enterTransfer('copy an image from a peer', 'vkCmdCopyImage');
  const image = imageFor(encoder, target, 'write');
  const peer = peerOffset(encoder, image, peerDeviceIndex);
  const region = optionsOf(encoder, options);
  const aspects = region.aspect === undefined ? aspectsOf(image.texelFormat) : [region.aspect];
  const places = aspects.map((aspect) => placeOf(checkRegion(image, { ...region, aspect }, encoder.refuser)));
  encoder.use(image);
  for (const own of places) recordCopy(encoder, { ...own, data: own.data + peer, instanceStride: 0 }, own);
}

/** Every level of the range, whole. All slices of a 3D image belong to its one layer. */
export function levelBoxes(
  encoder: Encoder,
  image: ImageObject,
  aspect: ImageAspect,
  options: ImageRange | undefined,
): Box[] {
  const range = checkImageRange(image, optionsOf(encoder, options), encoder.refuser);
  const layers = image.dimension === '3d' ? {} : { z: range.baseArrayLayer, depth: range.arrayLayers };
  return Array.from({ length: range.mipLevels }, (_, level) =>
    checkRegion(image, { ...layers, aspect, mipLevel: range.baseMipLevel + level }, encoder.refuser),
  );
}

function clear(
  encoder: Encoder,
  image: ImageObject,
  values: readonly [ImageAspect, readonly number[]][],
  range?: ImageRange,
): void {
  const fills = values.flatMap(([aspect, components]) =>
    levelBoxes(encoder, image, aspect, range).map((box) => ({
      box,
      pattern: packPattern(box.plane.format, components),
    })),
  );
  encoder.use(image);
  for (const { box, pattern } of fills) recordFill(encoder, placeOf(box), pattern);
}

export function clearColorImage(encoder: Encoder, target: unknown, color: readonly number[], range?: ImageRange): void {
  encoder.enterTransfer('clear a colour image', 'vkCmdClearColorImage', 'compute');
  const image = imageFor(encoder, target, 'write');
  if (!isColor(image.texelFormat)) {
    const reason = `${image.entry.describe()} has the format ${image.format}. Use clearDepthStencilImage.`;
    encoder.refuse(reason, 'VUID-vkCmdClearColorImage-image-00007');
  }
  const components = color?.length >= 1 && color.length <= 4 ? Array.from(color) : [undefined];
  if (!components.every((value) => typeof value === 'number'))
    encoder.refuse('the colour must be one to four numbers.');
  clear(encoder, image, [['color', color]], range);
}

export function clearDepthStencilImage(
  encoder: Encoder,
  target: unknown,
  value: { depth?: number; stencil?: number },
  range?: ImageRange,
): void {
  encoder.enterTransfer('clear a depth or stencil image', 'vkCmdClearDepthStencilImage', 'graphics');
  const image = imageFor(encoder, target, 'write');
  if (isColor(image.texelFormat)) {
    const reason = `${image.entry.describe()} has the format ${image.format}. Use clearColorImage.`;
    encoder.refuse(reason, 'VUID-vkCmdClearDepthStencilImage-image-00014');
  }
  const { depth, stencil } = optionsOf(encoder, value);
  const values: [ImageAspect, number[]][] = [];
  if (depth !== undefined) {
    if (typeof depth !== 'number' || !(depth >= 0 && depth <= 1)) {
      encoder.refuse(
        `the depth must be from 0 to 1, but it is ${show(depth)}.`,
        'VUID-VkClearDepthStencilValue-depth-02506',
      );
    }
    values.push([checkAspect(image, 'depth', encoder.refuser), [depth]]);
  }
  if (stencil !== undefined) {
    if (!Number.isInteger(stencil)) encoder.refuse(`the stencil value must be an integer, but it is ${show(stencil)}.`);
    values.push([checkAspect(image, 'stencil', encoder.refuser), [stencil & 255]]);
  }
  if (values.length === 0) encoder.refuse('the value has neither a depth nor a stencil.');
  clear(encoder, image, values, range);
}
