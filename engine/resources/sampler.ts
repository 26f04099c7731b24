import type { Sampler, SamplerOptions } from '../api/resources.ts';
import { cannot, checkNumber, checkOneOf, checkOptions } from '../device/checks.ts';
import type { DeviceContext } from '../device/context.ts';
import { LIMITS } from '../device/features.ts';
import { ObjectBase } from '../device/object-base.ts';
import { registerWrapper } from '../device/objects.ts';
import { ObjectKind } from '../layout/objects.ts';
import { DescribedRecord } from '../layout/resource.ts';
import { packSamplerKind, SAMPLER_CHOICES, type SamplerKind } from '../shader/texture/kinds.ts';
import { loadDescription, storeDescription } from './resource.ts';

const ACTION = 'create a sampler';
/** Far past any level, and unlike infinity it survives JSON. */
const UNCLAMPED = 1000;

export interface SamplerState {
  /** A packed `SamplerKind`. */
  readonly kind: number;
  readonly lodBias: number;
  readonly minLod: number;
  readonly maxLod: number;
  readonly maxAnisotropy: number;
}

export class SamplerObject extends ObjectBase implements Sampler {
  readonly state = loadDescription<SamplerState>(this.entry);
}

function checkKind(options: SamplerOptions, anisotropic: boolean): SamplerKind {
  const unnormalizedCoordinates = Boolean(options.unnormalizedCoordinates);
  function choice<Field extends Exclude<keyof SamplerKind, 'anisotropic' | 'unnormalizedCoordinates'>>(
    field: Field,
    fallback = SAMPLER_CHOICES[field][0],
  ): SamplerKind[Field] {
    const allowed = (SAMPLER_CHOICES[field] as readonly (string | undefined)[]).filter((value) => value !== undefined);
    return (
      options[field] === undefined ? fallback : checkOneOf(options[field], allowed, ACTION, field)
    ) as SamplerKind[Field];
  }
  const addressMode = unnormalizedCoordinates ? 'clamp-to-edge' : 'repeat';
  return {
    magFilter: choice('magFilter'),
    minFilter: choice('minFilter'),
    mipmapFilter: choice('mipmapFilter'),
    addressModeU: choice('addressModeU', addressMode),
    addressModeV: choice('addressModeV', addressMode),
    addressModeW: choice('addressModeW', addressMode),
    borderColor: choice('borderColor'),
    compare: choice('compare'),
    anisotropic,
    unnormalizedCoordinates,
  };
}

function checkUnnormalized(kind: SamplerKind): void {
  const rules = [
    ['01072', kind.magFilter === kind.minFilter, 'magFilter and minFilter must be equal'],
    ['01073', kind.mipmapFilter === 'nearest', "mipmapFilter must be 'nearest'"],
    [
      '01075',
      [kind.addressModeU, kind.addressModeV, kind.addressModeW].every((mode) => mode.startsWith('clamp')),
      "the address modes must be 'clamp-to-edge' or 'clamp-to-border'",
    ],
    ['01076', !kind.anisotropic, 'maxAnisotropy must be 1'],
    ['01077', !kind.compare, 'there can be no compare function'],
  ] as const;
  for (const [rule, holds, demand] of rules) {
    const vuid = `VUID-VkSamplerCreateInfo-unnormalizedCoordinates-${rule}`;
    if (!holds) throw cannot(ACTION, `with unnormalized coordinates, ${demand}.`, vuid);
  }
}

export function createSampler(context: DeviceContext, options: SamplerOptions = {}): SamplerObject {
  const maxAnisotropy = checkNumber(
    checkOptions(options, ACTION).maxAnisotropy ?? 1,
    1,
    LIMITS.maxSamplerAnisotropy,
    ACTION,
    'maxAnisotropy',
  );
  if (maxAnisotropy > 1 && !context.features.samplerAnisotropy) {
    const problem = `maxAnisotropy is ${maxAnisotropy}, but the samplerAnisotropy feature is off.`;
    throw cannot(ACTION, problem, 'VUID-VkSamplerCreateInfo-anisotropyEnable-01070');
  }
  const kind = checkKind(options, maxAnisotropy > 1);
  if (kind.unnormalizedCoordinates) checkUnnormalized(kind);
  const minLod = checkNumber(options.lodMinClamp ?? 0, -UNCLAMPED, UNCLAMPED, ACTION, 'lodMinClamp');
  const state: SamplerState = {
    kind: packSamplerKind(kind),
    lodBias: checkNumber(options.lodBias ?? 0, -LIMITS.maxSamplerLodBias, LIMITS.maxSamplerLodBias, ACTION, 'lodBias'),
    minLod,
    maxLod: Math.min(UNCLAMPED, checkNumber(options.lodMaxClamp ?? UNCLAMPED, minLod, Infinity, ACTION, 'lodMaxClamp')),
    maxAnisotropy,
  };
  return context.objects.create(ObjectKind.sampler, { size: DescribedRecord.SIZE, label: options.label }, (entry) => {
    storeDescription(entry, state);
    return new SamplerObject(entry);
  });
}

registerWrapper(ObjectKind.sampler, (entry) => new SamplerObject(entry));
