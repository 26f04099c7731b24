import { ArenaState } from '../../layout/arena.ts';
import type { ChunkList } from '../chunks.ts';

/** The usual size of a chunk: two of the largest ordinary blocks. */
export const CHUNK_BYTES = 64 << 10;

/** For 2 <= value <= 2 ** 32. */
export const ceilLog2 = (value: number): number => 32 - Math.clz32(value - 1);

/** Sizes step by powers of two, so that ever larger requests leave few useless chunks behind. */
export const chunkBytesFor = (bytes: number): number => (bytes <= CHUNK_BYTES ? CHUNK_BYTES : 2 ** ceilLog2(bytes));

/**
 * Built-in strategies keep all their state in the arena's shared memory, never in JavaScript fields, so the
 * pool can move between threads. They may use `Block.tag` of their blocks, and all of a free block. The arena
 * sets `Block.bytes` after `acquire` and after a `shrink` that agrees.
 */
export abstract class BuiltInStrategy {
  /** The index in `u32` of `ArenaState.roots`. */
  declare protected readonly roots: number;

  declare protected readonly u32: Uint32Array;

  constructor(
    u32: Uint32Array,
    protected readonly chunks: ChunkList,
    state: number,
  ) {
    this.u32 = u32;
    this.roots = (state + ArenaState.roots) >>> 2;
  }
}
