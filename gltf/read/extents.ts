// Checks from the JSON alone that every range lies inside what holds it, and that the sizes are within the limits.
import { Accessor, type GLTF } from '@gltf-transform/core';
import { fail, grouped } from '../errors.ts';
import { budget } from '../limits.ts';
import type { Json } from './container.ts';

interface Range {
  buffer: number;
  byteOffset?: number;
  byteLength: number;
}

export const meshoptOf = (view: GLTF.IBufferView) =>
  view.extensions?.EXT_meshopt_compression as (Range & { count: number; byteStride: number }) | undefined;

/** The bytes of a buffer that the view is read from. */
export const storedRange = (view: GLTF.IBufferView): Range => meshoptOf(view) ?? view;

function checkInside(subject: string, end: number, holder: string, length: number): void {
  if (end <= length) return;
  fail(`The model is invalid: ${subject} ends at byte ${grouped(end)} of ${holder}, which has ${grouped(length)}.`);
}

export function checkExtents({ accessors = [], bufferViews = [], buffers = [] }: Json): void {
  const addDecompressed = budget('bytes of decompressed data');
  const viewLengths = bufferViews.map((view, index) => {
    const { buffer, byteOffset = 0, byteLength } = storedRange(view);
    checkInside(`bufferViews[${index}]`, byteOffset + byteLength, `buffers[${buffer}]`, buffers[buffer]!.byteLength);
    const packed = meshoptOf(view);
    if (!packed) return byteLength;
    addDecompressed(packed.count * packed.byteStride);
    return packed.count * packed.byteStride;
  });

  function checkElements(
    subject: string,
    part: { bufferView?: number; byteOffset?: number },
    count: number,
    size: number,
  ) {
    if (part.bufferView === undefined || count === 0) return;
    const stride = bufferViews[part.bufferView]!.byteStride ?? size;
    const end = (part.byteOffset ?? 0) + (count - 1) * stride + size;
    checkInside(subject, end, `bufferViews[${part.bufferView}]`, viewLengths[part.bufferView]!);
  }

  const addAccessor = budget('bytes of accessor data');
  for (const [index, accessor] of accessors.entries()) {
    const { type, componentType, count, sparse } = accessor;
    const components = Accessor.getElementSize(type);
    const size = components * Accessor.getComponentSize(componentType);
    // Counted as the floats that it may become.
    addAccessor((count + (sparse?.count ?? 0)) * components * 4);
    checkElements(`accessors[${index}]`, accessor, count, size);
    if (!sparse) continue;
    const indexSize = Accessor.getComponentSize(sparse.indices.componentType);
    checkElements(`accessors[${index}].sparse.indices`, sparse.indices, sparse.count, indexSize);
    checkElements(`accessors[${index}].sparse.values`, sparse.values, sparse.count, size);
  }
}

/** Every node's index, parents first. Refuses what is not a forest, whose walk might never end. */
export function orderNodes({ nodes = [] }: Json): { order: number[]; parents: Int32Array } {
  const parents = new Int32Array(nodes.length).fill(-1);
  for (const [parent, { children = [] }] of nodes.entries()) {
    for (const child of children) {
      if (parents[child] !== -1) fail(`The model is invalid: nodes[${child}] is a child twice, or part of a cycle.`);
      parents[child] = parent;
    }
  }
  const order = [...nodes.keys()].filter((index) => parents[index] === -1);
  for (const index of order) for (const child of nodes[index]!.children ?? []) order.push(child);
  if (order.length < nodes.length) {
    const reached = new Set(order);
    const lost = nodes.findIndex((_, index) => !reached.has(index));
    fail(`The model is invalid: the ancestors of nodes[${lost}] form a cycle.`);
  }
  return { order, parents };
}
