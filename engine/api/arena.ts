/**
 * How a command pool finds memory for its command buffers.
 *
 * - `ring`: hands memory out in a circle and reclaims it in the same order.
 * - `linear`: bumps a cursor through chunks, and reuses a chunk once all of it is free.
 * - `free-list`: cuts blocks of any size from free ranges, and merges neighbours again.
 * - `size-class`: keeps blocks of each power-of-two size apart.
 * - `heap`: pools nothing. Every block is a call to the device heap.
 */
export type PoolStrategy = 'ring' | 'linear' | 'free-list' | 'size-class' | 'heap';

/** A pool's command memory at one moment. */
export interface PoolStats {
  /** Held from the device heap. */
  reservedBytes: number;
  /** Holding recorded commands. A buffer that is still recording counts up to its last full block. */
  usedBytes: number;
  /** The most that was ever reserved. */
  peakBytes: number;
  /** Reserved, and holding no commands: headers, rounding, holes and memory kept for reuse. */
  wasteBytes: number;
  /** Blocks that command buffers hold. */
  blocks: number;
  /** Calls to the device heap so far, to allocate or to free. */
  heapCalls: number;
}

/**
 * A strategy of your own. It deals in addresses and never sees the memory. Each answer is checked, and a wrong
 * one or an exception gives a ValidationError, after which the pool can only be destroyed.
 *
 * Its state is JavaScript's, so only the thread that created the pool can record into, reset, free from or
 * trim it. Any thread can submit its buffers, execute them as secondaries, read its statistics and destroy it.
 */
export interface CustomStrategy {
  readonly name: string;
  /** Called once for each pool. */
  create(heap: StrategyHeap): BlockAllocator;
}

/** The device heap, as a strategy sees it. It can be called only while the pool is calling the strategy. */
export interface StrategyHeap {
  /** The address of a new chunk, a multiple of 16, or 0 when memory has run out. */
  allocate(bytes: number): number;
  /** Gives back a chunk that no command buffer has a block in. Destroying the pool frees what is left. */
  free(address: number): void;
}

/** Cuts chunks into blocks for one pool. All addresses and sizes are multiples of 16. */
export interface BlockAllocator {
  /** The address of a block inside one chunk, or 0 when memory has run out. */
  acquire(bytes: number): number;
  /** A command buffer was reset or freed, and its block is free again. */
  release(address: number, bytes: number): void;
  /** Recording ended and needs only the first `keptBytes` of this block. True takes the rest back. */
  shrink?(address: number, bytes: number, keptBytes: number): boolean;
  /** The pool was reset: every block is free at once. Without this method each is released in turn. */
  reset?(): void;
  /** Frees every chunk that has no block in use. */
  trim(): void;
}
