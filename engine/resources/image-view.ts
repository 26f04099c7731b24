import type { Format, ImageAspect, ImageView, ImageViewOptions, ViewDimension } from '../api/resources.ts';
import type { ImageRange } from '../api/transfer.ts';
import { cannot, checkOneOf, checkOptions, show } from '../device/checks.ts';
import type { DeviceContext } from '../device/context.ts';
import { expectObject, ObjectBase } from '../device/object-base.ts';
import { type ObjectEntry, registerWrapper, type Wrapper } from '../device/objects.ts';
import { findImageFormat, type ImageFormat, isColor } from '../formats/table.ts';
import { ViewLevel } from '../layout/descriptor.ts';
import { Plane, Surface } from '../layout/image.ts';
import { ObjectKind } from '../layout/objects.ts';
import { DescribedRecord } from '../layout/resource.ts';
import type { ImageObject } from './image.ts';
import { checkAspect, checkImageRange } from './image-region.ts';
import { aspectsOf, CUBE_FACES, type LevelPlane, requireFormat } from './image-shape.ts';
import { loadDescription, type Refuse, refuseTo, storeDescription, writeFields } from './resource.ts';

interface ViewDescription extends Required<ImageRange> {
  readonly format: Format;
  readonly aspect: ImageAspect;
  readonly swizzle: string;
  /** What a shader may declare it as. */
  readonly dimensions: readonly ViewDimension[];
}

/** An image view, or an image that stands for its whole default view. */
export interface View {
  /** What a user of the view depends on. */
  readonly object: ObjectBase;
  readonly image: ImageObject;
  readonly format: ImageFormat;
  readonly aspect: ImageAspect;
  readonly swizzle: string;
  readonly dimensions: readonly ViewDimension[];
  readonly baseLevel: number;
  readonly levelCount: number;
  readonly baseLayer: number;
  readonly layerCount: number;
  readonly width: number;
  readonly height: number;
  readonly samples: number;
}

const DIMENSIONS = ['1d', '1d-array', '2d', '2d-array', 'cube', 'cube-array', '3d'] as const;
const LAYERS_TAKEN: Partial<Record<ViewDimension, number>> = { '1d': 1, '2d': 1, cube: CUBE_FACES };

function possibleDimensions(image: ImageObject, { arrayLayers, mipLevels }: Required<ImageRange>, sliced: boolean) {
  if (image.dimension === '3d' && !sliced) return ['3d' as const];
  const isPlain = image.samples === 1 && !sliced;
  const layered: Record<string, boolean> = {
    '1d': isPlain && image.height === 1,
    '2d': image.dimension !== '1d' && (!sliced || mipLevels === 1),
    cube: isPlain && image.width === image.height && arrayLayers % CUBE_FACES === 0,
  };
  return DIMENSIONS.filter((dimension) => {
    if (dimension === 'cube-array' && !image.context.features.imageCubeArray) return false;
    return layered[dimension.replace('-array', '')] && (LAYERS_TAKEN[dimension] ?? arrayLayers) === arrayLayers;
  });
}

function checkViewFormat(image: ImageObject, name: Format, action: string): Format {
  const format = requireFormat(name, action);
  const own = image.texelFormat;
  if (format === own || (isColor(format) && isColor(own) && format.bytes === own.bytes)) return format.name;
  const problem = `${own.name} cannot be viewed as ${format.name}. Both must be colour formats with texels of one size.`;
  throw cannot(action, problem, 'VUID-VkImageViewCreateInfo-image-01018');
}

function describeView(image: ImageObject, options: ImageViewOptions, action: string): ViewDescription {
  const refuse: Refuse = refuseTo(action);
  const { dimension, swizzle = 'rgba' } = options;
  if (dimension !== undefined) checkOneOf(dimension, DIMENSIONS, action, 'the dimension');
  if (typeof swizzle !== 'string' || !/^[rgba01]{4}$/.test(swizzle)) {
    refuse(`the swizzle must be four of r, g, b, a, 0 and 1, but it is ${show(swizzle)}.`);
  }
  // The slices of one level of a 3D image can stand as layers.
  const sliced = image.dimension === '3d' && dimension !== undefined && dimension !== '3d';
  const wanted = {
    ...options,
    mipLevels: options.mipLevels ?? (sliced ? 1 : undefined),
    arrayLayers: options.arrayLayers ?? (dimension && LAYERS_TAKEN[dimension]),
  };
  const slices = Math.max(1, image.depth >> (options.baseMipLevel ?? 0));
  const range = checkImageRange(image, wanted, refuse, sliced ? slices : image.arrayLayers);
  const possible = possibleDimensions(image, range, sliced);
  if (dimension && !possible.includes(dimension)) {
    refuse(
      `${range.arrayLayers} layers of a ${image.width}x${image.height} ${image.dimension} image cannot form a ${dimension} ` +
        `view. They can form: ${possible.join(', ') || 'none'}.`,
      'VUID-VkImageViewCreateInfo-subResourceRange-01021',
    );
  }
  return {
    ...range,
    format: checkViewFormat(image, options.format ?? image.format, action),
    aspect: checkAspect(image, options.aspect, refuse),
    swizzle,
    dimensions: dimension ? [dimension] : possible,
  };
}

