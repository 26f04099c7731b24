// Sampling and gathering, specialised on one view kind and one sampler kind.
import type { AddressMode } from '../../api/resources.ts';
import { decodeTexel, withDefaults } from '../../formats/codec.ts';
import { compare } from '../../raster/fixed/compare.ts';
import type { GatherRequest, SampleRequest } from '../interface.ts';
import type { Builder, Value } from '../ir/builder.ts';
import {
  type AxisPosition,
  clampPosition,
  fixedLinearIndex,
  isBorder,
  linearIndex,
  nearestIndex,
  reducePosition,
  snapToCentre,
  wrapIndex,
} from './addressing.ts';
import { type Blending, blendAlongAxis, blendLevels } from './blend-levels.ts';
import { type CubePoint, projectOnCube } from './cube.ts';
import type { BoundSampler } from './descriptors.ts';
import {
  bilinearFilter,
  componentReader,
  filtersPacked,
  lerp,
  nearestFilter,
  packedBilinearFilter,
  type SliceFilter,
  type TexelReader,
} from './filter.ts';
import { loadQuad, type Slice } from './footprint.ts';
import { isMinified, levelOfDetail, type Sampling, selectLevel } from './level-of-detail.ts';
import type { BoundView, Level } from './view.ts';

type Request = Pick<SampleRequest, 'coordinates' | 'offset' | 'reference'>;

/** What sampling and gathering share: where in the image a request falls, and how its texels are read. */
class Lookup {
  readonly cube: CubePoint | undefined;
  /** Within a layer, or a cube's face. */
  readonly coordinates: readonly Value[];
  readonly reader: TexelReader;
  private readonly modes: readonly [AddressMode, AddressMode, AddressMode];
  private readonly layer: Value;

  constructor(
    private readonly b: Builder,
    private readonly view: BoundView,
    private readonly sampler: BoundSampler,
    private readonly request: Request,
  ) {
    this.cube = view.type.dimension === 'cube' ? projectOnCube(b, request.coordinates) : undefined;
    this.coordinates = this.cube?.coordinates ?? request.coordinates.slice(0, view.axes);
    const mode = (axis: number, wanted: AddressMode) => (this.cube || axis >= view.axes ? 'clamp-to-edge' : wanted);
    this.modes = [mode(0, sampler.addressModeU), mode(1, sampler.addressModeV), mode(2, sampler.addressModeW)];
    this.layer = view.type.arrayed ? this.arrayLayer(request.coordinates[this.cube ? 3 : view.axes]!) : b.int(0);
    this.reader = request.reference ? this.comparison(request.reference) : componentReader(b, view.kind.format);
  }

  /** At least two: a 1D image is a 2D one of a single row. */
  positions(level: Level, coordinates = this.coordinates): AxisPosition[] {
    const { b, modes } = this;
    const positions = coordinates.map((coordinate, axis) => {
      const size = level.floatSize(axis);
      if (this.cube) return { mode: modes[axis]!, value: b.clamp(coordinate, 0, 1), scale: size };
      if (this.sampler.unnormalizedCoordinates) return clampPosition(b, modes[axis]!, coordinate, size);
      return reducePosition(b, modes[axis]!, coordinate, size, this.request.offset?.[axis]);
    });
    return positions.length > 1
      ? positions
      : [...positions, { mode: modes[1], value: b.float(0.5), scale: b.float(1) }];
  }

  /** `z` is given for a 3D image, and is not yet wrapped. */
  slice(level: Level, z?: Value): Slice {
    const { b, modes } = this;
    return {
      level,
      format: this.view.kind.format,
      modes: [modes[0], modes[1]],
      borderColor: this.sampler.borderColor,
      index: z ? wrapIndex(b, modes[2], z, level.size(2)) : this.layer,
      face: this.cube?.face,
      inBorder: z ? isBorder(b, modes[2], z, level.size(2)) : b.bool(false),
    };
  }

  private arrayLayer(coordinate: Value): Value {
    const { b } = this;
    const faces = this.cube ? 6 : 1;
    const last = b.sub(b.div(this.view.level().floatSize(2), faces), 1);
    return b.mul(b.roundToInt(b.clamp(coordinate, 0, last)), faces);
  }

