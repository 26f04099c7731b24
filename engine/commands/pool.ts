// Command pools: the buffers that they own, and the arena that those record into.
import type { PoolStats } from '../api/arena.ts';
import type { CommandBuffer, CommandPool, CommandPoolOptions, Level } from '../api/commands.ts';
import type { Labelled } from '../api/object.ts';
import { badArgument, cannot, checkArray, checkOneOf, show } from '../device/checks.ts';
import { DeviceError, type ValidationError } from '../device/errors.ts';
import { expectObject, ObjectBase } from '../device/object-base.ts';
import { type ObjectEntry, registerWrapper } from '../device/objects.ts';
import {
  CommandBufferRecord,
  CommandPoolRecord,
  ONE_EXECUTION,
  Phase,
  PROTECTED,
  SECONDARY,
} from '../layout/command-buffer.ts';
import { MAX_OBJECT_SLOTS, ObjectKind } from '../layout/objects.ts';
import { TraceKind } from '../layout/trace.ts';
import { type Arena, type ArenaAction, createArena, defaultStrategy, openArena } from '../memory/arena.ts';
import { CommandBufferObject } from './command-buffer.ts';
import { discard, isPending, peekStatus, pendingOn } from './lifecycle.ts';
import { PoolGuard, type Subject } from './pool-guard.ts';
import { PoolHeap } from './pool-heap.ts';
import { PoolRecords } from './pool-records.ts';
import { describeRecord, fieldOf, setField, writeLabel } from './record.ts';

const LEVELS: readonly Level[] = ['primary', 'secondary'];
const ALLOCATE = 'allocate from';
const FREE = 'free buffers of';
const FREE_PENDING = 'VUID-vkFreeCommandBuffers-pCommandBuffers-00047';
const RESET_PENDING = 'VUID-vkResetCommandPool-commandPool-00040';
const DESTROY_PENDING = 'VUID-vkDestroyCommandPool-commandPool-00041';

export class CommandPoolObject extends ObjectBase implements CommandPool {
  readonly queueFamily: number;
  readonly isProtected: boolean;
  readonly resetsBuffers: boolean;
  readonly arena: Arena;
  readonly guard: PoolGuard;
  readonly #heap: PoolHeap;
  readonly #records: PoolRecords;
  readonly #lacksCallbacks: boolean;
  readonly #wrap = (buffer: ObjectEntry) => new CommandBufferObject(buffer, this);

