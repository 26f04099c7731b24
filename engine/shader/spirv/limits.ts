// They bound the time, memory and call stack that any input can cost. docs/shaders.md lists them.
import { tooLarge } from './errors.ts';

export const MAX_MODULE_BYTES = 16 << 20;
/** SPIR-V's own limit. */
export const MAX_ID_BOUND = 4_194_303;
export const MAX_ENTRY_POINTS = 256;
export const MAX_TYPE_DEPTH = 64;
/** Branches, loops and calls within one another. */
export const MAX_NESTING = 256;
export const MAX_INLINED_INSTRUCTIONS = 200_000;
/** After inlining, with each scalar of a composite counted by itself. */
export const MAX_OPERATIONS = 500_000;
/** In one value, or one variable outside buffers. */
export const MAX_VALUE_SCALARS = 65_536;
export const MAX_CONSTANT_SCALARS = 1 << 20;
/** In all of an invocation's variables that are indexed at run time. */
export const MAX_INDEXED_SCALARS = 32_768;
export const MAX_LOCATIONS = 32;
/** Clip distances, and cull distances. */
export const MAX_DISTANCES = 8;
/** Checked when a pipeline is created. */
export const MAX_WORKGROUP_BYTES = 65_536;

export function checkNesting(depth: number): void {
  if (depth > MAX_NESTING) throw tooLarge('levels of nested control flow and calls', MAX_NESTING);
}
