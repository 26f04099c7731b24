// What a submission does to its command buffers: it checks them, makes them pending and pins all that they use.
// Every change is journalled, so a submission that fails later can undo it. wasm/executor/retire.ts undoes it for
// one that has run.
import type { CommandBuffer } from '../api/commands.ts';
import { cannot } from '../device/checks.ts';
import type { DeviceContext } from '../device/context.ts';
import type { ValidationError } from '../device/errors.ts';
import { expectObject } from '../device/object-base.ts';
import type { ObjectEntry } from '../device/objects.ts';
import {
  CommandBufferRecord,
  ONE_EVENT_USE,
  ONE_EXECUTION,
  PHASE_MASK,
  Phase,
  PROTECTED,
  SECONDARY,
  SIMULTANEOUS_USE,
} from '../layout/command-buffer.ts';
import { ObjectKind } from '../layout/objects.ts';
import { Opcode, Use } from '../layout/stream.ts';
import { Event } from '../layout/sync.ts';
import { familyOf, queueName } from '../queue/numbering.ts';
import {
  explainState,
  firstBrokenUse,
  isSameRecording,
  opcodeOf,
  peekStatus,
  statusIndex,
  statusOf,
} from './lifecycle.ts';
import { explainOwnership, nextOwnership } from './ownership.ts';
import { describeRecord, fieldOf, hasFlag, setField } from './record.ts';

const RULE = 'VUID-vkQueueSubmit-pCommandBuffers';
const NOT_EXECUTABLE = `${RULE}-00070`;
/** In the journal, in place of an index: the amount is a slot that was pinned. */
const PINNED = 0;

/** One thread's submissions to one queue. */
export class PendingMarks {
  readonly #context: DeviceContext;
  readonly #queue: number;
  readonly #family: number;
  readonly #action: string;
  /** Pairs of a word's index and the amount that was added to it. */
  readonly #journal: number[] = [];
  #journalled = 0;

  constructor(context: DeviceContext, queue: number) {
    this.#context = context;
    this.#queue = queue;
    this.#family = familyOf(queue);
    this.#action = `submit to ${queueName(queue)}`;
  }

