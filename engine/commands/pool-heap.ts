import type { StrategyHeap } from '../api/arena.ts';
import type { AllocationCallbacks } from '../api/commands.ts';
import type { Heap } from '../memory/heap.ts';

/** A pool's door to the device heap, which its allocation callbacks watch. */
export class PoolHeap implements StrategyHeap {
  readonly #heap: Heap;
  readonly #callbacks: AllocationCallbacks | undefined;
  readonly #sizes = new Map<number, number>();
  /** What a callback threw. It waits here until the pool is consistent again. */
  #thrown: { error: unknown } | undefined;

  constructor(heap: Heap, callbacks: AllocationCallbacks | undefined) {
    this.#heap = heap;
    this.#callbacks = callbacks;
  }

  allocate(bytes: number): number {
    const callbacks = this.#callbacks;
    if (!callbacks) return this.#heap.tryAllocate(bytes);
    if (!this.#call(() => callbacks.allocate(bytes) !== false)) return 0;
    const address = this.#heap.tryAllocate(bytes);
    if (address === 0) this.#call(() => callbacks.free(bytes));
    else this.#sizes.set(address, bytes);
    return address;
  }

  free(address: number): void {
    this.#heap.free(address);
    const callbacks = this.#callbacks;
    if (!callbacks) return;
    const bytes = this.#sizes.get(address)!;
    this.#sizes.delete(address);
    this.#call(() => callbacks.free(bytes));
  }

  rethrow(): void {
    const thrown = this.#thrown;
    this.#thrown = undefined;
    if (thrown) throw thrown.error;
  }

  #call<T>(callback: () => T): T | undefined {
    try {
      return callback();
    } catch (error) {
      this.#thrown ??= { error };
      return undefined;
    }
  }
}
