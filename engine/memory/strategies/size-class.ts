// Rounds every block up to a power of two, and gives each size chunks of its own. Any freed block fits the next
// request of its size, so both directions take constant time; the price is the unused end of each block.
//
// roots[n]: a stack of the chunks that have room for a block of 2 ** n bytes, through Chunk.link.
// Chunk.cursor: the first block never used. Chunk.reclaim: a stack of freed blocks, through Block.next.
// Block.tag: the block's chunk.
import type { BlockAllocator } from '../../api/arena.ts';
import { Block, Chunk } from '../../layout/arena.ts';
import { BuiltInStrategy, ceilLog2 } from './built-in.ts';

const CLASSES = 32;
/** Smaller than other strategies' chunks, because every size in use holds at least one. */
const SMALLEST_CHUNK_BYTES = 16 << 10;

export class SizeClassStrategy extends BuiltInStrategy implements BlockAllocator {
  acquire(bytes: number): number {
    const { u32 } = this;
    const sizeClass = ceilLog2(bytes);
    const chunk = u32[this.roots + sizeClass] || this.addChunk(2 ** sizeClass);
    if (chunk === 0) return 0;
    let block = u32[(chunk + Chunk.reclaim) >>> 2]!;
    if (block !== 0) {
      u32[(chunk + Chunk.reclaim) >>> 2] = u32[(block + Block.next) >>> 2]!;
    } else {
      block = u32[(chunk + Chunk.cursor) >>> 2]!;
      u32[(chunk + Chunk.cursor) >>> 2] = block + u32[(chunk + Chunk.blockBytes) >>> 2]!;
    }
    u32[(chunk + Chunk.liveBlocks) >>> 2]!++;
    u32[(block + Block.tag) >>> 2] = chunk;
    if (this.isFull(chunk)) u32[this.roots + sizeClass] = u32[(chunk + Chunk.link) >>> 2]!;
    return block;
  }

  release(block: number): void {
    const { u32 } = this;
    const chunk = u32[(block + Block.tag) >>> 2]!;
    if (this.isFull(chunk)) this.offer(chunk);
    u32[(block + Block.next) >>> 2] = u32[(chunk + Chunk.reclaim) >>> 2]!;
    u32[(chunk + Chunk.reclaim) >>> 2] = block;
    u32[(chunk + Chunk.liveBlocks) >>> 2]!--;
  }

  reset(): void {
    for (let chunk = this.chunks.first; chunk !== 0; chunk = this.chunks.after(chunk)) this.rewind(chunk);
    this.rebuildStacks();
  }

  trim(): void {
    this.chunks.freeEmpty();
    this.rebuildStacks();
  }

  private addChunk(blockBytes: number): number {
    const chunk = this.chunks.allocate(Math.max(blockBytes, SMALLEST_CHUNK_BYTES));
    if (chunk === 0) return 0;
    this.u32[(chunk + Chunk.blockBytes) >>> 2] = blockBytes;
    this.rewind(chunk);
    this.offer(chunk);
    return chunk;
  }

  private rebuildStacks(): void {
    for (let sizeClass = 0; sizeClass < CLASSES; sizeClass++) this.u32[this.roots + sizeClass] = 0;
    for (let chunk = this.chunks.first; chunk !== 0; chunk = this.chunks.after(chunk)) {
      if (!this.isFull(chunk)) this.offer(chunk);
    }
  }

  private offer(chunk: number): void {
    const root = this.roots + ceilLog2(this.u32[(chunk + Chunk.blockBytes) >>> 2]!);
    this.u32[(chunk + Chunk.link) >>> 2] = this.u32[root]!;
    this.u32[root] = chunk;
  }

  private rewind(chunk: number): void {
    this.u32[(chunk + Chunk.cursor) >>> 2] = chunk + Chunk.SIZE;
    this.u32[(chunk + Chunk.reclaim) >>> 2] = 0;
    this.u32[(chunk + Chunk.liveBlocks) >>> 2] = 0;
  }

  private isFull(chunk: number): boolean {
    const { u32 } = this;
    return u32[(chunk + Chunk.reclaim) >>> 2] === 0 && u32[(chunk + Chunk.cursor) >>> 2] === this.chunks.end(chunk);
  }
}
