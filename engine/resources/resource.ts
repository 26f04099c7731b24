// What buffers and images share: memory, with one instance for the whole device group or one for each device.
import type { ResourceOptions } from '../api/resources.ts';
import { badArgument, cannot, checkInteger, checkOneOf } from '../device/checks.ts';
import type { DeviceContext } from '../device/context.ts';
import { DeviceError } from '../device/errors.ts';
import { ObjectBase } from '../device/object-base.ts';
import type { ObjectEntry } from '../device/objects.ts';
import { alignUp, CACHE_LINE } from '../layout/define.ts';
import { DescribedRecord, ResourceRecord } from '../layout/resource.ts';

/** Throws the error of whatever call is being checked. The reason ends with its own full stop. */
export type Refuse = (reason: string, vuid?: string) => never;

export const refuseTo =
  (action: string): Refuse =>
  (reason, vuid) => {
    throw cannot(action, reason, vuid);
  };

export abstract class ResourceObject extends ObjectBase {
  /** The address of device 0's instance. */
  readonly data: number;
  /** The bytes of one instance. */
  readonly size: number;
  /** Zero when the devices share one instance. */
  readonly instanceStride: number;
  readonly protected: boolean;
  readonly exclusive: boolean;

  constructor(entry: ObjectEntry) {
    super(entry);
    const field = (offset: number) => entry.context.u32[(entry.address + offset) >>> 2]!;
    this.data = field(ResourceRecord.data);
    this.size = field(ResourceRecord.size);
    this.instanceStride = field(ResourceRecord.instanceStride);
    this.protected = field(ResourceRecord.isProtected) !== 0;
    this.exclusive = field(ResourceRecord.exclusive) !== 0;
  }

  get ownershipAddress(): number {
    return this.address + ResourceRecord.ownership;
  }

  /** Checks that the host may `verb` the contents, and gives the offset of one instance, or else of each. */
  protected hostInstances(verb: string, deviceIndex: number | undefined): number[] {
    this.entry.checkAlive(verb);
    if (this.protected) throw cannot(`${verb} ${this.entry.describe()}`, 'it is protected, so the host has no access.');
    const { deviceGroupSize } = this.context;
    if (deviceIndex !== undefined) {
      return [
        checkInteger(deviceIndex, 0, deviceGroupSize - 1, `${verb} a resource`, 'the device index') *
          this.instanceStride,
      ];
    }
    return Array.from({ length: this.instanceStride ? deviceGroupSize : 1 }, (_, index) => index * this.instanceStride);
  }
}

export function createResource<T extends ResourceObject>(
  context: DeviceContext,
  { kind, action, size }: { kind: number; action: string; size: number },
  options: ResourceOptions,
  wrap: (entry: ObjectEntry) => T,
): T {
  const sharing = checkOneOf(options.sharing ?? 'concurrent', ['concurrent', 'exclusive'], action, 'sharing');
  if (options.protected && !context.features.protectedMemory) {
    throw cannot(action, 'it is protected, but the protectedMemory feature is off.');
  }
  const { maxBufferSize } = context.limits;
  if (size > maxBufferSize) {
    const problem = `it would take ${size} bytes, and the limit for one resource is ${maxBufferSize}.`;
    throw new DeviceError('out-of-device-memory', `Cannot ${action}: ${problem}`);
  }
  const instances = options.perDevice ? context.deviceGroupSize : 1;
  const stride = alignUp(size, CACHE_LINE);
  return context.objects.create(kind, { size: ResourceRecord.SIZE, label: options.label }, (entry) => {
    writeFields(context, entry.address, ResourceRecord, {
      data: entry.allocate(stride * instances),
      size,
      instanceStride: instances > 1 ? stride : 0,
      isProtected: options.protected ? 1 : 0,
      exclusive: sharing === 'exclusive' ? 1 : 0,
    });
    return wrap(entry);
  });
}

/** Writes 32-bit integer fields of a struct, by name. For cold paths. */
export function writeFields<Name extends string>(
  { i32 }: DeviceContext,
  address: number,
  layout: Readonly<Record<NoInfer<Name>, number>>,
  values: Readonly<Record<Name, number>>,
): void {
  for (const name in values) i32[(address + layout[name]) >>> 2] = values[name];
}

/** Keeps a description where other threads' wrappers find it. */
export function storeDescription(entry: ObjectEntry, description: unknown, field = DescribedRecord.description): void {
  entry.context.u32[(entry.address + field) >>> 2] = entry.own(entry.context.blobs.createJson(description));
}

export function loadDescription<T>({ context, address }: ObjectEntry, field = DescribedRecord.description): T {
  return context.blobs.readJson<T>(context.u32[(address + field) >>> 2]!);
}

export function bytesOf(data: ArrayBufferView, action: string, name: string): Uint8Array {
  if (!ArrayBuffer.isView(data)) throw badArgument(action, name, 'a typed array or DataView', data);
  return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
}
