// Materials as descriptor sets. Images are made from their headers, so shaders can compile while pixels are decoded.
import type { DescriptorBindings, DescriptorSet, Device, Image } from 'lapilli';
import type { EncodedImage } from '../images/header.ts';
import { type Material, SLOTS, type TextureUse } from '../scene/materials.ts';
import { memoize } from '../scene/memoize.ts';
import type { Owner } from './owner.ts';

export interface Materials {
  readonly sets: ReadonlyMap<Material, DescriptorSet>;
  /** Still empty. `source` is the index of the model's image that each is to hold. */
  readonly textures: readonly { readonly source: number; readonly image: Image }[];
}

export function createMaterials(
  device: Device,
  owner: Owner,
  materials: readonly Material[],
  sources: ReadonlyMap<number, EncodedImage>,
): Materials {
  const textures: Materials['textures'][number][] = [];
  const samplerOf = memoize(
    ({ sampler }: TextureUse) => owner.own(device.createSampler(sampler)),
    ({ sampler }) => JSON.stringify(sampler),
  );
  const imageOf = memoize(
    ({ image: source, srgb, mipmapped }: TextureUse) => {
      const { width, height } = sources.get(source)!;
      const format = srgb ? 'rgba8unorm-srgb' : 'rgba8unorm';
      const image = device.createImage({
        label: `images[${source}]`,
        format,
        width,
        height,
        mipLevels: mipmapped ? 'all' : 1,
      });
      textures.push({ source, image: owner.own(image) });
      return image;
    },
    ({ image, srgb, mipmapped }) => `${image} ${srgb} ${mipmapped}`,
  );

  const factors = Float32Array.from(materials.flatMap((material) => material.factors));
  const buffer = owner.own(device.createBuffer({ label: 'glTF materials', size: Math.max(4, factors.byteLength) }));
  buffer.write(factors);
  const size = factors.byteLength / materials.length;
  const sets = materials.map((material, index) => {
    const bindings: DescriptorBindings = { 0: { buffer, offset: index * size, size } };
    for (const [at, slot] of SLOTS.entries()) {
      const use = material.textures[slot];
      if (use) bindings[1 + at] = { image: imageOf(use), sampler: samplerOf(use) };
    }
    return [material, owner.own(device.createDescriptorSet(bindings, { label: material.name }))] as const;
  });
  return { sets: new Map(sets), textures };
}
