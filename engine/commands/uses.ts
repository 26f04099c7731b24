// The list of what a command buffer uses, which lives in its stream.
import type { DeviceContext } from '../device/context.ts';
import type { ObjectEntry, Wrapper } from '../device/objects.ts';
import { CommandBufferRecord } from '../layout/command-buffer.ts';
import { ObjectKind, ObjectSlot } from '../layout/objects.ts';
import { BufferSpan, Opcode, Ownership, Use } from '../layout/stream.ts';
import type { BufferObject } from '../resources/buffer.ts';
import type { ResourceObject } from '../resources/resource.ts';
import type { Encoder } from './encoder.ts';
import { everyDependency } from './lifecycle.ts';
import { fieldOf } from './record.ts';

/** By slot, the scope in which this thread last listed the object. Buffers recorded in turns may list one twice. */
let listedIn = new Float64Array(1024);
let scopes = 0;
/** The exclusive resources that each set, view or framebuffer holds. */
const heldExclusives = new WeakMap<Wrapper, readonly ResourceObject[]>();

export const newUseScope = (): number => ++scopes;

export const isListed = (encoder: Encoder, { entry }: Wrapper): boolean => listedIn[entry.slot] === encoder.useScope;

/** Gives false if the object was already listed in this scope. */
export function markListed({ slot }: ObjectEntry, scope: number): boolean {
  if (slot >= listedIn.length) {
    const shorter = listedIn;
    listedIn = new Float64Array(2 * slot);
    listedIn.set(shorter);
  }
  const isNew = listedIn[slot] !== scope;
  listedIn[slot] = scope;
  return isNew;
}

/** Starts a command that begins with a `Use`. Gives zero when memory has run out. */
export function reserveUse(
  encoder: Encoder,
  opcode: number,
  bytes: number,
  entry: ObjectEntry,
  target: number,
): number {
  const at = encoder.reserve(opcode, bytes);
  if (at === 0) return 0;
  encoder.put(at + Use.next, 0);
  encoder.put(at + Use.slot, entry.slot);
  encoder.put(at + Use.generation, entry.generation);
  encoder.put(at + Use.kind, entry.kind);
  encoder.put(at + Use.target, target);
  return at;
}

/** Commits such a command and links it. It must be complete, since another thread may be reading the list. */
export function commitUse(encoder: Encoder, at: number): void {
  const last = encoder.get(CommandBufferRecord.lastUse) >>> 0;
  if (last === 0) encoder.set(CommandBufferRecord.firstUse, at);
  else encoder.put(last + Use.next, at);
  encoder.set(CommandBufferRecord.lastUse, at);
  encoder.commit();
}

export function listUse(encoder: Encoder, object: Wrapper): void {
  if (!isListed(encoder, object)) listAnew(encoder, object);
}

function listAnew(encoder: Encoder, object: Wrapper): void {
  const { entry } = object;
  const opcode = entry.kind === ObjectKind.event ? Opcode.useEvent : Opcode.use;
  const at = reserveUse(encoder, opcode, Use.SIZE, entry, entry.address);
  if (at === 0) return;
  commitUse(encoder, at);
  markListed(entry, encoder.useScope);

  if (!encoder.validation) return;
  const { context, family } = encoder;
  if (isExclusive(object)) listOwnership(encoder, object, family, family);
  if (fieldOf(context, entry.record, ObjectSlot.dependencies) === 0) return;
  for (const held of exclusivesIn(context, object)) listOwnership(encoder, held, family, family);
}

const isExclusive = (object: Wrapper | undefined): object is ResourceObject =>
  (object as ResourceObject | undefined)?.exclusive === true;

function exclusivesIn(context: DeviceContext, holder: Wrapper): readonly ResourceObject[] {
  const known = heldExclusives.get(holder);
  if (known) return known;
  const found: ResourceObject[] = [];
  everyDependency(context, holder.entry.slot, (_, slot, generation) => {
    const object = context.objects.find(slot, generation);
    if (isExclusive(object)) found.push(object);
    return object !== undefined;
  });
  heldExclusives.set(holder, found);
  return found;
}

/** Lists a resource together with what submission must check about its ownership. */
export function listOwnership(encoder: Encoder, resource: ResourceObject, srcFamily: number, dstFamily: number): void {
  const at = reserveUse(encoder, Opcode.ownership, Ownership.SIZE, resource.entry, resource.ownershipAddress);
  if (at === 0) return;
  encoder.put(at + Ownership.srcFamily, srcFamily);
  encoder.put(at + Ownership.dstFamily, dstFamily);
  commitUse(encoder, at);
}

/** Writes a `BufferSpan`, which must lie within the buffer. */
export function putSpan(encoder: Encoder, at: number, buffer: BufferObject, offset: number, size: number): void {
  encoder.put(at + BufferSpan.start, buffer.data + offset);
  encoder.put(at + BufferSpan.size, size);
  encoder.put(at + BufferSpan.instanceStride, buffer.instanceStride);
}
