// A command pool's memory: chains of blocks for its command buffers, from whichever strategy the pool has.
// The arena decides block sizes and keeps the statistics, so strategies differ only in where blocks go.
// One thread at a time may call it; the pool sees to that.
import type { BlockAllocator, CustomStrategy, PoolStats, PoolStrategy } from '../api/arena.ts';
import { ValidationError } from '../device/errors.ts';
import { ArenaState, BLOCK_ALIGNMENT, Block, STRATEGY_NAME_UNITS, StrategyKind } from '../layout/arena.ts';
import { nameOf } from '../layout/define.ts';
import { type ArenaHost, ChunkList } from './chunks.ts';
import { GuardedStrategy } from './guarded-strategy.ts';
import { CHUNK_BYTES } from './strategies/built-in.ts';
import { BumpStrategy } from './strategies/bump.ts';
import { FreeListStrategy } from './strategies/free-list.ts';
import { HeapStrategy } from './strategies/heap.ts';
import { LinearStrategy } from './strategies/linear.ts';
import { RingStrategy } from './strategies/ring.ts';
import { SizeClassStrategy } from './strategies/size-class.ts';

export type { ArenaHost };
export type ArenaAction = 'begin' | 'reset' | 'free' | 'trim' | 'destroy';

const BUILT_IN = {
  ring: RingStrategy,
  linear: LinearStrategy,
  'free-list': FreeListStrategy,
  'size-class': SizeClassStrategy,
  heap: HeapStrategy,
} satisfies Record<PoolStrategy, unknown>;

/** Each block of a chain is twice the last, so tiny buffers stay tiny and long ones need few blocks. */
const FIRST_BLOCK_BYTES = 512;
/** A strategy that cuts at a cursor takes the unused end back for nothing, so most buffers can do with one block. */
const FIRST_BUMPED_BLOCK_BYTES = 8192;
const LARGEST_BLOCK_BYTES = CHUNK_BYTES / 2;
/** Far above any command, and small enough for integer arithmetic. */
const MOST_BYTES = 2 ** 30;

const alignBlock = (bytes: number): number => (bytes + BLOCK_ALIGNMENT - 1) & -BLOCK_ALIGNMENT;

const ACTION_PHRASES: Record<ArenaAction, string> = {
  begin: 'record into a command buffer of',
  reset: 'reset command buffers of',
  free: 'free command buffers of',
  trim: 'trim',
  destroy: 'destroy',
};

const describePool = (label: string): string => (label ? `command pool "${label}"` : 'a command pool');

export class Arena {
  // Declared, so that they never hold undefined and V8 loads them with no check of their type.
  declare private readonly u32: Uint32Array;
  declare private readonly usedIndex: number;
  declare private readonly blocksIndex: number;
  private readonly chunks: ChunkList;
  declare private readonly isCustom: boolean;
  private readonly firstBlockBytes: number = FIRST_BLOCK_BYTES;
  /** Undefined when the strategy is a user's and lives in another thread: `requireAccess` bars the way to it. */
  private readonly allocator: BlockAllocator | undefined;
  private readonly guard: GuardedStrategy | undefined;

  constructor(
    private readonly host: ArenaHost,
    private readonly state: number,
    private readonly poolLabel: string,
    custom?: CustomStrategy,
  ) {
    this.u32 = host.u32;
    this.usedIndex = (state + ArenaState.usedBytes) >>> 2;
    this.blocksIndex = (state + ArenaState.blocks) >>> 2;
    this.chunks = new ChunkList(host, state);
    this.guard = custom && new GuardedStrategy(custom, this.chunks, describePool(poolLabel));
    const { kind } = this;
    this.isCustom = kind === 'custom';
    this.allocator = kind === 'custom' ? this.guard : new BUILT_IN[kind](host.u32, this.chunks, state);
    if (this.allocator instanceof BumpStrategy) this.firstBlockBytes = FIRST_BUMPED_BLOCK_BYTES;
  }

