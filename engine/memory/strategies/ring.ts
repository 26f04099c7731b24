// Hands blocks out in a circle and reclaims them in the same order: a block freed early stays lost until all
// older ones are free too. When the head meets a tail that is still held, recording spills to another ring.
// A ring is added only when all are held or too small, so their number follows the long-lived buffers.
//
// Each chunk is one ring. roots[0]: the ring in use. Chunk.cursor: the head. Chunk.reclaim: the tail, always a
// live block unless the ring is empty. Block.tag: the block's ring, or 0 once it is free.
import type { BlockAllocator } from '../../api/arena.ts';
import { Block, Chunk } from '../../layout/arena.ts';
import { chunkBytesFor } from './built-in.ts';
import { BumpStrategy } from './bump.ts';

/** One live block keeps its whole ring from a trim, so a spike gets many rings and not one huge one. */
const LARGEST_RING_BYTES = 256 << 10;

export class RingStrategy extends BumpStrategy implements BlockAllocator {
  acquire(bytes: number): number {
    const ring = this.u32[this.roots]!;
    return (ring !== 0 && this.take(ring, bytes)) || this.spill(bytes);
  }

  release(block: number): void {
    const { u32 } = this;
    const ring = u32[(block + Block.tag) >>> 2]!;
    u32[(block + Block.tag) >>> 2] = 0;
    if (--u32[(ring + Chunk.liveBlocks) >>> 2]! === 0) {
      this.rewind(ring);
      return;
    }
    const end = u32[(ring + Chunk.end) >>> 2]!;
    let tail = u32[(ring + Chunk.reclaim) >>> 2]!;
    while (u32[(tail + Block.tag) >>> 2] === 0) {
      tail += u32[(tail + Block.bytes) >>> 2]!;
      if (tail === end) tail = ring + Chunk.SIZE;
    }
    u32[(ring + Chunk.reclaim) >>> 2] = tail;
  }

  reset(): void {
    for (let ring = this.chunks.first; ring !== 0; ring = this.chunks.after(ring)) this.rewind(ring);
    this.u32[this.roots] = this.chunks.first;
  }

  trim(): void {
    this.chunks.freeEmpty();
    this.u32[this.roots] = this.chunks.first;
  }

  /** A block at the head of `ring`, or 0 when the tail is in the way. */
  private take(ring: number, bytes: number): number {
    const { u32 } = this;
    const start = ring + Chunk.SIZE;
    const end = u32[(ring + Chunk.end) >>> 2]!;
    const tail = u32[(ring + Chunk.reclaim) >>> 2]!;
    let head = u32[(ring + Chunk.cursor) >>> 2]!;
    const hasWrapped = head <= tail && u32[(ring + Chunk.liveBlocks) >>> 2] !== 0;
    if (head + bytes > (hasWrapped ? tail : end)) {
      if (hasWrapped || start + bytes > tail) return 0;
      this.pad(head, end);
      head = start;
    }
    return this.bump(ring, head, bytes);
  }

  /** Fills the end of a ring with a free block, for the tail to step over. */
  private pad(head: number, end: number): void {
    if (head === end) return;
    this.u32[(head + Block.bytes) >>> 2] = end - head;
    this.u32[(head + Block.tag) >>> 2] = 0;
  }

  private spill(bytes: number): number {
    const { chunks, u32 } = this;
    for (let ring = chunks.first; ring !== 0; ring = chunks.after(ring)) {
      const block = this.take(ring, bytes);
      if (block === 0) continue;
      u32[this.roots] = ring;
      return block;
    }
    // Sized by the live commands, so rings grow with real use and not with the holes behind a held tail.
    const smallest = chunkBytesFor(bytes);
    const wanted = Math.max(smallest, Math.min(LARGEST_RING_BYTES, chunkBytesFor(chunks.usedBytes / 2)));
    const ring = chunks.allocate(wanted) || (wanted > smallest ? chunks.allocate(smallest) : 0);
    if (ring === 0) return 0;
    this.rewind(ring);
    u32[this.roots] = ring;
    return this.take(ring, bytes);
  }

  private rewind(ring: number): void {
    this.u32[(ring + Chunk.cursor) >>> 2] = ring + Chunk.SIZE;
    this.u32[(ring + Chunk.reclaim) >>> 2] = ring + Chunk.SIZE;
    this.u32[(ring + Chunk.liveBlocks) >>> 2] = 0;
  }
}
