// What an ID stands for while a shader is being built. Whatever can vary at run time is in `values`.
import type { InterpolationPoint, ResourceBinding } from '../interface.ts';
import type { Memory, Value } from '../ir/builder.ts';
import type { Decorations } from './enumerants.ts';
import type { SpirvType } from './types.ts';

export type Item = Data | Pointer | Handle;

export interface Data {
  readonly kind: 'data';
  readonly type: SpirvType;
  readonly values: readonly Value[];
}

/** An image, a sampler, or both. */
export interface Handle {
  readonly kind: 'handle';
  readonly image: ResourceBinding | undefined;
  readonly sampler: ResourceBinding | undefined;
  /** The element of the image's binding, and of the sampler's. */
  readonly values: readonly Value[];
}

/** It points at `offset + values[0]`: in bytes where the layout is explicit, and otherwise in scalars. */
export interface Pointer {
  readonly kind: 'pointer';
  readonly storage: Storage;
  /** What it points at. */
  readonly type: SpirvType;
  readonly offset: number;
  /** The offset's run-time part, the descriptor's index, and for a texel its sample and coordinates. */
  readonly values: readonly Value[];
  /** With indices in range, the run-time part is a multiple of `step` and at most `span`. */
  readonly step: number;
  readonly span: number;
  /** How many more indices choose a descriptor. */
  readonly descriptorIndices: number;
  /** Of the innermost struct member: they lay its matrices out. */
  readonly decorations: Decorations;
}

/** The most `values` that a pointer or handle has. */
export const MAX_REFERENCE_VALUES = 6;

/** Where a variable lives. An operation that it lacks is an error in the shader. */
export interface Storage {
  readonly binding?: ResourceBinding;
  /** It is laid out by decorations. */
  readonly explicit?: boolean;
  load?(pointer: Pointer): Value[];
  store?(pointer: Pointer, values: readonly Value[]): void;
  interpolate?(pointer: Pointer, at: InterpolationPoint): Value[];
  /** Runs an atomic operation on the word, in the lanes that may have side effects. */
  atomically?(pointer: Pointer, operate: (memory: Memory, offset: Value) => Value): Value;
}

/** A pointer to the whole of a variable. */
export function pointerTo(storage: Storage, type: SpirvType, zero: Value, descriptorIndices = 0): Pointer {
  const values = [zero, zero];
  return { kind: 'pointer', storage, type, offset: 0, values, step: 0, span: 0, descriptorIndices, decorations: {} };
}
