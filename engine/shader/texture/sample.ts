// Sampling and gathering, specialised on one view kind and one sampler kind.
import { withDefaults } from '../../formats/codec.ts';
import type { GatherRequest } from '../interface.ts';
import type { Builder, Value } from '../ir/builder.ts';
import { fixedLinearIndex, snapToCentre } from './addressing.ts';
import { blendAlongAxis, blendLevels, chooseLevels, type LevelChoice } from './blend-levels.ts';
import { projectOnCube } from './cube.ts';
import type { BoundSampler } from './descriptors.ts';
import { fastLinearFilter } from './fast-filters.ts';
import { linearFilter, nearestFilter, type Weight } from './filter.ts';
import { loadQuad } from './footprint.ts';
import { type Anisotropy, isMinified, levelOfDetail, type Sampling, selectLevel } from './level-of-detail.ts';
import { Lookup } from './lookup.ts';
import type { BoundView } from './view.ts';

/** Each part is there only if the view and sampler make it matter. */
interface Detail {
  readonly levels?: LevelChoice;
  readonly anisotropy?: Anisotropy;
  /** The lanes that take the nearest texel, when the two filters differ. */
  readonly wantsNearest?: Value;
}

/** Integers cannot be blended, so they are always read as the nearest texel of the nearest level. */
const UNBLENDED = { magFilter: 'nearest', minFilter: 'nearest', mipmapFilter: 'nearest', anisotropic: false } as const;

function findDetail(b: Builder, view: BoundView, sampler: BoundSampler, request: Sampling, { cube }: Lookup): Detail {
  const mixed = sampler.magFilter !== sampler.minFilter;
  const mipmapped = view.kind.mipmapped && !sampler.unnormalizedCoordinates;
  if (!mixed && !mipmapped && !sampler.anisotropic) return {};
  const { level, minLod } = request;
  const { lod, anisotropy } = levelOfDetail(b, view, sampler, request, cube);
  const isConstant = (value: Value | undefined) => !value || b.constantOf(value) !== undefined;
  const isShared =
    level.kind === 'implicit' ? !cube && isConstant(level.bias) : level.kind === 'explicit' && isConstant(level.lod);
  const selected = () => selectLevel(b, view, sampler, { lod, minLod, blended: sampler.mipmapFilter === 'linear' });
  const minified = () => isMinified(b, sampler, lod, minLod);
  return {
    levels: mipmapped ? chooseLevels(b, selected(), isShared && isConstant(minLod)) : undefined,
    anisotropy,
    wantsNearest: mixed ? b.xor(minified(), Number(sampler.minFilter === 'linear')) : undefined,
  };
}

export function sample(b: Builder, view: BoundView, given: BoundSampler, request: Sampling): Value[] {
  const { format } = view.kind;
  const sampler = format.kind === 'float' ? given : { ...given, ...UNBLENDED };
  const lookup = new Lookup(b, view, sampler, request);
  const { reader } = lookup;
  const { levels, anisotropy, wantsNearest } = findDetail(b, view, sampler, request, lookup);
  let filter = nearestFilter(b, reader);
  if (sampler.magFilter === 'linear' || sampler.minFilter === 'linear') {
    filter = (!request.reference && fastLinearFilter(b, format)) || linearFilter(b, reader);
  }

  function filterAt(coordinates: readonly Value[]): Value[] {
    function filterLevel(index?: Value, weight?: Weight): Value[] {
      const level = view.level(index);
      const positions = lookup
        .positions(level, coordinates)
        .map((position) => (wantsNearest ? snapToCentre(b, position, wantsNearest) : position));
      return filter.apply({ positions, slice: (z) => lookup.slice(level, z, filter.ignoresUnweighted) }, weight);
    }
    return filter.finish(levels ? blendLevels(b, filter, levels, filterLevel) : filterLevel());
  }

  const components = anisotropy
    ? blendAlongAxis(b, reader.componentCount, anisotropy, lookup.coordinates, filterAt)
    : filterAt(lookup.coordinates);
  const texel = withDefaults(b, format, components);
  return request.reference ? texel : view.swizzle(texel);
}

export function gather(b: Builder, view: BoundView, sampler: BoundSampler, request: GatherRequest): Value[] {
  const lookup = new Lookup(b, view, sampler, request);
  const level = view.level();
  const [x, y] = lookup.positions(level).map((position) => fixedLinearIndex(b, position));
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