  /** Only the thread that creates the pool has `options`. */
  constructor(entry: ObjectEntry, options?: CommandPoolOptions) {
    super(entry);
    const { context, address } = this;
    this.queueFamily = fieldOf(context, address, CommandPoolRecord.queueFamily);
    this.isProtected = fieldOf(context, address, CommandPoolRecord.isProtected) !== 0;
    this.resetsBuffers = fieldOf(context, address, CommandPoolRecord.resetsBuffers) !== 0;
    this.#lacksCallbacks = !options && fieldOf(context, address, CommandPoolRecord.hasCallbacks) !== 0;
    this.#heap = new PoolHeap(context.heap, options?.allocationCallbacks);
    this.#records = new PoolRecords(context, address, this.#heap);
    this.guard = new PoolGuard(entry);
    const host = { u32: context.u32, f64: context.f64, heap: this.#heap };
    const state = address + CommandPoolRecord.arena;
    this.arena = options
      ? createArena(host, state, options.strategy ?? defaultStrategy(options), entry.label)
      : openArena(host, state, entry.label);
  }

  allocate(level: Level = 'primary', options?: Labelled): CommandBuffer {
    const label = this.#enterToAllocate(level, options);
    try {
      return this.#add(level, label);
    } finally {
      this.leave();
    }
  }

  allocateMany(count: number, level: Level = 'primary', options?: Labelled): CommandBuffer[] {
    if (!Number.isInteger(count) || count < 1) {
      const problem = `the count is ${show(count)}, but it must be a whole number above 0.`;
      throw this.#refusal(ALLOCATE, problem, 'VUID-VkCommandBufferAllocateInfo-commandBufferCount-00044');
    }
    const { heap } = this.context;
    // Finding this out one buffer at a time would take seconds.
    if (count >= MAX_OBJECT_SLOTS || count * CommandBufferRecord.SIZE > heap.totalBytes) {
      const problem = `the device has no room for ${count} command buffers.`;
      throw new DeviceError('out-of-host-memory', `Cannot ${ALLOCATE} ${this.entry.describe()}: ${problem}`);
    }
    const label = this.#enterToAllocate(level, options);
    const buffers: CommandBufferObject[] = [];
    try {
      while (buffers.length < count) buffers.push(this.#add(level, label));
      return buffers;
    } catch (error) {
      for (const buffer of buffers) this.#remove(buffer.entry);
      this.#records.freeSpares();
      throw error;
    } finally {
      this.leave();
    }
  }

  free(buffers: readonly (CommandBuffer | null)[]): void {
    const { context, entry } = this;
    checkArray(buffers, 'free command buffers', 'the list');
    this.enter(FREE, entry, 'free');
    try {
      let anyRecording = false;
      for (const buffer of buffers) {
        if (buffer === null) continue;
        const record = this.#ownRecord(buffer);
        const status = peekStatus(context, record);
        if (status >= ONE_EXECUTION && !context.isLost) throw this.#pendingError(FREE, record, FREE_PENDING);
        anyRecording ||= status === Phase.recording;
      }
      if (anyRecording) this.guard.takeOver(FREE, entry);
      else this.guard.requireUnheld(FREE, entry);
      for (const buffer of buffers as readonly (CommandBufferObject | null)[]) {
        if (buffer?.entry.alive && this.resetRecord(buffer.entry.address)) this.#remove(buffer.entry);
      }
    } finally {
      this.leave();
    }
  }

  reset(options?: { releaseResources?: boolean }): void {
    const { tracer } = this.context;
    const start = tracer?.now();
    const releases = Boolean(options?.releaseResources);
    this.enter('reset', this.entry, 'reset');
    try {
      this.#discardAll('reset', RESET_PENDING);
      this.arena.reset(releases);
      if (releases) this.#records.freeSpares();
    } finally {
      this.leave();
    }
    tracer?.span(TraceKind.poolReset, start!, this.label);
  }

  trim(): void {
    const { tracer } = this.context;
    const start = tracer?.now();
    this.enter('trim', this.entry, 'trim');
    try {
      this.guard.requireUnheld('trim', this.entry);
      this.arena.trim();
      this.#records.freeSpares();
    } finally {
      this.leave();
    }
    tracer?.span(TraceKind.poolTrim, start!, this.label);
  }

  stats(): PoolStats {
    this.entry.checkAlive('read the statistics of');
    return this.arena.stats();
  }

  override destroy(): void {
    const { context, entry } = this;
    if (!entry.alive) return;
    this.enter('destroy', entry, 'destroy');
    try {
      // On a lost device pending work never finishes, and threads may still be reading it.
      if (context.isLost && this.#firstPending() !== 0) return;
      this.#discardAll('destroy', DESTROY_PENDING);
      for (let record = this.#records.first; record !== 0; record = this.#records.first) {
        const slot = fieldOf(context, record, CommandBufferRecord.slot);
        const buffer = context.objects.find(slot, fieldOf(context, record, CommandBufferRecord.generation));
        // A thread that died while it allocated or freed can leave a record that is no object.
        if (buffer) this.#remove(buffer.entry);
        else this.#records.remove(record);
      }
      this.#records.freeSpares();
      this.arena.destroy();
      super.destroy();
    } finally {
      if (entry.alive) this.guard.unlock();
    }
    this.#heap.rethrow();
  }

  /** Starts a call that changes the pool or one of its buffers. `leave` must follow. */
  enter(verb: string, subject: Subject, action: ArenaAction): void {
    if (this.#lacksCallbacks) {
      const problem = `${this.entry.describe()} has allocation callbacks, which exist only on the thread that made it.`;
      throw cannot(`${verb} ${subject.describe()}`, problem);
    }
    this.arena.requireAccess(action);
    this.guard.lock(verb, subject, action === 'destroy');
  }

  leave(): void {
    this.guard.unlock();
    this.#heap.rethrow();
  }

  /** Resets one buffer and takes its memory back. Gives false, and does nothing, if it is pending. */
  resetRecord(record: number): boolean {
    const firstBlock = fieldOf(this.context, record, CommandBufferRecord.firstBlock);
    if (!this.#discard(record)) return false;
    this.arena.release(firstBlock);
    return true;
  }

  #discard(record: number): boolean {
    const status = discard(this.context, record);
    if (status >= ONE_EXECUTION) return false;
    if (status === Phase.recording) this.guard.close(record, Phase.initial);
    setField(this.context, record, CommandBufferRecord.firstBlock, 0);
    return true;
  }

  #discardAll(verb: string, vuid: string): void {
    const pending = this.#firstPending();
    if (pending !== 0) throw this.#pendingError(verb, pending, vuid);
    this.guard.takeOver(verb, this.entry);
    for (let record = this.#records.first; record !== 0; record = this.#records.after(record)) {
      // Another thread can still submit one, until it has been discarded.
      if (!this.#discard(record)) throw this.#pendingError(verb, record, vuid);
    }
  }

  #firstPending(): number {
    let record = this.#records.first;
    while (record !== 0 && !isPending(this.context, record)) record = this.#records.after(record);
    return record;
  }

  /** Gives the label. */
  #enterToAllocate(level: Level, options: Labelled | undefined): string {
    const label = options?.label ?? '';
    if (level !== 'primary') checkOneOf(level, LEVELS, 'allocate command buffers', 'the level');
    if (typeof label !== 'string') throw badArgument('allocate command buffers', 'the label', 'a string', label);
    this.enter(ALLOCATE, this.entry, 'begin');
    return label;
  }

  #add(level: Level, label: string): CommandBufferObject {
    const { context } = this;
    this.guard.requireUnheld(ALLOCATE, this.entry);
    const record = this.#records.add();
    if (record === 0) throw context.heap.outOfMemory(CommandBufferRecord.SIZE, `a buffer of ${this.entry.describe()}`);
    const flags = (level === 'secondary' ? SECONDARY : 0) | (this.isProtected ? PROTECTED : 0);
    setField(context, record, CommandBufferRecord.flags, flags);
    setField(context, record, CommandBufferRecord.queueFamily, this.queueFamily);
    setField(context, record, CommandBufferRecord.poolSlot, this.entry.slot);
    writeLabel(context, record, label);
    try {
      const buffer = context.objects.create(ObjectKind['command-buffer'], { address: record }, this.#wrap);
      setField(context, record, CommandBufferRecord.slot, buffer.entry.slot);
      setField(context, record, CommandBufferRecord.generation, buffer.entry.generation);
      return buffer;
    } catch (error) {
      this.#records.remove(record);
      this.#records.freeSpares();
      throw error;
    }
  }

  #remove(buffer: ObjectEntry): void {
    if (this.context.objects.retire(buffer)) this.context.objects.release(buffer);
    this.#records.remove(buffer.address);
  }

