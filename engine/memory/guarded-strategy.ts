// Stands between a pool and a user's strategy. It keeps its own account of chunks and blocks, so that no answer
// can make commands land outside the pool's memory or on top of other commands.
import type { BlockAllocator, CustomStrategy, StrategyHeap } from '../api/arena.ts';
import { ValidationError } from '../device/errors.ts';
import { BLOCK_ALIGNMENT, Chunk } from '../layout/arena.ts';
import { alignUp } from '../layout/define.ts';
import type { ChunkList } from './chunks.ts';
import { RangeSet } from './range-set.ts';

const show = (value: unknown): string =>
  typeof value === 'number' ? String(value) : `a value of type ${typeof value}`;

/**
 * No method throws: a pool that is half-way through a reset must be able to finish it. The first mistake is kept
 * in `fault`, the strategy is never called again, and the arena throws the fault where that changes nothing.
 */
export class GuardedStrategy implements BlockAllocator {
  fault: ValidationError | undefined;
  /** True while the user's code runs. */
  isRunning = false;
  private readonly ownChunks = new RangeSet();
  private readonly liveBlocks = new RangeSet();
  private readonly allocator: BlockAllocator;

  constructor(
    private readonly strategy: CustomStrategy,
    private readonly chunks: ChunkList,
    private readonly poolName: string,
  ) {
    const heap: StrategyHeap = { allocate: (bytes) => this.allocateChunk(bytes), free: (at) => this.freeChunk(at) };
    this.allocator = this.run('create', () => strategy.create(heap))!;
    for (const method of ['acquire', 'release', 'trim'] as const) {
      if (typeof this.allocator?.[method] !== 'function') this.fail(`create() gave no ${method}() method`);
    }
  }

  acquire(bytes: number): number {
    const block = this.run('acquire', () => this.allocator.acquire(bytes));
    if (this.fault || block === 0) return 0;
    const problem = this.problemWithBlock(block, bytes);
    if (problem !== undefined) {
      this.fail(`acquire(${bytes}) gave ${show(block)}, which ${problem}`);
      return 0;
    }
    this.liveBlocks.add(block!, block! + bytes);
    return block!;
  }

  release(block: number, bytes: number): void {
    this.liveBlocks.delete(block);
    this.run('release', () => this.allocator.release(block, bytes));
  }

  shrink(block: number, bytes: number, keptBytes: number): boolean {
    if (this.run('shrink', () => this.allocator.shrink?.(block, bytes, keptBytes)) !== true) return false;
    this.liveBlocks.delete(block);
    this.liveBlocks.add(block, block + keptBytes);
    return true;
  }

  reset(): void {
    const { starts, ends } = this.liveBlocks.drain();
    const { allocator } = this;
    this.run('reset', () => {
      if (allocator.reset) allocator.reset();
      else for (const [index, start] of starts.entries()) allocator.release(start, ends[index]! - start);
    });
  }

  trim(): void {
    this.run('trim', () => this.allocator.trim());
  }

  private problemWithBlock(block: number | undefined, bytes: number): string | undefined {
    if (typeof block !== 'number' || !Number.isInteger(block)) return 'is not an address';
    if (block % BLOCK_ALIGNMENT !== 0) return `is not a multiple of ${BLOCK_ALIGNMENT}`;
    if (!this.ownChunks.covers(block, block + bytes)) return 'does not fit inside a chunk that the strategy holds';
    if (this.liveBlocks.overlaps(block, block + bytes)) return 'overlaps a block that is in use';
    return undefined;
  }

  private allocateChunk(bytes: number): number {
    this.requireRunning();
    if (!Number.isInteger(bytes) || bytes <= 0) throw this.fail(`it asked the heap for ${show(bytes)} bytes`);
    const chunk = this.chunks.allocate(alignUp(bytes, BLOCK_ALIGNMENT));
    if (chunk === 0) return 0;
    this.ownChunks.add(chunk + Chunk.SIZE, this.chunks.end(chunk));
    return chunk + Chunk.SIZE;
  }

  private freeChunk(address: number): void {
    this.requireRunning();
    const end = typeof address === 'number' ? this.ownChunks.endOf(address) : undefined;
    if (end === undefined) throw this.fail(`it freed ${show(address)}, which is not a chunk that it holds`);
    if (this.liveBlocks.overlaps(address, end)) throw this.fail(`it freed chunk ${address}, which has a block in use`);
    this.ownChunks.delete(address);
    this.chunks.free(address - Chunk.SIZE);
  }

  /** Outside a call the pool may be destroyed already. */
  private requireRunning(): void {
    if (!this.isRunning) throw this.fail('it used the heap while the pool was not calling it');
  }

  private run<T>(method: string, call: () => T): T | undefined {
    if (this.fault) return undefined;
    this.isRunning = true;
    try {
      return call();
    } catch (cause) {
      const error = this.fail(`${method}() threw ${cause instanceof Error ? `"${cause.message}"` : show(cause)}`);
      if (error !== cause) error.cause ??= cause;
      return undefined;
    } finally {
      this.isRunning = false;
    }
  }

  private fail(problem: string): ValidationError {
    this.fault ??= new ValidationError(
      `Strategy "${this.strategy.name}" of ${this.poolName} is faulty: ${problem}. The pool can only be destroyed.`,
    );
    return this.fault;
  }
}
