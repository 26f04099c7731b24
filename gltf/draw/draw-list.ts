// A model's draws as rows of numbers in shared memory, and the order that they go in.
import { type mat4, vec3 } from 'gl-matrix';
import type { Buffer, DescriptorSet, Device } from 'lapilli';
import type { Material } from '../scene/materials.ts';
import type { Pose } from '../scene/pose.ts';
import type { Item } from '../scene/scene.ts';
import type { Surface } from '../scene/surfaces.ts';
import type { Geometry } from './geometry.ts';
import type { Owner } from './owner.ts';
import type { Pipelines, Technique } from './pipelines.ts';
import { doublesOf, Row, wordsOf } from './record.ts';

const isBlended = ({ surface }: Item) => surface.material.alphaMode === 'BLEND';

export class DrawList {
  readonly table: Buffer;
  readonly order: Buffer;
  /** For surfaces as they are, and mirrored. */
  readonly #techniques = [new Map<Surface, Technique>(), new Map<Surface, Technique>()];
  #blended: { readonly index: number; readonly center: vec3 }[] = [];

  constructor(
    device: Device,
    owner: Owner,
    private readonly items: readonly Item[],
    private readonly geometry: Geometry,
    private readonly sets: ReadonlyMap<Material, DescriptorSet>,
    private readonly pipelines: Pipelines,
  ) {
    const rows = Math.max(1, items.length);
    this.table = owner.own(device.createBuffer({ label: 'glTF draws', size: 8 * Row.LENGTH * rows }));
    this.order = owner.own(device.createBuffer({ label: 'glTF draw order', size: 4 * rows }));
  }

  async place(pose: Pose): Promise<void> {
    const { geometry } = this;
    geometry.deform(pose);
    const table = doublesOf(this.table);
    this.#blended = [];
    for (const [index, item] of this.items.entries()) {
      const { surface } = item;
      const [placement, mirrored] = [pose.placementOf(item), pose.mirrors(item)];
      const known = this.#techniques[Number(mirrored)]!;
      if (!known.has(surface)) known.set(surface, await this.pipelines.techniqueFor(surface, mirrored));
      const { pipeline, back } = known.get(surface)!;
      const at = index * Row.LENGTH;
      table.set(placement, at + Row.matrix);
      table[at + Row.handedness] = mirrored ? -1 : 1;
      table[at + Row.pipeline] = pipeline.handle;
      table[at + Row.backPipeline] = back?.handle ?? Number.NaN;
      table[at + Row.material] = this.sets.get(surface.material)!.handle;
      table[at + Row.vertexOffset] = geometry.vertexOffsetOf(item);
      table[at + Row.firstIndex] = geometry.firstIndexOf(item);
      table[at + Row.indexCount] = surface.indices.length;
      if (isBlended(item))
        this.#blended.push({ index, center: vec3.transformMat4([], geometry.centerOf(item), placement) });
    }

    // Opaque draws keep the file's order, which decides between coplanar ones. Hidden pixels are not shaded anyway.
    wordsOf(this.order).set([...this.items.keys()].filter((index) => !isBlended(this.items[index]!)));
  }

  /** Puts the blended draws last, from far to near. */
  sort(view: mat4): void {
    const depths = this.#blended.map(({ index, center }) => ({ index, z: vec3.transformMat4([], center, view)[2]! }));
    const sorted = depths.sort((a, b) => a.z - b.z).map(({ index }) => index);
    wordsOf(this.order).set(sorted, this.items.length - sorted.length);
  }
}
