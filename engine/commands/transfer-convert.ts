// Blits, resolves and mip generation: transfers that run a generated program.
import type { Filter, ImageAspect, ImageRegion } from '../api/resources.ts';
import type { ImageBlit, ImageCopy, ImageRange } from '../api/transfer.ts';
import { show } from '../device/checks.ts';
import { isColor } from '../formats/table.ts';
import { Descriptor } from '../layout/descriptor.ts';
import { Conversion, TransferOperation } from '../layout/transfer.ts';
import type { ImageObject } from '../resources/image.ts';
import { type Box, checkRegion, overlaps } from '../resources/image-region.ts';
import { aspectsOf } from '../resources/image-shape.ts';
import { writeViewLevel } from '../resources/image-view.ts';
import { writeFields } from '../resources/resource.ts';
import type { Encoder } from './encoder.ts';
import { imageFor, optionsOf, placeOf, requireOneSample } from './transfer-checks.ts';
import { levelBoxes, matchingBoxes, pairedAspects } from './transfer-image.ts';
import { recordCopy, recordTransfer } from './transfer-payload.ts';
import { conversionProgram } from './transfer-programs.ts';

interface Step {
  readonly read: Box;
  readonly written: Box;
  readonly method: Filter | 'resolve';
  /** For each axis, whether the source is walked backwards. */
  readonly mirrored?: readonly boolean[];
}

function recordConversion(encoder: Encoder, { read, written, method, mirrored = [] }: Step): void {
  const { context } = encoder;
  const program = conversionProgram(context, {
    method,
    source: read.plane.format,
    destination: written.plane.format,
    volume: read.image.dimension === '3d',
  });
  if (program === 0) {
    encoder.noteOutOfMemory();
    return;
  }
  const struct = { operation: TransferOperation.convert, structBytes: Conversion.SIZE };
  recordTransfer(encoder, struct, placeOf(written), (transfer) => {
    const levels = transfer + Conversion.sourceLevel;
    context.u8.fill(0, transfer + Conversion.source, levels);
    writeFields(context, transfer, Conversion, { program });
    writeFields(context, transfer + Conversion.source, Descriptor, {
      levels,
      instanceStride: read.image.instanceStride,
    });
    writeViewLevel(context, levels, read.plane);
    const origin = read.origin.map((start, axis) => (mirrored[axis] ? start + read.extent[axis]! : start));
    const scale = read.extent.map((size, axis) => (mirrored[axis] ? -size : size) / written.extent[axis]!);
    context.f32.set(origin, (transfer + Conversion.origin) >>> 2);
    context.f32.set(scale, (transfer + Conversion.scale) >>> 2);
  });
}

function recordBlit(encoder: Encoder, step: Step): void {
  const { read, written, mirrored = [] } = step;
  const isUnscaled = read.extent.every((size, axis) => size === written.extent[axis] && !mirrored[axis]);
  if (isUnscaled && read.plane.format === written.plane.format) recordCopy(encoder, placeOf(read), placeOf(written));
  // With every centre on a centre there is nothing to blend.
  else recordConversion(encoder, isUnscaled ? { ...step, method: 'nearest' } : step);
}

function checkFilter(encoder: Encoder, image: ImageObject, filter: Filter): Filter {
  if (filter !== 'nearest' && filter !== 'linear') {
    encoder.refuse(`the filter must be 'nearest' or 'linear', but it is ${show(filter)}.`);
  }
  if (filter === 'linear' && !isBlendable(image)) {
    const vuid = isColor(image.texelFormat) ? 'VUID-vkCmdBlitImage-filter-02001' : 'VUID-vkCmdBlitImage-srcImage-00232';
    encoder.refuse(`${image.format} cannot be filtered linearly. Use the filter 'nearest'.`, vuid);
  }
  return filter;
}

const isBlendable = ({ texelFormat }: ImageObject) => isColor(texelFormat) && texelFormat.kind === 'float';

function checkBlitFormats(
  encoder: Encoder,
  { texelFormat: from }: ImageObject,
  { texelFormat: to }: ImageObject,
): void {
  if (from !== to && !(isColor(from) && isColor(to))) {
    const reason = `depth and stencil keep their format, but these are ${from.name} and ${to.name}.`;
    encoder.refuse(reason, 'VUID-vkCmdBlitImage-srcImage-00231');
  }
  if (from.kind !== to.kind) {
    const vuid = `VUID-vkCmdBlitImage-srcImage-${from.kind === 'sint' || to.kind === 'sint' ? '00229' : '00230'}`;
    encoder.refuse(`${from.name} holds ${from.kind} values and ${to.name} holds ${to.kind} values.`, vuid);
  }
}

