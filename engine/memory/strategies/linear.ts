// Bumps a cursor through one chunk after another. A freed block is only counted: its chunk is reused once
// every block in it is free, so a long-lived buffer pins its own chunks and no others.
//
// roots[0]: the chunk being filled. roots[1]: a stack of empty chunks, through Chunk.link.
// Chunk.cursor: the first unused byte. Block.tag: the block's chunk.
import type { BlockAllocator } from '../../api/arena.ts';
import { Block, Chunk } from '../../layout/arena.ts';
import { chunkBytesFor } from './built-in.ts';
import { BumpStrategy } from './bump.ts';

const CURRENT = 0;
const SPARE = 1;

export class LinearStrategy extends BumpStrategy implements BlockAllocator {
  acquire(bytes: number): number {
    const { u32 } = this;
    const chunk = u32[this.roots + CURRENT]!;
    if (chunk !== 0) {
      const block = u32[(chunk + Chunk.cursor) >>> 2]!;
      if (block + bytes <= u32[(chunk + Chunk.end) >>> 2]!) return this.bump(chunk, block, bytes);
    }
    const empty = this.advance(bytes);
    return empty === 0 ? 0 : this.bump(empty, empty + Chunk.SIZE, bytes);
  }

  release(block: number): void {
    const { u32 } = this;
    const chunk = u32[(block + Block.tag) >>> 2]!;
    if (--u32[(chunk + Chunk.liveBlocks) >>> 2]! !== 0) return;
    this.rewind(chunk);
    if (chunk !== u32[this.roots + CURRENT]) this.pushSpare(chunk);
  }

  reset(): void {
    this.u32[this.roots + CURRENT] = 0;
    this.u32[this.roots + SPARE] = 0;
    for (let chunk = this.chunks.first; chunk !== 0; chunk = this.chunks.after(chunk)) {
      this.rewind(chunk);
      this.pushSpare(chunk);
    }
  }

  trim(): void {
    const current = this.u32[this.roots + CURRENT]!;
    if (current !== 0 && this.isEmpty(current)) this.u32[this.roots + CURRENT] = 0;
    this.u32[this.roots + SPARE] = 0;
    this.chunks.freeEmpty();
  }

  /** Makes an empty chunk with room for `bytes` the current one. */
  private advance(bytes: number): number {
    const chunk = this.takeSpare(bytes) || this.chunks.allocate(chunkBytesFor(bytes));
    if (chunk === 0) return 0;
    const previous = this.u32[this.roots + CURRENT]!;
    if (previous !== 0 && this.isEmpty(previous)) this.pushSpare(previous);
    this.rewind(chunk);
    this.u32[this.roots + CURRENT] = chunk;
    return chunk;
  }

  private takeSpare(bytes: number): number {
    const { u32 } = this;
    for (let link = this.roots + SPARE; u32[link] !== 0; link = (u32[link]! + Chunk.link) >>> 2) {
      const chunk = u32[link]!;
      if (this.chunks.capacity(chunk) < bytes) continue;
      u32[link] = u32[(chunk + Chunk.link) >>> 2]!;
      return chunk;
    }
    return 0;
  }

  private pushSpare(chunk: number): void {
    this.u32[(chunk + Chunk.link) >>> 2] = this.u32[this.roots + SPARE]!;
    this.u32[this.roots + SPARE] = chunk;
  }

  private rewind(chunk: number): void {
    this.u32[(chunk + Chunk.cursor) >>> 2] = chunk + Chunk.SIZE;
    this.u32[(chunk + Chunk.liveBlocks) >>> 2] = 0;
  }

  private isEmpty(chunk: number): boolean {
    return this.u32[(chunk + Chunk.liveBlocks) >>> 2] === 0;
  }
}
