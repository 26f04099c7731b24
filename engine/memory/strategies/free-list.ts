// Cuts blocks of the exact size from free ranges, and merges a freed block with its free neighbours. Memory is
// reusable at once and in any order, so it stays tightest under mixed lifetimes; the price is the search.
//
// A chunk is tiled with ranges and ends in an empty one that is never free. Every range starts with a Block,
// whose tag holds the size of the range before it (0 for the first) and the FREE bit. Free ranges form a
// circular list, and roots[0] is where the next search starts. A free range that is only a header has no room
// for a request, but its Block.next and Block.usedBytes hold its links like any other's.
import type { BlockAllocator } from '../../api/arena.ts';
import { Block, Chunk } from '../../layout/arena.ts';
import { BuiltInStrategy, chunkBytesFor } from './built-in.ts';

const FREE = 1;
const NEXT_FREE = Block.next;
const PREVIOUS_FREE = Block.usedBytes;

export class FreeListStrategy extends BuiltInStrategy implements BlockAllocator {
  acquire(bytes: number): number {
    const block = this.find(bytes) || this.addChunk(bytes);
    if (block === 0) return 0;
    const available = this.sizeOf(block);
    this.unlink(block);
    if (available > bytes) this.freeTail(block, available, bytes);
    return block;
  }

  release(block: number, bytes: number): void {
    const before = block - this.sizeBefore(block);
    if (before !== block && this.isFree(before)) {
      this.unlink(before);
      this.link(before, block + bytes - before);
    } else {
      this.link(block, bytes);
    }
  }

  shrink(block: number, bytes: number, keptBytes: number): boolean {
    this.freeTail(block, bytes, keptBytes);
    return true;
  }

  reset(): void {
    this.u32[this.roots] = 0;
    for (let chunk = this.chunks.first; chunk !== 0; chunk = this.chunks.after(chunk)) this.format(chunk);
  }

  trim(): void {
    const { chunks } = this;
    for (let chunk = chunks.first, next = 0; chunk !== 0; chunk = next) {
      next = chunks.after(chunk);
      const range = chunk + Chunk.SIZE;
      if (!this.isFree(range) || this.sizeOf(range) !== chunks.capacity(chunk) - Block.SIZE) continue;
      this.unlink(range);
      chunks.free(chunk);
    }
  }

  /** Next fit: the search goes on from where it last succeeded, so it does not wade through the same small holes. */
  private find(bytes: number): number {
    const first = this.u32[this.roots]!;
    if (first === 0) return 0;
    let range = first;
    while (this.sizeOf(range) < bytes) {
      range = this.u32[(range + NEXT_FREE) >>> 2]!;
      if (range === first) return 0;
    }
    this.u32[this.roots] = range;
    return range;
  }

  private addChunk(bytes: number): number {
    const chunk = this.chunks.allocate(chunkBytesFor(bytes) + Block.SIZE);
    if (chunk === 0) return 0;
    this.format(chunk);
    return chunk + Chunk.SIZE;
  }

  /** Makes the whole chunk one free range. */
  private format(chunk: number): void {
    const range = chunk + Chunk.SIZE;
    const last = this.chunks.end(chunk) - Block.SIZE;
    this.u32[(range + Block.tag) >>> 2] = 0;
    this.u32[(last + Block.tag) >>> 2] = 0;
    this.link(range, last - range);
  }

  private freeTail(block: number, bytes: number, keptBytes: number): void {
    this.u32[(block + keptBytes + Block.tag) >>> 2] = keptBytes;
    this.link(block + keptBytes, bytes - keptBytes);
  }

  /** Frees a range, merged with the one after it if that is free, and starts the next search there. */
  private link(range: number, ownBytes: number): void {
    const { u32 } = this;
    let after = range + ownBytes;
    if (this.isFree(after)) {
      this.unlink(after);
      after += this.sizeOf(after);
    }
    u32[(range + Block.bytes) >>> 2] = after - range;
    u32[(range + Block.tag) >>> 2]! |= FREE;
    u32[(after + Block.tag) >>> 2] = after - range;

    const next = u32[this.roots] || range;
    const previous = next === range ? range : u32[(next + PREVIOUS_FREE) >>> 2]!;
    this.join(previous, range);
    this.join(range, next);
    u32[this.roots] = range;
  }

  private unlink(range: number): void {
    const { u32 } = this;
    const next = u32[(range + NEXT_FREE) >>> 2]!;
    this.join(u32[(range + PREVIOUS_FREE) >>> 2]!, next);
    if (u32[this.roots] === range) u32[this.roots] = next === range ? 0 : next;
    u32[(range + Block.tag) >>> 2]! &= ~FREE;
  }

  private join(previous: number, next: number): void {
    this.u32[(previous + NEXT_FREE) >>> 2] = next;
    this.u32[(next + PREVIOUS_FREE) >>> 2] = previous;
  }

  private sizeOf(range: number): number {
    return this.u32[(range + Block.bytes) >>> 2]!;
  }

  private sizeBefore(range: number): number {
    return (this.u32[(range + Block.tag) >>> 2]! & ~FREE) >>> 0;
  }

  private isFree(range: number): boolean {
    return (this.u32[(range + Block.tag) >>> 2]! & FREE) !== 0;
  }
}
