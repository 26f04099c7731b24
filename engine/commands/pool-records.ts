import type { DeviceContext } from '../device/context.ts';
import { CommandBufferRecord, CommandPoolRecord } from '../layout/command-buffer.ts';
import type { PoolHeap } from './pool-heap.ts';
import { fieldOf, setField } from './record.ts';

/** The records of a pool's command buffers: a list of those in use, and one of spares. All calls need the pool's lock. */
export class PoolRecords {
  readonly #context: DeviceContext;
  readonly #pool: number;
  readonly #heap: PoolHeap;

  constructor(context: DeviceContext, pool: number, heap: PoolHeap) {
    this.#context = context;
    this.#pool = pool;
    this.#heap = heap;
  }

  /** The first record in use, or zero. */
  get first(): number {
    return fieldOf(this.#context, this.#pool, CommandPoolRecord.firstBuffer);
  }

  after(record: number): number {
    return fieldOf(this.#context, record, CommandBufferRecord.next);
  }

  /** A record in the initial state, or zero when memory has run out. */
  add(): number {
    const context = this.#context;
    const record = this.#takeSpare() || this.#create();
    if (record === 0) return 0;
    const { first } = this;
    setField(context, record, CommandBufferRecord.previous, 0);
    setField(context, record, CommandBufferRecord.next, first);
    if (first !== 0) setField(context, first, CommandBufferRecord.previous, record);
    setField(context, this.#pool, CommandPoolRecord.firstBuffer, record);
    return record;
  }

  /** Keeps a record, which must be in the initial state, as a spare. */
  remove(record: number): void {
    const context = this.#context;
    const previous = fieldOf(context, record, CommandBufferRecord.previous);
    const next = this.after(record);
    if (previous === 0) setField(context, this.#pool, CommandPoolRecord.firstBuffer, next);
    else setField(context, previous, CommandBufferRecord.next, next);
    if (next !== 0) setField(context, next, CommandBufferRecord.previous, previous);
    setField(context, record, CommandBufferRecord.next, fieldOf(context, this.#pool, CommandPoolRecord.firstSpare));
    setField(context, this.#pool, CommandPoolRecord.firstSpare, record);
  }

  freeSpares(): void {
    for (let record = this.#takeSpare(); record !== 0; record = this.#takeSpare()) this.#heap.free(record);
  }

  #takeSpare(): number {
    const record = fieldOf(this.#context, this.#pool, CommandPoolRecord.firstSpare);
    if (record !== 0) setField(this.#context, this.#pool, CommandPoolRecord.firstSpare, this.after(record));
    return record;
  }

  #create(): number {
    const record = this.#heap.allocate(CommandBufferRecord.SIZE);
    if (record !== 0) this.#context.u8.fill(0, record, record + CommandBufferRecord.SIZE);
    return record;
  }
}
