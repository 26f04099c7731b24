// JavaScript's door to the device heap, which is implemented in wasm/runtime/heap.ts.
import { MAX_U32 } from '../device/checks.ts';
import type { DeviceContext } from '../device/context.ts';
import { DeviceError } from '../device/errors.ts';
import { DEVICE_ADDRESS, Device } from '../layout/device.ts';
import { GRANULE_BYTES, Heap as HeapLayout, PAGE_BYTES } from '../layout/heap.ts';

const HEADER = DEVICE_ADDRESS + Device.heap;

/** Resources' contents are device memory. Everything else, commands included, is host memory, as in Vulkan. */
export type MemoryKind = 'host' | 'device';

/** Blocks are aligned to 64 bytes. Any thread may free what another allocated. */
export class Heap {
  readonly #context: DeviceContext;

  constructor(context: DeviceContext) {
    this.#context = context;
  }

  get totalBytes(): number {
    return this.#context.u32[(HEADER + HeapLayout.pageCount) >>> 2]! * PAGE_BYTES;
  }

  get usedBytes(): number {
    return Atomics.load(this.#context.u32, (HEADER + HeapLayout.usedGranules) >>> 2) * GRANULE_BYTES;
  }

  /** The most that has ever been handed out, gaps included: a bound on what is resident. */
  get touchedBytes(): number {
    return Atomics.load(this.#context.u32, (HEADER + HeapLayout.firstFreshPage) >>> 2) * PAGE_BYTES;
  }

  /** A block with unspecified contents, or zero when there is no room. */
  tryAllocate(bytes: number): number {
    return bytes <= MAX_U32 ? this.#context.kernels.heapAllocate(bytes) >>> 0 : 0;
  }

  /** A zeroed block. Throws a `DeviceError` when there is no room; `purpose` is what it was for, such as 'a buffer'. */
  allocate(bytes: number, purpose: string, kind: MemoryKind = 'host'): number {
    const block = bytes <= MAX_U32 ? this.#context.kernels.heapAllocateZeroed(bytes) >>> 0 : 0;
    if (block === 0) throw this.outOfMemory(bytes, purpose, kind);
    return block;
  }

  /** Freeing zero does nothing. */
  free(block: number): void {
    this.#context.kernels.heapFree(block);
  }

  /** The bytes that a live block really has: at least what was asked for. */
  blockSize(block: number): number {
    return this.#context.kernels.heapBlockSize(block) >>> 0;
  }

  outOfMemory(bytes: number, purpose: string, kind: MemoryKind = 'host'): DeviceError {
    return new DeviceError(
      `out-of-${kind}-memory`,
      `Cannot allocate ${bytes} bytes for ${purpose}: ${this.usedBytes} of the heap's ${this.totalBytes} bytes are ` +
        'in use. Destroy objects, trim command pools, or give createDevice more memory.',
    );
  }
}