  private comparison(reference: Value): TexelReader {
    const { b } = this;
    const { format } = this.view.kind;
    const wanted = format.numeric === 'unorm' ? b.clamp(reference, 0, 1) : reference;
    return {
      componentCount: 1,
      read: (words) => {
        const passes = compare(b, this.sampler.compare ?? 'never', wanted, decodeTexel(b, format, words)[0]!);
        return [b.select(passes, b.float(1), 0)];
      },
    };
  }
}

export function sample(b: Builder, view: BoundView, sampler: BoundSampler, request: Sampling): Value[] {
  const { format } = view.kind;
  const lookup = new Lookup(b, view, sampler, request);
  // Integers cannot be blended, so they are always read as the nearest texel of the nearest level.
  const blendable = format.kind === 'float';
  const linear = blendable && (sampler.magFilter === 'linear' || sampler.minFilter === 'linear');
  const mixed = linear && sampler.magFilter !== sampler.minFilter;
  const mipmapped = view.kind.mipmapped && !sampler.unnormalizedCoordinates;
  const anisotropic = blendable && sampler.anisotropic;
  const detail =
    mixed || mipmapped || anisotropic
      ? levelOfDetail(b, view, { ...sampler, anisotropic }, request, lookup.cube)
      : undefined;
  const minified = mixed ? isMinified(b, sampler, detail!.lod, request.minLod) : undefined;
  const wantsNearest = minified && (sampler.minFilter === 'nearest' ? minified : b.not(minified));

  let filter: SliceFilter = nearestFilter(b, lookup.reader);
  if (linear) {
    filter =
      filtersPacked(format) && !request.reference ? packedBilinearFilter(b, format) : bilinearFilter(b, lookup.reader);
  }
  const blending: Blending = {
    componentCount: filter.componentCount,
    type: blendable ? 'f32' : 'i32',
    unbounded: format.numeric === 'float' && !request.reference,
  };

  function filterAt(level: Level, coordinates: readonly Value[]): Value[] {
    const positions = lookup.positions(level, coordinates);
    const [x, y, z] = wantsNearest ? positions.map((position) => snapToCentre(b, position, wantsNearest)) : positions;
    const filterSlice = (index?: Value) => filter.apply(lookup.slice(level, index), x!, y!);
    if (!z || !linear) return filterSlice(z && nearestIndex(b, z));
    const { index, fraction } = linearIndex(b, z);
    return lerp(b, filterSlice(index), filterSlice(b.add(index, 1)), fraction);
  }
  function filterLevel(index?: Value): Value[] {
    const level = view.level(index);
    if (!detail?.anisotropy) return filterAt(level, lookup.coordinates);
    return blendAlongAxis(b, blending, detail.anisotropy, lookup.coordinates, (moved) => filterAt(level, moved));
  }
  function filterLevels(lod: Value): Value[] {
    const blended = blendable && sampler.mipmapFilter === 'linear';
    const level = selectLevel(b, view, sampler, { lod, minLod: request.minLod, blended });
    return blendLevels(b, blending, { level, blended }, filterLevel);
  }

  const texel = withDefaults(b, format, (mipmapped ? filterLevels(detail!.lod) : filterLevel()).map(filter.finish));
  return request.reference ? texel : view.swizzle(texel);
}

export function gather(b: Builder, view: BoundView, sampler: BoundSampler, request: GatherRequest): Value[] {
  const lookup = new Lookup(b, view, sampler, request);
  const level = view.level();
  const [x, y] = lookup.positions(level).map((position) => fixedLinearIndex(b, position).index);
  const texels = loadQuad(b, lookup.slice(level), x!, y!);
  return [2, 3, 1, 0].map((tap) => {
    const components = lookup.reader.read(texels[tap]!);
    if (request.reference) return components[0]!;
    return view.swizzle(withDefaults(b, view.kind.format, components))[request.component & 3]!;
  });
}

export function queryLod(b: Builder, view: BoundView, sampler: BoundSampler, request: Sampling): Value[] {
  const cube = view.type.dimension === 'cube' ? projectOnCube(b, request.coordinates) : undefined;
  const { lod } = levelOfDetail(b, view, sampler, request, cube);
  return [selectLevel(b, view, sampler, { lod, minLod: undefined, blended: sampler.mipmapFilter === 'linear' }), lod];
}
