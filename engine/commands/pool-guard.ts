// Keeps a pool to one thread at a time, and says so when two use it at once.
//
// Each call on the pool takes a lock that never waits. Recording a command takes none: the thread that begins a
// buffer holds the pool until its last open buffer ends, and its encoder holds a token that is in the buffer's
// record. Another thread can take an open recording over, which withdraws the tokens.
import { cannot } from '../device/checks.ts';
import type { DeviceContext } from '../device/context.ts';
import type { ValidationError } from '../device/errors.ts';
import type { ObjectEntry } from '../device/objects.ts';
import { CommandBufferRecord, CommandPoolRecord, Phase } from '../layout/command-buffer.ts';
import { statusIndex, statusOf } from './lifecycle.ts';
import { fieldOf, setField } from './record.ts';

/** What a refused call was made on. */
export interface Subject {
  describe(): string;
}

/** Long enough for a running thread's stores to be seen, and for it to find its token gone. */
const SETTLE_MS = 0.05;
/** Long enough for stores that have already been made to be seen. */
const HAND_OVER_MS = 0.005;
/** A thread that stays in the middle of a call for this long is taken for dead. */
const PATIENCE_MS = 250;

export const ONE_POOL_PER_THREAD = 'A pool is for one thread at a time: give each thread its own.';

export class PoolGuard {
  readonly #context: DeviceContext;
  readonly #pool: ObjectEntry;
  readonly #lock: number;

  constructor(pool: ObjectEntry) {
    this.#context = pool.context;
    this.#pool = pool;
    this.#lock = (pool.address + CommandPoolRecord.lock) >>> 2;
  }

  /** With `breaksLock`, a lock that a dead thread left behind is taken from it. */
  lock(verb: string, subject: Subject, breaksLock = false): void {
    if (!this.#pool.alive) throw this.#refusal(verb, subject, 'has been destroyed.');
    const { i32, threadId } = this.#context;
    const holder = Atomics.compareExchange(i32, this.#lock, -threadId, threadId);
    if (holder !== -threadId) this.#contend(verb, subject, holder, breaksLock);
  }

  #contend(verb: string, subject: Subject, holder: number, breaksLock: boolean): void {
    const { i32, threadId } = this.#context;
    if (holder <= 0) {
      if (Atomics.compareExchange(i32, this.#lock, holder, threadId) !== holder) throw this.#inUse(verb, subject);
      if (holder !== 0) this.#stays(HAND_OVER_MS, () => true);
      return;
    }
    if (holder === threadId) throw this.#refusal(verb, subject, 'is in the middle of a call on this thread.');
    if (breaksLock && this.#stays(PATIENCE_MS, () => Atomics.load(i32, this.#lock) === holder)) {
      if (Atomics.compareExchange(i32, this.#lock, holder, threadId) === holder) return;
    }
    throw this.#inUse(verb, subject);
  }

  /**
   * A plain store, which on ARM can overtake the call's other stores. So it leaves this thread's name behind, and a
   * different thread that locks next gives those stores time to arrive.
   */
  unlock(): void {
    this.#context.i32[this.#lock] = -this.#context.threadId;
  }

  // The rest need the lock.

  /** Throws if another thread has a buffer of the pool open. */
  requireUnheld(verb: string, subject: Subject): void {
    if (!this.#isHeldElsewhere()) return;
    throw this.#refusal(verb, subject, `has a buffer that another thread is still recording. ${ONE_POOL_PER_THREAD}`);
  }

  /** Makes this the thread that has the pool's open buffers. Throws if the other one is recording right now. */
  takeOver(verb: string, subject: Subject): void {
    if (this.#isHeldElsewhere()) this.#withdrawTokens(verb, subject);
  }

  #withdrawTokens(verb: string, subject: Subject): void {
    const context = this.#context;
    const open: { record: number; cursor: number }[] = [];
    for (let record = this.#get(CommandPoolRecord.firstBuffer); record !== 0; ) {
      if (statusOf(context, record) === Phase.recording) {
        open.push({ record, cursor: fieldOf(context, record, CommandBufferRecord.cursor) });
        Atomics.store(context.i32, (record + CommandBufferRecord.token) >>> 2, 0);
      }
      record = fieldOf(context, record, CommandBufferRecord.next);
    }
    const load = (record: number, offset: number) => Atomics.load(context.u32, (record + offset) >>> 2);
    const isStill = () => open.every(({ record, cursor }) => load(record, CommandBufferRecord.cursor) === cursor);
    if (!this.#stays(SETTLE_MS, isStill)) throw this.#inUse(verb, subject);

    const unfinished = open.filter(({ record, cursor }) => load(record, CommandBufferRecord.writingUpTo) !== cursor);
    if (unfinished.length > 0 && !this.#stays(PATIENCE_MS, isStill)) throw this.#inUse(verb, subject);
    for (const { record } of unfinished) this.close(record, Phase.invalid);
    this.#set(CommandPoolRecord.recordingThread, context.threadId);
  }

  /** Puts a buffer in the recording state, for the encoder that has `token`. */
  open(record: number, token: number): void {
    setField(this.#context, record, CommandBufferRecord.token, token);
    this.#set(CommandPoolRecord.openBuffers, this.#get(CommandPoolRecord.openBuffers) + 1);
    this.#set(CommandPoolRecord.recordingThread, this.#context.threadId);
    this.#context.i32[statusIndex(record)] = Phase.recording;
  }

  /** Takes a buffer out of the recording state. */
  close(record: number, phase: number): void {
    setField(this.#context, record, CommandBufferRecord.token, 0);
    this.#set(CommandPoolRecord.openBuffers, this.#get(CommandPoolRecord.openBuffers) - 1);
    Atomics.store(this.#context.i32, statusIndex(record), phase);
  }

  #isHeldElsewhere(): boolean {
    return (
      this.#get(CommandPoolRecord.openBuffers) !== 0 &&
      this.#get(CommandPoolRecord.recordingThread) !== this.#context.threadId
    );
  }

  /** Spins, because a browser's main thread cannot sleep. A gap in the clock counts as a millisecond at most. */
  #stays(ms: number, condition: () => boolean): boolean {
    const { now } = this.#context;
    for (let waited = 0, last = now(); waited < ms; ) {
      if (!condition()) return false;
      const time = now();
      waited += Math.min(time - last, 1);
      last = time;
    }
    return condition();
  }

  #inUse(verb: string, subject: Subject): ValidationError {
    return this.#refusal(verb, subject, `is being used by another thread at this moment. ${ONE_POOL_PER_THREAD}`);
  }

  #refusal(verb: string, subject: Subject, problem: string): ValidationError {
    const pool = subject === this.#pool ? 'it' : this.#pool.describe();
    return cannot(`${verb} ${subject.describe()}`, `${pool} ${problem}`);
  }

  #get(offset: number): number {
    return fieldOf(this.#context, this.#pool.address, offset);
  }

  #set(offset: number, value: number): void {
    setField(this.#context, this.#pool.address, offset, value);
  }
}
