import type { Accessor } from '@gltf-transform/core';
import { fail } from '../errors.ts';

/** By component type: the integer that stands for 1. */
const ONES: Record<number, number> = { 5120: 127, 5121: 255, 5122: 32_767, 5123: 65_535, 5125: 2 ** 32 - 1 };

const converted = new WeakMap<Accessor, Float32Array>();

/** The numbers that the accessor stands for, whatever it stores. Do not change them: they are shared. */
export function floatsOf(accessor: Accessor): Float32Array {
  const stored = accessor.getArray() ?? new Float32Array();
  if (stored instanceof Float32Array) return stored;
  let floats = converted.get(accessor);
  if (!floats) {
    floats = new Float32Array(stored);
    const one = ONES[accessor.getComponentType()]!;
    if (accessor.getNormalized())
      for (let at = 0; at < floats.length; at++) floats[at] = Math.max(floats[at]! / one, -1);
    converted.set(accessor, floats);
  }
  return floats;
}

/** Like `floatsOf`, for an accessor that must have at least `count` elements, of one of these sizes. */
export function elementsOf(accessor: Accessor, subject: string, count: number, ...sizes: number[]): Float32Array {
  if (!sizes.includes(accessor.getElementSize())) {
    fail(
      `The model is invalid: ${subject} is a ${accessor.getType()}, but must have ${sizes.join(' or ')} components.`,
    );
  }
  if (accessor.getCount() < count) {
    fail(`The model is invalid: ${subject} has ${accessor.getCount()} elements, but needs ${count}.`);
  }
  return floatsOf(accessor);
}
