import { Blob } from '../layout/blob.ts';
import type { DeviceContext } from './context.ts';

/** Immutable cold data in the heap, for any thread to read. A blob is one heap block: free it, or let an object own it. */
export class Blobs {
  readonly #context: DeviceContext;

  constructor(context: DeviceContext) {
    this.#context = context;
  }

  createBytes(bytes: Uint8Array): number {
    const { heap, u8, u32 } = this.#context;
    const blob = heap.allocate(Blob.bytes + bytes.length, "an object's description");
    u32[(blob + Blob.length) >>> 2] = bytes.length;
    u8.set(bytes, blob + Blob.bytes);
    return blob;
  }

  /** A copy in unshared memory. */
  readBytes(blob: number): Uint8Array<ArrayBuffer> {
    const { u8, u32 } = this.#context;
    return u8.slice(blob + Blob.bytes, blob + Blob.bytes + u32[(blob + Blob.length) >>> 2]!);
  }

  createText(text: string): number {
    return this.createBytes(new TextEncoder().encode(text));
  }

  readText(blob: number): string {
    return new TextDecoder('utf-8', { ignoreBOM: true }).decode(this.readBytes(blob));
  }

  createJson(value: unknown): number {
    return this.createText(JSON.stringify(value));
  }

  readJson<T>(blob: number): T {
    return JSON.parse(this.readText(blob)) as T;
  }
}
