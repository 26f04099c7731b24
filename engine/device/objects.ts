// The object table, as one thread sees it. An object lives wholly in shared memory; each thread that uses it
// has a wrapper of its own, built on an `ObjectEntry`.
import { nameOf } from '../layout/define.ts';
import { DEVICE_ADDRESS, Device } from '../layout/device.ts';
import {
  MAX_GENERATION,
  MAX_OBJECT_SLOTS,
  ObjectKind,
  ObjectRef,
  ObjectRefList,
  ObjectSlot,
  OwnedBlock,
  Retirement,
  ObjectTable as TableLayout,
} from '../layout/objects.ts';
import type { MemoryKind } from '../memory/heap.ts';
import { badArgument, cannot, show } from './checks.ts';
import type { DeviceContext } from './context.ts';
import { DeviceError } from './errors.ts';

const HEADER = DEVICE_ADDRESS + Device.objects;

/** The index in `i32` of the count of destroyed objects. */
export const DESTRUCTIONS_INDEX = (HEADER + TableLayout.destructions) >>> 2;

export const kindName = (kind: number): string => (nameOf(ObjectKind, kind) ?? 'object').replaceAll('-', ' ');

/** One thread's reference to an object. Every kind has this one shape, so hot checks stay monomorphic. */
export class ObjectEntry {
  readonly context: DeviceContext;
  readonly kind: number;
  readonly slot: number;
  readonly generation: number;
  /** The object's own struct. */
  readonly address: number;
  readonly label: string;
  /** Its `ObjectSlot`. */
  readonly record: number;

  /** Reads the slot, which must hold a live object. */
  constructor(context: DeviceContext, slot: number, label?: string) {
    const { u32, i32 } = context;
    const record = context.objects.recordOf(slot);
    const labelBlob = u32[(record + ObjectSlot.label) >>> 2]!;
    this.context = context;
    this.kind = i32[(record + ObjectSlot.kind) >>> 2]!;
    this.slot = slot;
    this.generation = i32[(record + ObjectSlot.generation) >>> 2]!;
    this.address = u32[(record + ObjectSlot.payload) >>> 2]!;
    this.label = label ?? (labelBlob === 0 ? '' : context.blobs.readText(labelBlob));
    this.record = record;
  }

  get handle(): number {
    return this.generation * MAX_OBJECT_SLOTS + this.slot;
  }

  /** A plain load: a `destroy` on another thread is seen once the two threads have synchronised. */
  get alive(): boolean {
    return this.context.i32[(this.record + ObjectSlot.generation) >>> 2] === this.generation;
  }

  /** Such as `buffer "vertices"`, or `buffer #12` when it has no label. */
  describe(): string {
    return `${kindName(this.kind)} ${this.label === '' ? `#${this.slot}` : show(this.label)}`;
  }

  /** Throws unless the object is alive. `verb` is such as 'read'. */
  checkAlive(verb: string): void {
    if (!this.alive) throw cannot(`${verb} ${this.describe()}`, 'it has been destroyed.');
  }

  /** A zeroed block that is freed with the object. Any thread may add one while the object is alive. */
  allocate(bytes: number, kind: MemoryKind = 'device'): number {
    return this.own(this.context.heap.allocate(bytes, this.describe(), kind));
  }

  /** Frees a block, blob or program with the object, and gives it back. If this throws, it has freed the block. */
  own(block: number): number {
    const { kernels, heap } = this.context;
    if (kernels.ownBlock(this.slot, block)) return block;
    heap.free(block);
    throw heap.outOfMemory(OwnedBlock.SIZE, this.describe());
  }
}

/** What the table needs of a wrapper. */
export interface Wrapper {
  readonly entry: ObjectEntry;
}

export interface ObjectOptions {
  /** The bytes of the object's own struct, which starts zeroed. */
  readonly size?: number;
  /** In place of `size`: a struct that the caller keeps and recycles. Destroying such an object is not counted. */
  readonly address?: number;
  readonly label?: string | undefined;
  /** Live objects that must outlive its use. They are pinned with it, and their own dependencies too. */
  readonly dependencies?: readonly Wrapper[];
}

const wrapperFactories = new Map<number, (entry: ObjectEntry) => Wrapper>();

/** Says how another thread rebuilds the wrapper for a kind of object. Call it at the top level of the kind's module. */
export function registerWrapper(kind: number, wrap: (entry: ObjectEntry) => Wrapper): void {
  wrapperFactories.set(kind, wrap);
}

export class ObjectTable {
  readonly #context: DeviceContext;
  readonly #slots: number;
  readonly #wrappers = new Map<number, Wrapper>();

  constructor(context: DeviceContext) {
    this.#context = context;
    this.#slots = context.u32[(HEADER + TableLayout.slots) >>> 2]!;
  }

  /** The address of a slot's `ObjectSlot`. */
  recordOf(slot: number): number {
    return this.#slots + slot * ObjectSlot.SIZE;
  }

