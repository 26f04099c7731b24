// The three ways to get command buffers back. Each is used as an application would use it.
import type { CommandBuffer, CommandPool, CommandPoolOptions, Device } from 'lapilli';
import type { Recycling } from './matrix.ts';

export interface Recycler {
  /** Every pool so far, for statistics and trims. */
  readonly pools: readonly CommandPool[];
  /** A buffer in the initial state, which will last be used in `lastFrame`. */
  take(lastFrame: number): CommandBuffer;
  /** `frame` has finished, and `buffers` are all those whose last frame it was. */
  recycle(frame: number, buffers: readonly CommandBuffer[]): void;
}

interface FramePool {
  pool: CommandPool;
  buffers: CommandBuffer[];
  taken: number;
}

/** A reset takes a whole pool, so buffers that end together share one: with no long lives, one per frame in flight. */
class ResetPool implements Recycler {
  readonly pools: CommandPool[] = [];
  private readonly byLastFrame = new Map<number, FramePool>();
  private readonly spare: FramePool[] = [];

  constructor(private readonly createPool: () => CommandPool) {}

  take(lastFrame: number): CommandBuffer {
    const group = this.byLastFrame.get(lastFrame) ?? this.open(lastFrame);
    if (group.taken === group.buffers.length) group.buffers.push(group.pool.allocate());
    return group.buffers[group.taken++]!;
  }

  recycle(frame: number): void {
    const group = this.byLastFrame.get(frame);
    if (!group) return;
    group.pool.reset();
    group.taken = 0;
    this.byLastFrame.delete(frame);
    this.spare.push(group);
  }

  private open(lastFrame: number): FramePool {
    let group = this.spare.pop();
    if (!group) {
      group = { pool: this.createPool(), buffers: [], taken: 0 };
      this.pools.push(group.pool);
    }
    this.byLastFrame.set(lastFrame, group);
    return group;
  }
}

class ResetBuffer implements Recycler {
  private readonly spare: CommandBuffer[] = [];

  constructor(readonly pools: readonly [CommandPool]) {}

  take(): CommandBuffer {
    return this.spare.pop() ?? this.pools[0].allocate();
  }

  recycle(_frame: number, buffers: readonly CommandBuffer[]): void {
    for (const buffer of buffers) {
      buffer.reset();
      this.spare.push(buffer);
    }
  }
}

class AllocateAndFree implements Recycler {
  constructor(readonly pools: readonly [CommandPool]) {}

  take(): CommandBuffer {
    return this.pools[0].allocate();
  }

  recycle(_frame: number, buffers: readonly CommandBuffer[]): void {
    this.pools[0].free(buffers);
  }
}

export function createRecycler(
  device: Device,
  recycling: Recycling,
  strategy: CommandPoolOptions['strategy'],
): Recycler {
  const createPool = () => device.createCommandPool({ strategy, resetCommandBuffer: recycling === 'reset-buffer' });
  if (recycling === 'reset-pool') return new ResetPool(createPool);
  return recycling === 'reset-buffer' ? new ResetBuffer([createPool()]) : new AllocateAndFree([createPool()]);
}