  #ownRecord(given: CommandBuffer): number {
    const { context } = this;
    const vuid = 'VUID-vkFreeCommandBuffers-pCommandBuffers-00048';
    const record = expectObject(context, given, ObjectKind['command-buffer'], 'free command buffers', vuid).entry
      .address;
    if (fieldOf(context, record, CommandBufferRecord.poolSlot) === this.entry.slot) return record;
    const problem = `${describeRecord(context, record)} belongs to another pool. Free it there.`;
    throw this.#refusal(FREE, problem, 'VUID-vkFreeCommandBuffers-pCommandBuffers-parent');
  }

  #pendingError(verb: string, record: number, vuid: string): ValidationError {
    const { context } = this;
    const advice = context.isLost ? 'The device is lost: create a new one.' : 'Wait for its fence first.';
    return this.#refusal(verb, `${describeRecord(context, record)} is ${pendingOn(context, record)}. ${advice}`, vuid);
  }

  #refusal(verb: string, problem: string, vuid?: string): ValidationError {
    return cannot(`${verb} ${this.entry.describe()}`, problem, vuid);
  }
}

registerWrapper(ObjectKind['command-pool'], (entry) => new CommandPoolObject(entry));
registerWrapper(ObjectKind['command-buffer'], (entry) => {
  const { context, address } = entry;
  return new CommandBufferObject(entry, context.objects.at(fieldOf(context, address, CommandBufferRecord.poolSlot)));
});
