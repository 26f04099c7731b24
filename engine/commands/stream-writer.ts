// Appends commands to a buffer's chain of blocks. A command costs one capacity check and no atomics.
//
// V8 reloads a typed array's address after every call and every branch that it took, and those loads wait for
// earlier stores. So the helpers here are small enough to be inlined, with all that is rare in methods of its own.
//
// Whatever another thread would need to go on with the recording is in the buffer's record. The writer may touch
// that record only while its token is there (see pool-guard.ts): otherwise the memory may be anybody's.
import { cannot } from '../device/checks.ts';
import type { DeviceContext } from '../device/context.ts';
import type { ValidationError } from '../device/errors.ts';
import type { ObjectEntry } from '../device/objects.ts';
import { Block } from '../layout/arena.ts';
import { CommandBufferRecord } from '../layout/command-buffer.ts';
import { OPCODE_BITS, Opcode, Unary } from '../layout/stream.ts';
import type { CommandPoolObject } from './pool.ts';
import { ONE_POOL_PER_THREAD } from './pool-guard.ts';
import { describeLabelled, ownLabel } from './record.ts';

declare module '../device/kernels.ts' {
  interface Kernels {
    clearRecordFrom(record: number, offset: number): void;
  }
}

export const headerOf = (opcode: number, bytes: number): number => opcode | (bytes << OPCODE_BITS);

/** Every block keeps room for the jump to the next one, or for the end. */
const TAIL_BYTES = Unary.SIZE;

export class StreamWriter {
  declare readonly context: DeviceContext;
  declare readonly entry: ObjectEntry;
  readonly pool: CommandPoolObject;
  readonly label: string;
  // Fields that commands touch are plain, and never hold undefined: V8 then loads them with no check of their type.
  /** The whole of the device's memory. */
  declare readonly words: Int32Array;
  declare readonly floats: Float32Array;

  // Positions are indices into `words`, which stay small integers in every JavaScript engine.
  /** While it does not record, these compare the zero page with a token that is not zero. */
  protected tokenIndex = 0;
  protected token = 1;
  readonly record: number = 0;
  private cursor = 0;
  private reserved = 0;
  private limit = 0;

  constructor(entry: ObjectEntry, pool: CommandPoolObject) {
    const { context, address } = entry;
    this.context = context;
    this.entry = entry;
    this.pool = pool;
    this.label = ownLabel(context, address) || pool.label;
    this.words = context.i32;
    this.floats = context.f32;
    this.record = address >>> 2;
  }

  describe(): string {
    return describeLabelled(this.label, this.entry.slot);
  }

  /** The error for a call on the buffer itself, such as 'begin'. */
  refusal(verb: string, problem: string, vuid?: string): ValidationError {
    return cannot(`${verb} ${this.describe()}`, problem, vuid);
  }

  /** A field of the buffer's record, as a signed integer. */
  get(offset: number): number {
    return this.words[this.record + (offset >> 2)]!;
  }

  set(offset: number, value: number): void {
    this.words[this.record + (offset >> 2)] = value;
  }

  /** Adds `bits` to a field of the record. */
  include(offset: number, bits: number): void {
    this.set(offset, this.get(offset) | bits);
  }

  /** Clears the record from the field at `offset` to its end. */
  clearFrom(offset: number): void {
    this.context.kernels.clearRecordFrom(this.entry.address, offset);
  }

  /** Writes a word of a command. */
  put(address: number, value: number): void {
    this.words[address >>> 2] = value;
  }

  fits(count: number): boolean {
    return this.cursor + count <= this.limit;
  }

  /** Sees to it that `count` words fit. Gives false once memory has run out, which `end` reports. */
  makeRoom(count: number): boolean {
    return this.fits(count) || this.grow(count);
  }

  /** The index of the next `count` words, which must fit. Fill them in, and then commit. */
  claim(count: number): number {
    const { words, cursor } = this;
    // In this order: a thread that takes over withdraws the token, and then looks for a command being written.
    words[this.record + (CommandBufferRecord.writingUpTo >> 2)] = cursor + count;
    if (words[this.tokenIndex] !== this.token) this.yieldToOtherThread();
    this.reserved = cursor + count;
    return cursor;
  }

