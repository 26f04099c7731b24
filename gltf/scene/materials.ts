// A material as plain data: its factors, and how each of its textures is read.
import type { Material as SourceMaterial, Texture, TextureInfo } from '@gltf-transform/core';
import type { EmissiveStrength, Transform } from '@gltf-transform/extensions';
import type { AddressMode, SamplerOptions } from 'lapilli';

/** In the order of the shader's bindings. The names are also those of its specialisation constants. */
export const SLOTS = ['BASE_COLOR', 'METALLIC_ROUGHNESS', 'NORMAL', 'OCCLUSION', 'EMISSIVE'] as const;
export type Slot = (typeof SLOTS)[number];

/** A TEXCOORD set under a transform, which is applied to the vertices and so costs the shaders nothing. */
export interface Coordinates {
  readonly set: number;
  /** Two rows of three. */
  readonly transform: readonly number[];
}

export interface TextureUse {
  readonly image: number;
  readonly srgb: boolean;
  readonly mipmapped: boolean;
  readonly sampler: SamplerOptions;
  /** An index into the material's `coordinates`. */
  readonly coordinates: number;
}

export interface Material {
  readonly name: string;
  /** The shader's `Material` block. */
  readonly factors: readonly number[];
  readonly textures: Partial<Record<Slot, TextureUse>>;
  readonly coordinates: readonly Coordinates[];
  /** The occlusion is in the red channel of the same sample as the roughness. */
  readonly occlusionWithRoughness: boolean;
  readonly alphaMode: 'OPAQUE' | 'MASK' | 'BLEND';
  readonly doubleSided: boolean;
  readonly unlit: boolean;
}

const NEAREST = 9728;
const LINEAR = 9729;
const NEAREST_MIPMAP_NEAREST = 9984;
const LINEAR_MIPMAP_NEAREST = 9985;
const NEAREST_MIPMAP_LINEAR = 9986;
const ADDRESS_MODES: Record<number, AddressMode> = { 10497: 'repeat', 33071: 'clamp-to-edge', 33648: 'mirror-repeat' };

function samplingOf(info: TextureInfo): Pick<TextureUse, 'mipmapped' | 'sampler'> {
  const minifies = (...filters: number[]) => filters.includes(info.getMinFilter() ?? 0);
  return {
    mipmapped: !minifies(NEAREST, LINEAR),
    sampler: {
      magFilter: info.getMagFilter() === NEAREST ? 'nearest' : 'linear',
      minFilter: minifies(NEAREST, NEAREST_MIPMAP_NEAREST, NEAREST_MIPMAP_LINEAR) ? 'nearest' : 'linear',
      mipmapFilter: minifies(NEAREST_MIPMAP_NEAREST, LINEAR_MIPMAP_NEAREST) ? 'nearest' : 'linear',
      addressModeU: ADDRESS_MODES[info.getWrapS()],
      addressModeV: ADDRESS_MODES[info.getWrapT()],
    },
  };
}

function coordinatesOf(info: TextureInfo): Coordinates {
  const extension = info.getExtension<Transform>('KHR_texture_transform');
  const [[x, y], [width, height]] = [extension?.getOffset() ?? [0, 0], extension?.getScale() ?? [1, 1]];
  const angle = extension?.getRotation() ?? 0;
  // Counter-clockwise as the image is seen, with v pointing down.
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return {
    set: extension?.getTexCoord() ?? info.getTexCoord(),
    transform: [cos * width, sin * height, x, -sin * width, cos * height, y],
  };
}

const alike = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b);

export function readMaterial(source: SourceMaterial, imageOf: (texture: Texture) => number): Material {
  const unlit = source.getExtension('KHR_materials_unlit') !== null;
  const textures: Material['textures'] = {};
  const coordinates: Coordinates[] = [];
  function use(slot: Slot, texture: Texture | null, info: TextureInfo | null): void {
    if (!texture || !info || (unlit && slot !== 'BASE_COLOR')) return;
    const wanted = coordinatesOf(info);
    const known = coordinates.findIndex((other) => alike(other, wanted));
    textures[slot] = {
      image: imageOf(texture),
      srgb: slot === 'BASE_COLOR' || slot === 'EMISSIVE',
      ...samplingOf(info),
      coordinates: known >= 0 ? known : coordinates.push(wanted) - 1,
    };
  }
  use('BASE_COLOR', source.getBaseColorTexture(), source.getBaseColorTextureInfo());
  use('METALLIC_ROUGHNESS', source.getMetallicRoughnessTexture(), source.getMetallicRoughnessTextureInfo());
  use('NORMAL', source.getNormalTexture(), source.getNormalTextureInfo());
  use('OCCLUSION', source.getOcclusionTexture(), source.getOcclusionTextureInfo());
  use('EMISSIVE', source.getEmissiveTexture(), source.getEmissiveTextureInfo());
  const occlusionWithRoughness = !!textures.OCCLUSION && alike(textures.OCCLUSION, textures.METALLIC_ROUGHNESS);
  if (occlusionWithRoughness) delete textures.OCCLUSION;

  const strength = source.getExtension<EmissiveStrength>('KHR_materials_emissive_strength')?.getEmissiveStrength() ?? 1;
  const factors = [
    ...source.getBaseColorFactor(),
    ...source.getEmissiveFactor().map((channel) => (unlit ? 0 : channel * strength)),
    source.getMetallicFactor(),
    source.getRoughnessFactor(),
    source.getNormalScale(),
    source.getOcclusionStrength(),
    source.getAlphaCutoff(),
    source.getAlphaMode() === 'BLEND' ? 0 : 1,
  ];
  return {
    name: source.getName(),
    factors,
    textures,
    coordinates,
    occlusionWithRoughness,
    alphaMode: source.getAlphaMode(),
    doubleSided: source.getDoubleSided(),
    unlit,
  };
}
