import { Block, Chunk } from '../../layout/arena.ts';
import { BuiltInStrategy } from './built-in.ts';

/** What `ring` and `linear` share: blocks are cut at `Chunk.cursor`, and `Block.tag` is the block's chunk. */
export abstract class BumpStrategy extends BuiltInStrategy {
  /** Only the newest block of a chunk can give its end back. */
  shrink(block: number, bytes: number, keptBytes: number): boolean {
    const { u32 } = this;
    const cursor = (u32[(block + Block.tag) >>> 2]! + Chunk.cursor) >>> 2;
    if (u32[cursor] !== block + bytes) return false;
    u32[cursor] = block + keptBytes;
    return true;
  }

  protected bump(chunk: number, block: number, bytes: number): number {
    const { u32 } = this;
    u32[(chunk + Chunk.liveBlocks) >>> 2]!++;
    u32[(chunk + Chunk.cursor) >>> 2] = block + bytes;
    u32[(block + Block.tag) >>> 2] = chunk;
    return block;
  }
}
