// A primitive's attributes become one array of interleaved floats, whatever types the file stores them in.
import type { Primitive } from '@gltf-transform/core';
import { elementsOf } from './accessors.ts';
import type { Coordinates, Material } from './materials.ts';

/** Offsets in floats. The position comes first, so 0 stands for an attribute that is absent. */
export interface VertexLayout {
  readonly stride: number;
  readonly normal: number;
  readonly tangent: number;
  readonly color: number;
  readonly coordinates: readonly number[];
}

/** `size` numbers for each vertex. */
interface Stream {
  readonly values: Float32Array;
  readonly size: number;
}

interface Attribute {
  readonly offset: number;
  readonly base: Stream;
  /** For each morph target. */
  readonly displacements: readonly (Stream | undefined)[];
}

/** Four joints and their weights for each vertex. */
export interface Influences {
  readonly joints: Float32Array;
  readonly weights: Float32Array;
}

export interface Vertices {
  readonly count: number;
  readonly layout: VertexLayout;
  readonly attributes: readonly Attribute[];
  readonly coordinates: readonly Coordinates[];
  readonly influences: readonly Influences[];
  readonly targetCount: number;
}

/** Takes only the attributes that the material needs. */
export function readVertices(primitive: Primitive, material: Material, subject: string, warnings: string[]): Vertices {
  const count = primitive.getAttribute('POSITION')!.getCount();
  const targets = primitive.listTargets();
  function streamOf(holder: Pick<Primitive, 'getAttribute'>, name: string, ...sizes: number[]): Stream | undefined {
    const accessor = holder.getAttribute(name);
    if (!accessor) return undefined;
    return { values: elementsOf(accessor, `${name} of ${subject}`, count, ...sizes), size: accessor.getElementSize() };
  }

  const attributes: Attribute[] = [];
  let stride = 0;
  /** The first of `sizes` is the room that it takes. Gives its offset, or 0 if the primitive lacks it. */
  function add(name: string, ...sizes: number[]): number {
    const base = streamOf(primitive, name, ...sizes);
    if (!base) return 0;
    // A tangent's handedness is not morphed.
    const displacements = targets.map((target) => streamOf(target, name, ...(name === 'TANGENT' ? [3] : sizes)));
    attributes.push({ offset: stride, base, displacements });
    stride += sizes[0]!;
    return stride - sizes[0]!;
  }
  add('POSITION', 3);
  const normal = material.unlit ? 0 : add('NORMAL', 3);
  const tangent = normal && material.textures.NORMAL ? add('TANGENT', 4) : 0;
  const color = add('COLOR_0', 4, 3);
  const coordinates = material.coordinates.map(({ set }) => {
    const offset = add(`TEXCOORD_${set}`, 2);
    if (offset > 0) return offset;
    warnings.push(`${subject} lacks the TEXCOORD_${set} that its material needs, so one texel colours it.`);
    stride += 2;
    return stride - 2;
  });

  const influences: Influences[] = [];
  for (let set = 0; ; set++) {
    const [joints, weights] = [streamOf(primitive, `JOINTS_${set}`, 4), streamOf(primitive, `WEIGHTS_${set}`, 4)];
    if (!joints || !weights) break;
    influences.push({ joints: joints.values, weights: weights.values });
  }
  const layout = { stride, normal, tangent, color, coordinates };
  return { count, layout, attributes, coordinates: material.coordinates, influences, targetCount: targets.length };
}

function addStream(into: Float32Array, offset: number, stride: number, { values, size }: Stream, weight: number): void {
  for (let to = offset, from = 0; to < into.length; to += stride) {
    for (let component = 0; component < size; component++) into[to + component]! += weight * values[from++]!;
  }
}

function transformCoordinates(into: Float32Array, offset: number, stride: number, transform: readonly number[]): void {
  const [uu = 1, uv = 0, u0 = 0, vu = 0, vv = 1, v0 = 0] = transform;
  if (uu === 1 && vv === 1 && !(uv || u0 || vu || v0)) return;
  for (let at = offset; at < into.length; at += stride) {
    const u = into[at]!;
    const v = into[at + 1]!;
    into[at] = uu * u + uv * v + u0;
    into[at + 1] = vu * u + vv * v + v0;
  }
}

/** Fills `into` with the vertices, morphed by `weights`. */
export function writeVertices(into: Float32Array, vertices: Vertices, weights: readonly number[]): void {
  const { layout, attributes, coordinates } = vertices;
  const { stride } = layout;
  into.fill(0);
  for (const { offset, base, displacements } of attributes) {
    addStream(into, offset, stride, base, 1);
    for (const [target, stream] of displacements.entries()) {
      if (stream && weights[target]) addStream(into, offset, stride, stream, weights[target]);
    }
    if (offset > 0 && offset === layout.color && base.size === 3) {
      for (let at = offset + 3; at < into.length; at += stride) into[at] = 1;
    }
  }
  for (const [index, { transform }] of coordinates.entries()) {
    transformCoordinates(into, layout.coordinates[index]!, stride, transform);
  }
}
