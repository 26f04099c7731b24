// The baseline: no pooling. Each block is a chunk of its own, taken from the device heap and given straight back.
import type { BlockAllocator } from '../../api/arena.ts';
import { Chunk } from '../../layout/arena.ts';
import { BuiltInStrategy } from './built-in.ts';

export class HeapStrategy extends BuiltInStrategy implements BlockAllocator {
  acquire(bytes: number): number {
    const chunk = this.chunks.allocate(bytes);
    return chunk === 0 ? 0 : chunk + Chunk.SIZE;
  }

  release(block: number): void {
    this.chunks.free(block - Chunk.SIZE);
  }

  reset(): void {
    this.chunks.freeAll();
  }

  trim(): void {
    // Nothing is kept for reuse.
  }
}