  /** The strategy's name. */
  get strategy(): string {
    if (this.kind !== 'custom') return this.kind;
    const start = (this.state + ArenaState.name) >>> 2;
    return String.fromCharCode(...this.u32.subarray(start, start + STRATEGY_NAME_UNITS).filter(Boolean));
  }

  /** Throws unless this thread can do `action` now. Only a user's strategy ever stands in the way. */
  requireAccess(action: ArenaAction): void {
    if (this.isCustom) this.requireCustomAccess(action);
  }

  private requireCustomAccess(action: ArenaAction): void {
    const { guard } = this;
    if (guard?.isRunning) throw this.refusal(action, 'is running. A strategy must not call its own pool.');
    if (action === 'destroy') return;
    if (guard?.fault) throw guard.fault;
    if (this.allocator === undefined) {
      throw this.refusal(action, 'lives in the thread that created the pool. Create a pool in this thread.');
    }
  }

  /**
   * Adds a block with room for `payloadBytes` to the chain that ends in `last` and is filled up to `cursor`, or
   * starts a chain when `last` is 0. Gives 0 when memory has run out, and the chain is then as it was.
   */
  extend(last: number, cursor: number, payloadBytes: number): number {
    this.requireAccess('begin');
    const { u32, blocksIndex } = this;
    const grown = last === 0 ? this.firstBlockBytes : Math.min(2 * this.sizeOf(last), LARGEST_BLOCK_BYTES);
    const needed = Block.SIZE + payloadBytes;
    if (needed > MOST_BYTES) return 0;
    const bytes = needed <= grown ? grown : alignBlock(needed);
    const block = this.allocator!.acquire(bytes) || this.acquireAfterTrim(bytes);
    if (block === 0) return 0;
    u32[blocksIndex]!++;
    u32[(block + Block.next) >>> 2] = 0;
    u32[(block + Block.bytes) >>> 2] = bytes;
    u32[(block + Block.usedBytes) >>> 2] = 0;
    if (last !== 0) {
      u32[(last + Block.next) >>> 2] = block;
      this.countUsed(last, cursor);
    }
    return block;
  }

  /** One past the last byte that `block` can hold. */
  limit(block: number): number {
    return block + this.sizeOf(block);
  }

  /** Ends a chain at `cursor`, once, and offers the rest of its last block to the strategy. */
  finish(last: number, cursor: number): void {
    if (last === 0) return;
    const { u32, allocator } = this;
    const bytes = this.sizeOf(last);
    const keptBytes = alignBlock(cursor - last);
    this.countUsed(last, cursor);
    if (keptBytes < bytes && allocator?.shrink?.(last, bytes, keptBytes)) u32[(last + Block.bytes) >>> 2] = keptBytes;
  }

  /** Gives a whole chain back to the strategy. */
  release(first: number): void {
    const { u32, allocator, usedIndex, blocksIndex } = this;
    for (let block = first, next = 0; block !== 0; block = next) {
      next = u32[(block + Block.next) >>> 2]!;
      const bytes = u32[(block + Block.bytes) >>> 2]!;
      u32[usedIndex]! -= u32[(block + Block.usedBytes) >>> 2]!;
      u32[blocksIndex]!--;
      allocator!.release(block, bytes);
    }
  }

  /** Frees every chain at once. None of them may be released afterwards. */
  reset(releaseResources: boolean): void {
    this.u32[this.usedIndex] = 0;
    this.u32[this.blocksIndex] = 0;
    this.allocator!.reset!();
    if (releaseResources) this.allocator!.trim();
  }

  /** Gives unused chunks back to the heap. No live block moves. */
  trim(): void {
    this.allocator!.trim();
    if (this.guard?.fault) throw this.guard.fault;
  }

