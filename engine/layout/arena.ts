// A pool's command memory. The arena takes chunks from the device heap, its strategy cuts them into blocks,
// and a command buffer is a chain of blocks. One thread at a time uses an arena, so nothing here is atomic.
import { aligned, array, enumeration, struct } from './define.ts';

export const BLOCK_ALIGNMENT = 16;
export const STRATEGY_NAME_UNITS = 32;

export const StrategyKind = enumeration(['ring', 'linear', 'free-list', 'size-class', 'heap', 'custom']);

/** Commands follow this header. */
export const Block = struct({
  /** The next block of the command buffer, or 0. */
  next: aligned(BLOCK_ALIGNMENT, 'usize'),
  /** With this header. */
  bytes: 'u32',
  /** The bytes of commands that the arena's statistics count for this block. */
  usedBytes: 'u32',
  /** Belongs to the built-in strategy that made the block. */
  tag: 'u32',
});

/** A strategy's memory follows this header. */
export const Chunk = struct({
  previous: aligned(BLOCK_ALIGNMENT, 'usize'),
  next: 'usize',
  /** One past the chunk's last byte. */
  end: 'usize',
  // The rest belongs to built-in strategies; each says what it keeps there.
  cursor: 'usize',
  reclaim: 'usize',
  liveBlocks: 'u32',
  link: 'usize',
  blockBytes: 'u32',
});

export const ArenaState = struct({
  heapCalls: 'f64',
  strategy: 'u32',
  firstChunk: 'usize',
  reservedBytes: 'u32',
  peakBytes: 'u32',
  usedBytes: 'u32',
  blocks: 'u32',
  /** Where a built-in strategy's structures start: `size-class` has one root for each power of two, the others one. */
  roots: array('usize', 32),
  /** A user's strategy's name in UTF-16, padded with zeros, for threads that cannot see the strategy. */
  name: array('u32', STRATEGY_NAME_UNITS),
});
