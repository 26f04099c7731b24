// Checks bound sets against what a shader declares. Generated code relies on it, so it runs with validation off too.
import type { ImageType, ResourceBinding } from '../shader/interface.ts';
import {
  type BindingKinds,
  bindingKey,
  encodeKinds,
  type KindPair,
  needsKinds,
  unpackViewKind,
} from '../shader/texture/kinds.ts';
import type { DescriptorType } from './descriptor.ts';
import type { DescriptorSetObject } from './descriptor-set.ts';
import type { Refuse } from './resource.ts';

type Needs = { readonly view?: DescriptorType['holds']; readonly sampler?: true; readonly example: string };

const BUFFER: Needs = { view: 'buffer', example: 'a buffer' };
const TEXEL_BUFFER: Needs = { view: 'texel buffer', example: '{ buffer, format }' };
const IMAGE: Needs = { view: 'image', example: 'an image or image view' };
const NEEDS: Record<ResourceBinding['kind'], Needs> = {
  'uniform-buffer': BUFFER,
  'storage-buffer': BUFFER,
  'uniform-texel-buffer': TEXEL_BUFFER,
  'storage-texel-buffer': TEXEL_BUFFER,
  sampler: { sampler: true, example: 'a sampler' },
  'combined-image-sampler': { view: 'image', sampler: true, example: '{ image, sampler }' },
  'sampled-image': IMAGE,
  'storage-image': IMAGE,
  'input-attachment': IMAGE,
};

/** A `samplerBuffer` is a combined image and sampler to SPIR-V, but takes no sampler. */
const needsOf = ({ kind, image }: ResourceBinding): Needs =>
  image?.dimension === 'buffer' ? TEXEL_BUFFER : NEEDS[kind];

function viewProblem(resource: ResourceBinding, declared: ImageType, type: DescriptorType): string | undefined {
  const { format, samples, swizzle } = unpackViewKind(type.viewKind!);
  if (format.kind !== declared.texel) return `has ${declared.texel} texels, but the format there is ${format.name}.`;
  if (declared.dimension === 'buffer') return undefined;
  const dimension = `${declared.dimension === 'subpass' ? '2d' : declared.dimension}${declared.arrayed ? '-array' : ''}`;
  if (!type.dimensions!.some((possible) => possible === dimension)) {
    return `is a ${dimension} image, but the view there can only be: ${type.dimensions!.join(', ')}.`;
  }
  if (declared.multisampled !== samples > 1) {
    return declared.multisampled
      ? 'is multisampled, but the image there is not.'
      : `has one sample, but the image there has ${samples}.`;
  }
  const isSwizzled = resource.kind === 'storage-image' && swizzle !== 'rgba';
  return isSwizzled ? `is a storage image, but the view there has the swizzle "${swizzle}".` : undefined;
}

function typeProblem(resource: ResourceBinding, type: DescriptorType): string | undefined {
  const { view, sampler, example } = needsOf(resource);
  const hasSampler = type.samplerKind !== undefined;
  if ((view && view !== type.holds) || (sampler && !hasSampler)) {
    const found = type.holds === 'image' ? `an image with ${hasSampler ? 'a' : 'no'} sampler` : `a ${type.holds}`;
    return `is of the kind ${resource.kind}, but the set holds ${found} there. Bind ${example}.`;
  }
  return resource.image && viewProblem(resource, resource.image, type);
}

function bindingProblem(resource: ResourceBinding, set: DescriptorSetObject | undefined): string | undefined {
  if (!set) return `is used by the shader, but no descriptor set is bound at index ${resource.set}.`;
  const bound = set.bindings[resource.binding];
  if (!bound) return `is missing from ${set.entry.describe()}. Bind ${needsOf(resource).example} there.`;
  if (bound.count < resource.count) {
    return `is an array of ${resource.count}, but ${set.entry.describe()} has only ${bound.count} there.`;
  }
  return bound.types.map((type) => typeProblem(resource, type)).find((problem) => problem);
}

/** Gives the kinds that the shaders' code is specialised on. `sets` is indexed by set number. */
export function matchBindings(
  resources: readonly ResourceBinding[],
  sets: readonly (DescriptorSetObject | undefined)[],
  refuse: Refuse,
): BindingKinds {
  const kinds: Record<string, KindPair[]> = {};
  for (const resource of resources) {
    const set = sets[resource.set];
    const problem = bindingProblem(resource, set);
    if (problem)
      refuse(`set ${resource.set}, binding ${resource.binding} (${JSON.stringify(resource.name)}) ${problem}`);
    if (!needsKinds(resource)) continue;
    const pairs = set!.bindings[resource.binding]!.types.map(
      ({ viewKind = 0, samplerKind = 0 }): KindPair => [viewKind, samplerKind],
    );
    kinds[bindingKey(resource)] = [...new Map(pairs.map((pair) => [String(pair), pair])).values()];
  }
  return encodeKinds(kinds);
}
