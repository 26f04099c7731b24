// What sampling code is specialised on. A view's and a sampler's kinds each fit one word, kept in their descriptor.
import type { AddressMode, BorderColor, CompareFunction, Filter } from '../../api/resources.ts';
import { IMAGE_FORMATS, type ImageFormat } from '../../formats/table.ts';
import type { ResourceBinding } from '../interface.ts';

export interface ViewKind {
  /** Of the plane that the view reads. */
  readonly format: ImageFormat;
  readonly swizzle: string;
  readonly mipmapped: boolean;
  readonly samples: number;
}

export interface SamplerKind {
  readonly magFilter: Filter;
  readonly minFilter: Filter;
  readonly mipmapFilter: Filter;
  readonly addressModeU: AddressMode;
  readonly addressModeV: AddressMode;
  readonly addressModeW: AddressMode;
  readonly borderColor: BorderColor;
  readonly compare: CompareFunction | undefined;
  readonly anisotropic: boolean;
  readonly unnormalizedCoordinates: boolean;
}

const FILTERS = ['nearest', 'linear'] as const;
const SWIZZLES = ['r', 'g', 'b', 'a', '0', '1'] as const;
const BOOLEANS = [false, true] as const;
const ADDRESS_MODES = ['repeat', 'mirror-repeat', 'clamp-to-edge', 'clamp-to-border', 'mirror-clamp-to-edge'] as const;

/** The values that each field may take, its default first. */
export const SAMPLER_CHOICES: { readonly [Field in keyof SamplerKind]: readonly SamplerKind[Field][] } = {
  magFilter: FILTERS,
  minFilter: FILTERS,
  mipmapFilter: FILTERS,
  addressModeU: ADDRESS_MODES,
  addressModeV: ADDRESS_MODES,
  addressModeW: ADDRESS_MODES,
  borderColor: ['transparent-black', 'opaque-black', 'opaque-white'],
  compare: [undefined, 'never', 'less', 'equal', 'less-equal', 'greater', 'not-equal', 'greater-equal', 'always'],
  anisotropic: BOOLEANS,
  unnormalizedCoordinates: BOOLEANS,
};
const VIEW_CHOICES = {
  format: IMAGE_FORMATS,
  0: SWIZZLES,
  1: SWIZZLES,
  2: SWIZZLES,
  3: SWIZZLES,
  mipmapped: BOOLEANS,
  samples: [1, 4],
};

type Choices<T> = { readonly [Field in keyof T]: readonly T[Field][] };

/** A mixed-radix number, with one digit for each field. */
function pack<T>(choices: Choices<T>, value: T): number {
  const fields = Object.keys(choices) as (keyof T)[];
  return fields.reduceRight((word, field) => word * choices[field].length + choices[field].indexOf(value[field]), 0);
}

function unpack<T>(choices: Choices<T>, word: number): T {
  const value = {} as T;
  let rest = word;
  for (const field of Object.keys(choices) as (keyof T)[]) {
    const options = choices[field];
    value[field] = options[rest % options.length] as T[keyof T];
    rest = Math.floor(rest / options.length);
  }
  return value;
}

export const packSamplerKind = (kind: SamplerKind): number => pack(SAMPLER_CHOICES, kind);
export const unpackSamplerKind = (word: number): SamplerKind => unpack<SamplerKind>(SAMPLER_CHOICES, word);

export function packViewKind({ swizzle, ...rest }: ViewKind): number {
  return pack<Record<keyof typeof VIEW_CHOICES, unknown>>(VIEW_CHOICES, {
    ...rest,
    0: swizzle[0],
    1: swizzle[1],
    2: swizzle[2],
    3: swizzle[3],
  });
}

export function unpackViewKind(word: number): ViewKind {
  const { format, mipmapped, samples, ...swizzle } = unpack(VIEW_CHOICES, word);
  return { format, mipmapped, samples, swizzle: Object.values(swizzle).join('') };
}

/** A packed view kind and a packed sampler kind. What a descriptor lacks is 0. */
export type KindPair = readonly [view: number, sampler: number];

/**
 * The distinct kinds at each image or sampler binding of a pipeline. Equal strings need equal code, in every thread,
 * so it is also the key of a pipeline's variant.
 */
export type BindingKinds = string;
export const NO_KINDS: BindingKinds = '';

/** A pipeline none of whose resources needs kinds has one variant, for `NO_KINDS`. */
export const needsKinds = ({ kind }: ResourceBinding): boolean =>
  kind !== 'uniform-buffer' && kind !== 'storage-buffer';

export const bindingKey = ({ set, binding }: ResourceBinding): string => `${set}.${binding}`;

export function encodeKinds(pairs: Readonly<Record<string, readonly KindPair[]>>): BindingKinds {
  return Object.keys(pairs).length === 0 ? NO_KINDS : JSON.stringify(pairs);
}

export function decodeKinds(kinds: BindingKinds): Readonly<Record<string, readonly KindPair[]>> {
  return kinds === NO_KINDS ? {} : JSON.parse(kinds);
}
