import { Block } from '../../engine/layout/arena.ts';
import { createArena, openArena } from '../../engine/memory/arena.ts';

export const BUILT_IN = ['ring', 'linear', 'free-list', 'size-class', 'heap'];
const STATE = 64;
const memory = new ArrayBuffer(2 ** 31 + (256 << 20));

/** An arena on a heap that never reuses an address, and spoils what is freed. Chunks lie on both sides of 2 GiB. */
export function arenaOnFakeHeap(strategy) {
  const u32 = new Uint32Array(memory);
  const chunks = new Map();
  let next = 2 ** 31 - (128 << 10);
  const heap = {
    isFull: false,
    chunks,
    allocate(bytes) {
      if (heap.isFull) return 0;
      const address = next;
      next += bytes;
      chunks.set(address, bytes);
      u32.fill(0xdeadbee1, address / 4, next / 4);
      return address;
    },
    free(address) {
      if (!chunks.has(address)) throw new Error(`${address} is not a chunk.`);
      u32.fill(0xdeadbee1, address / 4, (address + chunks.get(address)) / 4);
      chunks.delete(address);
    },
  };
  const host = { u32, f64: new Float64Array(memory), heap };
  const arena = createArena(host, STATE, strategy, 'frame');
  let stamp = 0;

  /** Writes `bytes` into a new chain, as a command buffer would, in commands of up to `commandBytes`. */
  function write(bytes, { through = arena, commandBytes = 64 } = {}) {
    const chain = { first: 0, bytes, stamp: ++stamp, spans: [] };
    let block = 0;
    let cursor = 0;
    for (let left = bytes; left > 0; ) {
      block = through.extend(block, cursor, Math.min(left, commandBytes));
      if (block === 0) return undefined;
      chain.first ||= block;
      const start = block + Block.SIZE;
      cursor = Math.min(start + left, through.limit(block));
      u32.fill(chain.stamp, start / 4, cursor / 4);
      chain.spans.push([start, cursor]);
      left -= cursor - start;
    }
    through.finish(block, cursor);
    return chain;
  }

  const isIntact = ({ spans, stamp }) =>
    spans.every(([start, end]) => u32.subarray(start / 4, end / 4).every((word) => word === stamp));
  return { arena, heap, write, isIntact, reopen: () => openArena(host, STATE, 'frame') };
}