  /** Gives the primary's record. `keep` or `rollBack` must follow, and `rollBack` if this throws. */
  add(buffer: CommandBuffer, isProtected: boolean | undefined): number {
    const context = this.#context;
    const { entry } = expectObject(context, buffer, ObjectKind['command-buffer'], this.#action, NOT_EXECUTABLE);
    const record = entry.address;
    if (hasFlag(context, record, SECONDARY)) {
      const problem = 'is a secondary. Execute it from a primary.';
      throw this.#refusal(record, problem, 'VUID-VkSubmitInfo-pCommandBuffers-00075');
    }
    if (context.validation) this.#checkPool(record, isProtected);
    if (!this.#markPending(record, entry.slot, entry.generation) || !this.#pinUses(record)) throw this.#unfit(entry);
    return record;
  }

  keep(): void {
    this.#journalled = 0;
  }

  rollBack(): void {
    const { i32, kernels } = this.#context;
    while (this.#journalled > 0) {
      const amount = this.#journal[--this.#journalled]!;
      const index = this.#journal[--this.#journalled]!;
      if (index === PINNED) kernels.unpinObject(amount);
      else Atomics.sub(i32, index, amount);
    }
  }

  #note(index: number, amount: number): void {
    this.#journal[this.#journalled++] = index;
    this.#journal[this.#journalled++] = amount;
  }

  /** Replaces a word if it still holds `seen`. */
  #change(index: number, seen: number, next: number): boolean {
    if (Atomics.compareExchange(this.#context.i32, index, seen, next) !== seen) return false;
    this.#note(index, next - seen);
    return true;
  }

  #checkPool(record: number, isProtected: boolean | undefined): void {
    const family = fieldOf(this.#context, record, CommandBufferRecord.queueFamily);
    if (family !== this.#family) {
      throw this.#refusal(record, `is for queue family ${family}. Submit it to one of those queues.`, `${RULE}-00074`);
    }
    if (hasFlag(this.#context, record, PROTECTED) === Boolean(isProtected)) return;
    const rule = isProtected
      ? 'protectedSubmit-01817'
      : isProtected === undefined
        ? 'pNext-01819'
        : 'protectedSubmit-01818';
    const problem = isProtected
      ? 'is not protected, but its batch is. Put it in a batch of its own.'
      : 'is protected, but its batch is not. Give the batch protected: true.';
    throw this.#refusal(record, problem, `VUID-VkProtectedSubmitInfo-${rule}`);
  }

  /** Gives false unless the buffer is executable or pending. */
  #markPending(record: number, slot: number, generation: number): boolean {
    const context = this.#context;
    // The pin keeps the record from being freed until it is pending, which does the same.
    if (!context.kernels.pinObject(slot, generation)) return false;
    try {
      for (let status = peekStatus(context, record); ; status = statusOf(context, record)) {
        if ((status & PHASE_MASK) !== Phase.executable) return false;
        if (status >= ONE_EXECUTION && context.validation && !hasFlag(context, record, SIMULTANEOUS_USE)) {
          throw this.#alreadyPending(record);
        }
        if (this.#change(statusIndex(record), status, status + ONE_EXECUTION)) break;
      }
      setField(context, record, CommandBufferRecord.queue, this.#queue);
      return true;
    } finally {
      context.kernels.unpinObject(slot);
    }
  }

  /** Gives false if something that the pending buffer uses has gone or changed. */
  #pinUses(record: number): boolean {
    const context = this.#context;
    for (let use = fieldOf(context, record, CommandBufferRecord.firstUse); use; use = fieldOf(context, use, Use.next)) {
      const opcode = opcodeOf(context, use);
      const slot = fieldOf(context, use, Use.slot);
      const generation = fieldOf(context, use, Use.generation);
      if (opcode === Opcode.execute) {
        const secondary = fieldOf(context, use, Use.target);
        // Before, so that a buffer recorded anew is not blamed for being pending; after, because then it stays so.
        const isMarked = isSameRecording(context, use) && this.#markPending(secondary, slot, generation);
        if (!(isMarked && isSameRecording(context, use) && this.#pinUses(secondary))) return false;
        continue;
      }
      if (!context.kernels.pinObject(slot, generation)) return false;
      this.#note(PINNED, slot);
      if (opcode === Opcode.useEvent) this.#claimEvent(record, use);
      else if (opcode === Opcode.ownership) this.#followOwnership(record, use);
    }
    return true;
  }

  #claimEvent(record: number, use: number): void {
    const context = this.#context;
    const index = (fieldOf(context, use, Use.target) + Event.queueUse) >>> 2;
    for (;;) {
      const seen = Atomics.load(context.i32, index);
      const queue = seen % ONE_EVENT_USE;
      if (seen >= ONE_EVENT_USE && queue !== this.#queue && context.validation) {
        const event = context.objects.describe(fieldOf(context, use, Use.slot));
        const problem = `uses ${event}, as does work that is pending on ${queueName(queue)}.`;
        throw this.#refusal(record, `${problem} Between queues, use a semaphore.`, `${RULE}-00065`);
      }
      if (this.#change(index, seen, seen - queue + this.#queue + ONE_EVENT_USE)) return;
    }
  }

  #followOwnership(record: number, use: number): void {
    const context = this.#context;
    const index = fieldOf(context, use, Use.target) >>> 2;
    for (;;) {
      const seen = Atomics.load(context.i32, index);
      const next = nextOwnership(context, use, this.#family, seen);
      if (next === undefined) throw this.#refusal(record, ...explainOwnership(context, use, seen));
      if (next === seen || this.#change(index, seen, next)) return;
    }
  }

  #alreadyPending(record: number): ValidationError {
    const queue = queueName(fieldOf(this.#context, record, CommandBufferRecord.queue));
    const problem = `is already pending on ${queue}. Wait for its fence first, or begin it with simultaneousUse.`;
    return this.#refusal(record, problem, `${RULE}-${hasFlag(this.#context, record, SECONDARY) ? '00073' : '00071'}`);
  }

  #unfit(primary: ObjectEntry): ValidationError {
    const context = this.#context;
    // Its true state shows only once it is no longer marked.
    this.rollBack();
    const record = primary.address;
    const use = statusOf(context, record) === Phase.executable ? firstBrokenUse(context, record) : 0;
    const isSecondaryUnfit =
      use !== 0 &&
      opcodeOf(context, use) === Opcode.execute &&
      context.objects.isAlive(fieldOf(context, use, Use.slot), fieldOf(context, use, Use.generation)) &&
      (statusOf(context, fieldOf(context, use, Use.target)) & PHASE_MASK) !== Phase.executable;
    return this.#refusal(record, explainState(primary), `${RULE}-${isSecondaryUnfit ? '00072' : '00070'}`);
  }

  #refusal(record: number, problem: string, vuid?: string): ValidationError {
    return cannot(this.#action, `${describeRecord(this.#context, record)} ${problem}`, vuid);
  }
}