  /** `build` fills in the struct and makes the wrapper. If anything throws, all that the entry owns is freed. */
  create<T extends Wrapper>(kind: number, options: ObjectOptions, build: (entry: ObjectEntry) => T): T {
    const context = this.#context;
    const { size = 0, address = 0, label = '', dependencies } = options;
    if (typeof label !== 'string') throw badArgument(`create ${kindName(kind)}`, 'the label', 'a string', label);
    context.checkNotDestroyed();
    const slot = context.kernels.takeSlot();
    if (slot === 0) throw this.#tableFull(kind);
    const { u32, heap, blobs } = context;
    const record = this.recordOf(slot);
    u32[(record + ObjectSlot.payload) >>> 2] = address;
    u32[(record + ObjectSlot.borrowed) >>> 2] = address === 0 ? 0 : 1;
    u32[(record + ObjectSlot.kind) >>> 2] = kind;
    try {
      if (address === 0) u32[(record + ObjectSlot.payload) >>> 2] = heap.allocate(size, 'a new object');
      if (label !== '') u32[(record + ObjectSlot.label) >>> 2] = blobs.createText(label);
      if (dependencies?.length) u32[(record + ObjectSlot.dependencies) >>> 2] = this.#listRefs(dependencies);
      const wrapper = build(new ObjectEntry(context, slot, label));
      this.#wrappers.set(slot, wrapper);
      return wrapper;
    } catch (error) {
      context.kernels.retireObject(slot, u32[(record + ObjectSlot.generation) >>> 2]!);
      context.kernels.releaseSlot(slot);
      throw error;
    }
  }

  /**
   * Makes every reference to the object stale; then call `release`. Gives false if it was destroyed already,
   * and throws if pending work uses it.
   */
  retire(entry: ObjectEntry): boolean {
    const { kernels } = this.#context;
    const outcome = kernels.retireObject(entry.slot, entry.generation);
    // On a lost device pending work never finishes, and threads may still be leaving it: its objects stay put.
    if (outcome !== Retirement.pinned || this.#context.isLost) return outcome === Retirement.retired;
    throw cannot(`destroy ${entry.describe()}`, 'pending work uses it. Wait for that work to finish first.');
  }

  /** Frees a retired object's slot and memory. */
  release(entry: ObjectEntry): void {
    this.#wrappers.delete(entry.slot);
    this.#context.kernels.releaseSlot(entry.slot);
  }

  /** This thread's wrapper for an object, or undefined if it has been destroyed. */
  find<T extends Wrapper>(slot: number, generation: number): T | undefined {
    if (!this.isAlive(slot, generation)) return undefined;
    const known = this.#wrappers.get(slot);
    if (known?.entry.generation === generation) return known as T;
    const entry = new ObjectEntry(this.#context, slot);
    if (entry.generation !== generation) return undefined;
    const wrapper = wrapperFactories.get(entry.kind)?.(entry);
    if (wrapper) this.#wrappers.set(slot, wrapper);
    return wrapper as T | undefined;
  }

  /** The wrapper for whatever is in a slot now, for objects that are known to be alive. */
  at<T extends Wrapper>(slot: number): T {
    return this.find<T>(slot, this.#generationOf(slot))!;
  }

  /** The wrapper for a user's handle. */
  get<T extends Wrapper>(handle: number): T {
    const valid = Number.isInteger(handle) && handle >= MAX_OBJECT_SLOTS;
    if (!valid || handle / MAX_OBJECT_SLOTS >= MAX_GENERATION + 1) {
      throw badArgument('get an object', 'the handle', "an object's handle", handle);
    }
    const slot = handle % MAX_OBJECT_SLOTS;
    const used = slot <= Atomics.load(this.#context.u32, (HEADER + TableLayout.lastSlot) >>> 2);
    const wrapper = used ? this.find<T>(slot, Math.floor(handle / MAX_OBJECT_SLOTS)) : undefined;
    if (wrapper) return wrapper;
    throw cannot(`get object ${handle}`, 'it has been destroyed, or it belongs to another device.');
  }

  isAlive(slot: number, generation: number): boolean {
    return this.#generationOf(slot) === generation;
  }

  /** Such as `buffer "vertices"`, for whatever is in a slot now. */
  describe(slot: number): string {
    return new ObjectEntry(this.#context, slot).describe();
  }

  #generationOf(slot: number): number {
    return this.#context.i32[(this.recordOf(slot) + ObjectSlot.generation) >>> 2]!;
  }

  #listRefs(dependencies: readonly Wrapper[]): number {
    const { u32, heap } = this.#context;
    const refAt = (list: number, index: number) => list + ObjectRefList.refs + index * ObjectRef.SIZE;
    const handles = new Set<number>();
    for (const { entry } of dependencies) {
      handles.add(entry.handle);
      const inherited = u32[(entry.record + ObjectSlot.dependencies) >>> 2]!;
      // With no list, this reads the zero page.
      for (let index = 0; index < u32[(inherited + ObjectRefList.count) >>> 2]!; index++) {
        const ref = refAt(inherited, index);
        handles.add(u32[(ref + ObjectRef.generation) >>> 2]! * MAX_OBJECT_SLOTS + u32[(ref + ObjectRef.slot) >>> 2]!);
      }
    }
    const list = heap.allocate(refAt(0, handles.size), 'a new object');
    u32[(list + ObjectRefList.count) >>> 2] = handles.size;
    for (const [index, handle] of [...handles].entries()) {
      u32[(refAt(list, index) + ObjectRef.slot) >>> 2] = handle % MAX_OBJECT_SLOTS;
      u32[(refAt(list, index) + ObjectRef.generation) >>> 2] = Math.floor(handle / MAX_OBJECT_SLOTS);
    }
    return list;
  }

  #tableFull(kind: number): DeviceError {
    const capacity = this.#context.u32[(HEADER + TableLayout.capacity) >>> 2]! - 1;
    const message = `Cannot create ${kindName(kind)}: the device has room for ${capacity} objects. Destroy some first.`;
    return new DeviceError('out-of-host-memory', message);
  }
}
