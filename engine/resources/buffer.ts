import type { Buffer, BufferOptions } from '../api/resources.ts';
import { checkInteger, checkOptions, checkRange } from '../device/checks.ts';
import type { DeviceContext } from '../device/context.ts';
import { registerWrapper } from '../device/objects.ts';
import { ObjectKind } from '../layout/objects.ts';
import { bytesOf, createResource, ResourceObject } from './resource.ts';

export class BufferObject extends ResourceObject implements Buffer {
  #bytes: Uint8Array | undefined;

  get bytes(): Uint8Array {
    if (!this.#bytes || !this.entry.alive) this.#bytes = this.deviceBytes(0);
    return this.#bytes;
  }

  deviceBytes(deviceIndex: number): Uint8Array {
    const start = this.data + this.hostInstances('access', deviceIndex)[0]!;
    return this.context.u8.subarray(start, start + this.size);
  }

  write(data: ArrayBufferView, offset = 0): void {
    const instances = this.hostInstances('write to', undefined);
    const action = `write to ${this.entry.describe()}`;
    const bytes = bytesOf(data, action, 'the data');
    checkRange(offset, bytes.length, this.size, action);
    for (const instance of instances) this.context.u8.set(bytes, this.data + instance + offset);
  }
}

export function createBuffer(context: DeviceContext, options: BufferOptions): BufferObject {
  const action = 'create a buffer';
  const size = checkInteger(checkOptions(options, action).size, 1, Number.MAX_SAFE_INTEGER, action, 'the size');
  return createResource(
    context,
    { kind: ObjectKind.buffer, action, size },
    options,
    (entry) => new BufferObject(entry),
  );
}

registerWrapper(ObjectKind.buffer, (entry) => new BufferObject(entry));
