// All of a model's vertices and indices, in one buffer.
import type { Buffer, Device } from 'lapilli';
import { budget } from '../limits.ts';
import { boxOf, centerOf, type Point } from '../scene/bounds.ts';
import { memoize } from '../scene/memoize.ts';
import type { Pose } from '../scene/pose.ts';
import type { Deformation, Item, Scene } from '../scene/scene.ts';
import type { Surface } from '../scene/surfaces.ts';
import { type Vertices, writeVertices } from '../scene/vertices.ts';
import type { Owner } from './owner.ts';
import { wordsOf } from './record.ts';

const floatCount = ({ count, layout }: Vertices) => count * layout.stride;

export class Geometry {
  readonly buffer: Buffer;
  /** Offsets in bytes. Each deformation has vertices of its own. */
  readonly #rigid = new Map<Vertices, number>();
  readonly #deformed = new Map<Deformation, number>();
  readonly #indices = new Map<Surface, number>();

  constructor(device: Device, owner: Owner, { items }: Scene) {
    const reserve = budget('bytes of vertices and indices');
    function place<Key>(offsets: Map<Key, number>, key: Key, words: number): void {
      if (!offsets.has(key)) offsets.set(key, reserve(4 * words));
    }
    for (const { surface, deformation } of items) {
      place(this.#indices, surface, surface.indices.length);
      if (deformation) place(this.#deformed, deformation, floatCount(surface.vertices));
      else place(this.#rigid, surface.vertices, floatCount(surface.vertices));
    }
    this.buffer = owner.own(device.createBuffer({ label: 'glTF geometry', size: Math.max(4, reserve(0)) }));
    const words = wordsOf(this.buffer);
    for (const [{ indices }, offset] of this.#indices)
      indices.write(words.subarray(offset / 4, offset / 4 + indices.length));
    for (const [vertices, offset] of this.#rigid) writeVertices(this.#floats(offset, vertices), vertices, []);
  }

  deform(pose: Pose): void {
    for (const [deformation, offset] of this.#deformed)
      pose.deform(this.#floats(offset, deformation.vertices), deformation);
  }

  firstIndexOf({ surface }: Item): number {
    return this.#indices.get(surface)! / 4;
  }

  vertexOffsetOf({ surface, deformation }: Item): number {
    return deformation ? this.#deformed.get(deformation)! : this.#rigid.get(surface.vertices)!;
  }

  /** The middle of what the item draws, as it was last deformed. */
  centerOf(item: Item): Point {
    return item.deformation ? this.#measure(item) : this.#rigidCenter(item);
  }

  readonly #rigidCenter = memoize(
    (item: Item) => this.#measure(item),
    ({ surface }) => surface,
  );

  /** Follows the indices, because surfaces that share vertices may each use only some. */
  #measure(item: Item): Point {
    const { vertices, indices } = item.surface;
    const all = this.#floats(this.vertexOffsetOf(item), vertices);
    const used = wordsOf(this.buffer).subarray(this.firstIndexOf(item)).subarray(0, indices.length);
    const values = new Float32Array(3 * used.length);
    for (let at = 0; at < values.length; at++)
      values[at] = all[used[Math.floor(at / 3)]! * vertices.layout.stride + (at % 3)]!;
    return centerOf(boxOf({ values, stride: 3 }));
  }

  #floats(offset: number, vertices: Vertices): Float32Array {
    const { bytes } = this.buffer;
    return new Float32Array(bytes.buffer, bytes.byteOffset + offset, floatCount(vertices));
  }
}
