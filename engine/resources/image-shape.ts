// An image's checked description, and where that puts each level. layout/image.ts describes the arrangement.
import type { Format, ImageAspect, ImageOptions } from '../api/resources.ts';
import { cannot, checkInteger, checkOneOf, show } from '../device/checks.ts';
import { LIMITS } from '../device/features.ts';
import { findImageFormat, type ImageFormat, isColor, STENCIL_FORMAT } from '../formats/table.ts';
import { alignUp } from '../layout/define.ts';
import { ROW_ALIGNMENT } from '../layout/image.ts';

export const CUBE_FACES = 6;

export interface ImageShape {
  readonly format: Format;
  readonly dimension: '1d' | '2d' | '3d' | 'cube';
  readonly width: number;
  readonly height: number;
  readonly depth: number;
  readonly arrayLayers: number;
  readonly mipLevels: number;
  readonly samples: number;
}

/** One aspect of one level. */
export interface LevelPlane {
  readonly format: ImageFormat;
  readonly address: number;
  readonly rowPitch: number;
  /** From one sample to the next; a layer takes `samples` of these. */
  readonly slicePitch: number;
  readonly width: number;
  readonly height: number;
  /** Slices of a 3D image, or else layers. */
  readonly depth: number;
}

export function requireFormat(name: unknown, action: string): ImageFormat {
  const format = findImageFormat(name as string);
  if (!format) throw cannot(action, `the format ${show(name)} is not supported.`);
  return format;
}

export function aspectsOf(format: ImageFormat): ImageAspect[] {
  if (isColor(format)) return ['color'];
  return (['depth', 'stencil'] as const).filter((aspect) => (aspect === 'depth' ? format.hasDepth : format.hasStencil));
}

export function checkShape(options: ImageOptions, action: string): ImageShape {
  const format = requireFormat(options.format, action).name;
  const wanted = options.dimension ?? (options.depth === undefined ? '2d' : '3d');
  const dimension = checkOneOf(wanted, ['1d', '2d', '3d', 'cube'] as const, action, 'the dimension');
  const is3d = dimension === '3d';
  const largest = is3d ? LIMITS.maxImageDimension3D : LIMITS.maxImageDimension2D;
  const count = (value: unknown, max: number, name: string) =>
    checkInteger(value, 1, max, action, `the ${name} of a ${dimension} image`);

  const width = count(options.width, largest, 'width');
  const height = count(options.height ?? 1, dimension === '1d' ? 1 : largest, 'height');
  const depth = count(options.depth ?? 1, is3d ? largest : 1, 'depth');
  const layers = options.arrayLayers ?? (dimension === 'cube' ? CUBE_FACES : 1);
  const arrayLayers = count(layers, is3d ? 1 : LIMITS.maxImageArrayLayers, 'arrayLayers');
  const wholeChain = 32 - Math.clz32(Math.max(width, height, depth));
  const levels = options.mipLevels === 'all' ? wholeChain : (options.mipLevels ?? 1);
  const mipLevels = checkInteger(levels, 1, wholeChain, action, `the mipLevels of a ${width}x${height}x${depth} image`);
  const samples = checkOneOf(options.samples ?? 1, [1, 4], action, 'samples');

  if (dimension === 'cube' && (width !== height || arrayLayers % CUBE_FACES !== 0)) {
    const problem = `a cube needs square faces and six layers each, but it is ${width}x${height} with ${arrayLayers} layers.`;
    throw cannot(action, problem, 'VUID-VkImageCreateInfo-imageType-00954');
  }
  if (samples > 1 && (dimension !== '2d' || mipLevels > 1)) {
    throw cannot(
      action,
      'a multisampled image must be 2D, with one mip level.',
      'VUID-VkImageCreateInfo-samples-02257',
    );
  }
  return { format, dimension, width, height, depth, arrayLayers, mipLevels, samples };
}

/** Rows a large power of two apart would fall into the same few cache sets, and evict each other down a column. */
function rowPitchFor(bytes: number): number {
  const pitch = alignUp(bytes, ROW_ALIGNMENT);
  return pitch % 1024 === 0 ? pitch + ROW_ALIGNMENT : pitch;
}

/** The levels of each of the format's aspects, from `start` on, and the bytes that one instance needs. */
export function arrangeImage(shape: ImageShape, start: number) {
  const imageFormat = findImageFormat(shape.format)!;
  const planes: Partial<Record<ImageAspect, LevelPlane[]>> = {};
  let end = start;
  for (const aspect of aspectsOf(imageFormat)) {
    const format = aspect === 'stencil' ? STENCIL_FORMAT : imageFormat;
    planes[aspect] = Array.from({ length: shape.mipLevels }, (_, level) => {
      const shrunk = (size: number) => Math.max(1, size >> level);
      const [width, height, depth] = [
        shrunk(shape.width),
        shrunk(shape.height),
        shrunk(shape.depth) * shape.arrayLayers,
      ];
      const rowPitch = rowPitchFor(width * format.bytes);
      const plane = { format, address: end, rowPitch, slicePitch: rowPitch * height, width, height, depth };
      end += plane.slicePitch * depth * shape.samples;
      return plane;
    });
  }
  // A filter may read the row below the last, and then give it no weight.
  const overRead = rowPitchFor(shape.width * imageFormat.bytes);
  return { planes, bytes: end - start + overRead };
}
