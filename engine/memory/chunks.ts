// Every byte that an arena holds passes through here, so statistics are right and destruction is complete
// whatever the strategy does.
import type { StrategyHeap } from '../api/arena.ts';
import { ArenaState, Chunk } from '../layout/arena.ts';

/** What an arena needs of its device. `heap.allocate` gives 16-byte aligned memory, or 0. */
export interface ArenaHost {
  readonly u32: Uint32Array;
  readonly f64: Float64Array;
  readonly heap: StrategyHeap;
}

const LARGEST_CHUNK_BYTES = 2 ** 31;

/** An arena's chunks, doubly linked, newest first. */
export class ChunkList {
  private readonly u32: Uint32Array;

  constructor(
    private readonly host: ArenaHost,
    private readonly state: number,
  ) {
    this.u32 = host.u32;
  }

  get first(): number {
    return this.u32[(this.state + ArenaState.firstChunk) >>> 2]!;
  }

  get reservedBytes(): number {
    return this.u32[(this.state + ArenaState.reservedBytes) >>> 2]!;
  }

  /** The bytes of recorded commands in all chunks. */
  get usedBytes(): number {
    return this.u32[(this.state + ArenaState.usedBytes) >>> 2]!;
  }

  after(chunk: number): number {
    return this.u32[(chunk + Chunk.next) >>> 2]!;
  }

  end(chunk: number): number {
    return this.u32[(chunk + Chunk.end) >>> 2]!;
  }

  /** The bytes after the header. */
  capacity(chunk: number): number {
    return this.end(chunk) - chunk - Chunk.SIZE;
  }

  /** A chunk whose strategy fields are unset, or 0 when memory has run out. */
  allocate(capacity: number): number {
    if (capacity > LARGEST_CHUNK_BYTES) return 0;
    const { u32, state, first } = this;
    const bytes = Chunk.SIZE + capacity;
    const chunk = this.host.heap.allocate(bytes);
    this.countHeapCall();
    if (chunk === 0) return 0;
    u32[(chunk + Chunk.previous) >>> 2] = 0;
    u32[(chunk + Chunk.next) >>> 2] = first;
    u32[(chunk + Chunk.end) >>> 2] = chunk + bytes;
    if (first !== 0) u32[(first + Chunk.previous) >>> 2] = chunk;
    u32[(state + ArenaState.firstChunk) >>> 2] = chunk;

    const reserved = this.reservedBytes + bytes;
    const peak = (state + ArenaState.peakBytes) >>> 2;
    u32[(state + ArenaState.reservedBytes) >>> 2] = reserved;
    u32[peak] = Math.max(u32[peak]!, reserved);
    return chunk;
  }

  free(chunk: number): void {
    const { u32, state } = this;
    const previous = u32[(chunk + Chunk.previous) >>> 2]!;
    const next = this.after(chunk);
    u32[(previous === 0 ? state + ArenaState.firstChunk : previous + Chunk.next) >>> 2] = next;
    if (next !== 0) u32[(next + Chunk.previous) >>> 2] = previous;
    u32[(state + ArenaState.reservedBytes) >>> 2]! -= this.end(chunk) - chunk;
    this.countHeapCall();
    this.host.heap.free(chunk);
  }

  freeAll(): void {
    while (this.first !== 0) this.free(this.first);
  }

  /** For strategies that count each chunk's blocks in `Chunk.liveBlocks`. */
  freeEmpty(): void {
    for (let chunk = this.first, next = 0; chunk !== 0; chunk = next) {
      next = this.after(chunk);
      if (this.u32[(chunk + Chunk.liveBlocks) >>> 2] === 0) this.free(chunk);
    }
  }

  private countHeapCall(): void {
    this.host.f64[(this.state + ArenaState.heapCalls) >>> 3]!++;
  }
}
