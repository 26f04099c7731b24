import type { CommandBuffer, CommandPool, Device, Fence, Handle } from 'lapilli';
import type { Reply } from './protocol.ts';

interface Held {
  readonly pool: CommandPool;
  readonly epoch: number;
  secondaries: CommandBuffer[];
}

const POLL_MS = 1;

/** One frame in flight: the pool that each thread has for it, and the secondaries in them. For the caller's thread. */
export class FrameSlot {
  /** True from the start of a `record` call until all its threads have replied. */
  recording = false;
  readonly #held = new Map<Handle<CommandPool>, Held>();

  constructor(private readonly device: Device) {}

  get pools(): CommandPool[] {
    return Array.from(this.#held.values(), ({ pool }) => pool);
  }

  /** Takes charge of what a thread recorded, and gives the secondaries. */
  adopt({ pool, secondaries }: Reply, epoch: number): CommandBuffer[] {
    if (pool === undefined) return [];
    const held = this.#held.get(pool) ?? { pool: this.device.get(pool), epoch, secondaries: [] };
    this.#held.set(pool, held);
    const adopted = secondaries.map((handle) => this.device.get(handle));
    held.secondaries = held.secondaries.concat(adopted);
    return adopted;
  }

  /**
   * Waits until no secondary is pending, then empties the pools of `epoch` and destroys the others. The secondaries
   * are freed, not reused, so that one kept too long is refused instead of holding a later frame's commands.
   */
  async recycle(epoch: number | undefined): Promise<void> {
    if (this.#pending()) await this.#drain();
    for (const [handle, held] of this.#held) {
      if (held.epoch === epoch) {
        // The reset comes first: it also takes the pool back from a thread whose job threw while recording.
        held.pool.reset();
        held.pool.free(held.secondaries);
        held.secondaries = [];
      } else {
        held.pool.destroy();
        this.#held.delete(handle);
      }
    }
  }

  #pending(): boolean {
    for (const { secondaries } of this.#held.values()) {
      if (secondaries.some((secondary) => secondary.state === 'pending')) return true;
    }
    return false;
  }

  /**
   * The caller's own fence is unknown here, so this polls. It sleeps on a fence that nothing signals: unlike a
   * timer, that runs the work on a device with no threads, and throws when the device is lost.
   */
  async #drain(): Promise<void> {
    const never: Fence = this.device.createFence({ label: 'recorders' });
    do await never.wait(POLL_MS);
    while (this.#pending());
    never.destroy();
  }
}