  /** Makes room for a command, writes its header and gives its address; zero once memory has run out. */
  reserve(opcode: number, bytes: number): number {
    if (!this.makeRoom(bytes >> 2)) return 0;
    const at = this.claim(bytes >> 2);
    this.words[at] = headerOf(opcode, bytes);
    return (at << 2) >>> 0;
  }

  commit(): void {
    this.cursor = this.reserved;
    this.words[this.record + (CommandBufferRecord.cursor >> 2)] = this.reserved;
  }

  /** Records a command that has one argument or none. */
  emit(opcode: number, value = 0): void {
    const at = this.reserve(opcode, Unary.SIZE);
    if (at === 0) return;
    this.put(at + Unary.value, value);
    this.commit();
  }

  /** For a command that needed other memory than the stream's, and did not get it. */
  noteOutOfMemory(): void {
    this.set(CommandBufferRecord.outOfMemory, 1);
    this.limit = 0;
  }

  // The rest need the pool's lock.

  /** Picks the recording up where the record says that it stands. */
  attach(token: number): void {
    const lastBlock = this.get(CommandBufferRecord.lastBlock) >>> 0;
    const hasRoom = lastBlock !== 0 && this.get(CommandBufferRecord.outOfMemory) === 0;
    this.token = token;
    this.tokenIndex = this.record + (CommandBufferRecord.token >> 2);
    this.cursor = this.get(CommandBufferRecord.cursor);
    this.limit = hasRoom ? (this.pool.arena.limit(lastBlock) - TAIL_BYTES) >>> 2 : 0;
  }

  detach(): void {
    this.tokenIndex = 0;
    this.limit = 0;
  }

  /** Starts or extends the chain. */
  addBlock(commandBytes: number): void {
    const lastBlock = this.get(CommandBufferRecord.lastBlock) >>> 0;
    const jump = this.cursor * 4;
    const block = this.pool.arena.extend(lastBlock, jump + TAIL_BYTES, commandBytes + TAIL_BYTES);
    if (block === 0) {
      this.noteOutOfMemory();
      return;
    }
    const start = block + Block.SIZE;
    if (lastBlock === 0) this.set(CommandBufferRecord.firstBlock, block);
    else this.writeTail(Opcode.jump, start);
    this.set(CommandBufferRecord.lastBlock, block);
    this.set(CommandBufferRecord.cursor, start >>> 2);
    this.set(CommandBufferRecord.writingUpTo, start >>> 2);
    this.attach(this.token);
  }

  /** Ends the stream, which must not have run out of memory. */
  finish(): void {
    this.writeTail(Opcode.end, 0);
    this.pool.arena.finish(this.get(CommandBufferRecord.lastBlock) >>> 0, this.cursor * 4 + TAIL_BYTES);
  }

  /** Whether this writer may touch the record. */
  get hasToken(): boolean {
    return this.words[this.tokenIndex] === this.token;
  }

  /** With the pool's lock held, a token that is still here stays. */
  requireToken(): void {
    if (!this.hasToken) throw this.takenOver();
  }

  private writeTail(opcode: number, value: number): void {
    const at = this.cursor * 4;
    this.put(at + Unary.header, headerOf(opcode, TAIL_BYTES));
    this.put(at + Unary.value, value);
  }

  private grow(count: number): boolean {
    if (this.get(CommandBufferRecord.outOfMemory) !== 0) return false;
    this.pool.enter('record into', this, 'begin');
    try {
      this.requireToken();
      this.addBlock(count * 4);
    } finally {
      this.pool.leave();
    }
    return this.fits(count);
  }

  private yieldToOtherThread(): never {
    this.set(CommandBufferRecord.writingUpTo, this.get(CommandBufferRecord.cursor));
    throw this.takenOver();
  }

  private takenOver(): ValidationError {
    return this.refusal('record into', `another thread is using its pool. ${ONE_POOL_PER_THREAD}`);
  }
}