/** A negative size runs back from its origin. */
function signedBox(
  encoder: Encoder,
  image: ImageObject,
  region: ImageRegion,
  aspect: ImageAspect | undefined,
  vuid: string,
) {
  const forward = { ...region, aspect };
  const axes = [
    ['x', 'width'],
    ['y', 'height'],
    ['z', 'depth'],
  ] as const;
  const reversed = axes.map(([origin, size]) => {
    const length = region[size];
    if (typeof length !== 'number' || !(length < 0)) return false;
    forward[origin] = (region[origin] ?? 0) + length;
    forward[size] = -length;
    return true;
  });
  return { box: checkRegion(image, forward, encoder.refuser, vuid), reversed };
}

export function blitImage(encoder: Encoder, from: unknown, to: unknown, options?: ImageBlit): void {
  encoder.enterTransfer('blit an image', 'vkCmdBlitImage', 'graphics');
  const [source, destination] = [imageFor(encoder, from, 'read'), imageFor(encoder, to, 'write')];
  requireOneSample(encoder, source, 'VUID-vkCmdBlitImage-srcImage-00233');
  requireOneSample(encoder, destination, 'VUID-vkCmdBlitImage-dstImage-00234');
  checkBlitFormats(encoder, source, destination);
  const blit = optionsOf(encoder, options);
  const method = checkFilter(encoder, source, blit.filter ?? 'nearest');
  const [fromRegion, toRegion] = [optionsOf(encoder, blit.source), optionsOf(encoder, blit.destination)];

  const steps = pairedAspects(source, destination, [fromRegion.aspect, toRegion.aspect]).map(
    ([fromAspect, toAspect]): Step => {
      const { box: read, reversed } = signedBox(
        encoder,
        source,
        fromRegion,
        fromAspect,
        'VUID-vkCmdBlitImage-pRegions-00215',
      );
      const target = signedBox(encoder, destination, toRegion, toAspect, 'VUID-vkCmdBlitImage-pRegions-00216');
      const written = target.box;
      if (fromAspect !== toAspect) encoder.refuse('the source and destination must have the same aspect.');
      if (source.dimension !== '3d' && destination.dimension !== '3d' && read.extent[2] !== written.extent[2]) {
        encoder.refuse(`the source has ${read.extent[2]} layers and the destination ${written.extent[2]}.`);
      }
      if (overlaps(read, written))
        encoder.refuse('the source and destination overlap.', 'VUID-vkCmdBlitImage-pRegions-00217');
      return {
        read,
        written,
        method,
        mirrored: reversed.map((isReversed, axis) => isReversed !== target.reversed[axis]),
      };
    },
  );
  encoder.use(source);
  encoder.use(destination);
  for (const step of steps) recordBlit(encoder, step);
}

export function generateMipmaps(encoder: Encoder, target: unknown, options?: ImageRange & { filter?: Filter }): void {
  encoder.enterTransfer('generate mipmaps', 'vkCmdBlitImage', 'graphics');
  const image = imageFor(encoder, target, 'write');
  const method = checkFilter(
    encoder,
    image,
    optionsOf(encoder, options).filter ?? (isBlendable(image) ? 'linear' : 'nearest'),
  );
  const chains = aspectsOf(image.texelFormat).map((aspect) => levelBoxes(encoder, image, aspect, options));
  encoder.use(image);
  for (const levels of chains) {
    for (let level = 1; level < levels.length; level++) {
      recordBlit(encoder, { read: levels[level - 1]!, written: levels[level]!, method });
    }
  }
}

export function resolveImage(encoder: Encoder, from: unknown, to: unknown, region?: ImageCopy): void {
  encoder.enterTransfer('resolve an image', 'vkCmdResolveImage', 'graphics');
  const [source, destination] = [imageFor(encoder, from, 'read'), imageFor(encoder, to, 'write')];
  if (source.samples === 1) {
    encoder.refuse(
      `${source.entry.describe()} has one sample. Use copyImage.`,
      'VUID-vkCmdResolveImage-srcImage-00257',
    );
  }
  if (destination.samples > 1) {
    encoder.refuse(
      `the destination, ${destination.entry.describe()}, is multisampled.`,
      'VUID-vkCmdResolveImage-dstImage-00259',
    );
  }
  const boxes = matchingBoxes(encoder, source, destination, region);
  if (
    source.format !== destination.format ||
    boxes.some(([read, written]) => read.plane.format !== written.plane.format)
  ) {
    const reason = `both need one format and aspect, but they are ${source.format} and ${destination.format}.`;
    encoder.refuse(reason, 'VUID-vkCmdResolveImage-srcImage-01386');
  }
  encoder.use(source);
  encoder.use(destination);
  for (const [read, written] of boxes) {
    if (isBlendable(source)) recordConversion(encoder, { read, written, method: 'resolve' });
    else
      recordCopy(encoder, { ...placeOf(read), slicePitch: read.plane.slicePitch * source.samples }, placeOf(written));
  }
}