function makeView(object: ObjectBase, image: ImageObject, description: ViewDescription): View {
  const { aspect, swizzle, dimensions, baseMipLevel } = description;
  const { width, height } = image.plane(aspect, baseMipLevel);
  return {
    object,
    image,
    format: findImageFormat(description.format)!,
    aspect,
    swizzle,
    dimensions,
    baseLevel: baseMipLevel,
    levelCount: description.mipLevels,
    baseLayer: description.baseArrayLayer,
    layerCount: description.arrayLayers,
    width,
    height,
    samples: image.samples,
  };
}

export class ImageViewObject extends ObjectBase implements ImageView {
  readonly #description: ViewDescription & { readonly image: number };
  readonly format: Format;
  readonly mipLevels: number;
  readonly arrayLayers: number;

  constructor(entry: ObjectEntry) {
    super(entry);
    this.#description = loadDescription(entry);
    this.format = this.#description.format;
    this.mipLevels = this.#description.mipLevels;
    this.arrayLayers = this.#description.arrayLayers;
  }

  get image(): ImageObject {
    try {
      return this.context.objects.get<ImageObject>(this.#description.image);
    } catch {
      throw cannot(`use ${this.entry.describe()}`, 'its image has been destroyed.');
    }
  }
  get view(): View {
    return makeView(this, this.image, this.#description);
  }
  get width(): number {
    return this.view.width;
  }
  get height(): number {
    return this.view.height;
  }
}

export function createImageView(image: ImageObject, options: ImageViewOptions): ImageViewObject {
  image.entry.checkAlive('create a view of');
  const action = `create a view of ${image.entry.describe()}`;
  const description = describeView(image, checkOptions(options, action), action);
  const objectOptions = { size: DescribedRecord.SIZE, label: options.label, dependencies: [image] };
  return image.context.objects.create(ObjectKind['image-view'], objectOptions, (entry) => {
    storeDescription(entry, { ...description, image: image.handle });
    return new ImageViewObject(entry);
  });
}

/** Takes a user's image or image view. */
export function viewOf(context: DeviceContext, value: unknown, action: string): View {
  if ((value as Partial<Wrapper> | undefined)?.entry?.kind === ObjectKind['image-view']) {
    return expectObject<ImageViewObject>(context, value, ObjectKind['image-view'], action).view;
  }
  const image = expectObject<ImageObject>(context, value, ObjectKind.image, action);
  return makeView(image, image, describeView(image, {}, action));
}

/** One of the view's levels, cut down to its layers. */
export function viewPlane(view: View, level: number, aspect = view.aspect): LevelPlane {
  const plane = view.image.plane(aspect, view.baseLevel + level);
  return {
    ...plane,
    format: aspect === 'color' ? view.format : plane.format,
    address: plane.address + view.baseLayer * view.samples * plane.slicePitch,
    depth: view.dimensions.includes('3d') ? plane.depth : view.layerCount,
  };
}

export function writeViewLevel(context: DeviceContext, at: number, plane: LevelPlane): void {
  const { address, rowPitch, slicePitch, width, height, depth } = plane;
  const texelSteps = 1 | ((rowPitch / plane.format.bytes) << 16);
  const edgeBias = (0x8001 - width) | ((0x8001 - height) << 16);
  writeFields(context, at, ViewLevel, {
    data: address,
    rowPitch,
    slicePitch,
    width,
    height,
    depth,
    texelSteps,
    edgeBias,
  });
  context.f32.set([width, height, depth], (at + ViewLevel.floatWidth) >>> 2);
}

/** Fills in a zeroed `Surface` for the view's first level. */
export function writeSurface(context: DeviceContext, surface: number, view: View): void {
  const { width, height, samples, format, image } = view;
  for (const aspect of aspectsOf(format)) {
    const { address, rowPitch, slicePitch, depth } = viewPlane(view, 0, aspect);
    const plane = surface + (aspect === 'stencil' ? Surface.stencil : Surface.texels);
    writeFields(context, plane, Plane, { data: address, instanceStride: image.instanceStride, rowPitch, slicePitch });
    writeFields(context, surface, Surface, { texelBytes: format.bytes, width, height, layers: depth, samples });
  }
}

registerWrapper(ObjectKind['image-view'], (entry) => new ImageViewObject(entry));