  /** Any thread may call this. While another records, the figures can be a block apart. */
  stats(): PoolStats {
    const { reservedBytes, usedBytes } = this.chunks;
    return {
      reservedBytes,
      usedBytes,
      peakBytes: this.u32[(this.state + ArenaState.peakBytes) >>> 2]!,
      wasteBytes: reservedBytes - usedBytes,
      blocks: this.u32[this.blocksIndex]!,
      heapCalls: this.host.f64[(this.state + ArenaState.heapCalls) >>> 3]!,
    };
  }

  destroy(): void {
    this.chunks.freeAll();
  }

  private get kind(): PoolStrategy | 'custom' {
    return nameOf(StrategyKind, this.u32[(this.state + ArenaState.strategy) >>> 2]!)!;
  }

  private sizeOf(block: number): number {
    return this.u32[(block + Block.bytes) >>> 2]!;
  }

  private countUsed(block: number, cursor: number): void {
    const { u32 } = this;
    const used = cursor - block - Block.SIZE;
    u32[this.usedIndex]! += used;
    u32[(block + Block.usedBytes) >>> 2] = used;
  }

  /** Chunks kept for other sizes may be what fills the heap. */
  private acquireAfterTrim(bytes: number): number {
    const before = this.chunks.reservedBytes;
    this.trim();
    const block = this.chunks.reservedBytes < before ? this.allocator!.acquire(bytes) : 0;
    if (this.guard?.fault) throw this.guard.fault;
    return block;
  }

  private refusal(action: ArenaAction, reason: string): ValidationError {
    const attempt = `${ACTION_PHRASES[action]} ${describePool(this.poolLabel)}`;
    return new ValidationError(`Cannot ${attempt}: its strategy "${this.strategy}" ${reason}`);
  }
}

/** Short-lived buffers retire in order, which suits a ring; buffers that are reset one by one may not. */
export function defaultStrategy(flags: { transient?: boolean; resetCommandBuffer?: boolean }): PoolStrategy {
  if (flags.transient) return 'ring';
  return flags.resetCommandBuffer ? 'free-list' : 'linear';
}

export function requireStrategy(strategy: PoolStrategy | CustomStrategy): void {
  const isValid =
    typeof strategy === 'string'
      ? Object.hasOwn(BUILT_IN, strategy)
      : typeof strategy?.name === 'string' && typeof strategy.create === 'function';
  if (isValid) return;
  const given = typeof strategy === 'string' ? `"${strategy}"` : 'the given value';
  throw new ValidationError(
    `Cannot create a command pool: ${given} is not a strategy. ` +
      `Use ${Object.keys(BUILT_IN).join(', ')}, or an object with a name and a create() method.`,
  );
}

/** Sets up the ArenaState at `state`. If a user's strategy fails to start, this throws and holds no memory. */
export function createArena(
  host: ArenaHost,
  state: number,
  strategy: PoolStrategy | CustomStrategy,
  poolLabel: string,
): Arena {
  const { u32 } = host;
  u32.fill(0, state >>> 2, (state + ArenaState.SIZE) >>> 2);
  if (typeof strategy === 'string') {
    u32[(state + ArenaState.strategy) >>> 2] = StrategyKind[strategy];
    return openArena(host, state, poolLabel);
  }
  u32[(state + ArenaState.strategy) >>> 2] = StrategyKind.custom;
  const name = strategy.name.slice(0, STRATEGY_NAME_UNITS).split('');
  u32.set(
    name.map((unit) => unit.charCodeAt(0)),
    (state + ArenaState.name) >>> 2,
  );
  const arena = new Arena(host, state, poolLabel, strategy);
  try {
    arena.requireAccess('begin');
  } catch (fault) {
    arena.destroy();
    throw fault;
  }
  return arena;
}

/** The same arena, in a thread that did not create it. */
export function openArena(host: ArenaHost, state: number, poolLabel: string): Arena {
  return new Arena(host, state, poolLabel);
}
