// Turns a call to `submit` into steps in the queue's ring. Each step takes effect on its object as it is written,
// and is undone if a later one is refused. Nothing here allocates in JavaScript.
import type { Fence, SemaphoreSubmit, SubmitBatch } from '../api/sync.ts';
import { PendingMarks } from '../commands/submission.ts';
import { cannot, checkBigInt, checkNumber, checkOptions } from '../device/checks.ts';
import type { DeviceContext } from '../device/context.ts';
import { expectObject } from '../device/object-base.ts';
import type { ObjectEntry } from '../device/objects.ts';
import { ObjectKind } from '../layout/objects.ts';
import { Refusal, Step, StepKind, Submission } from '../layout/queue.ts';
import { TraceKind } from '../layout/trace.ts';
import { checkDeviceIndex, checkStages, countSteps, timelineValue } from './batch-rules.ts';
import { MAX_KEY, mutexOf } from './keyed-mutex.ts';
import { familyOf, queueName, traceQueueId } from './numbering.ts';
import { refusalError } from './refusals.ts';
import { throwIfLost } from './waiting.ts';

/** Keeps a submission's size in 32 bits. */
const MAX_STEPS = 1 << 24;

export class SubmissionWriter {
  readonly #context: DeviceContext;
  readonly #queue: number;
  readonly #action: string;
  readonly #marks: PendingMarks;
  /** The next step to write, and the end of the room for steps. */
  #step = 0;
  #end = 0;

  constructor(context: DeviceContext, queue: number) {
    this.#context = context;
    this.#queue = queue;
    this.#action = `submit to ${queueName(queue)}`;
    this.#marks = new PendingMarks(context, queue);
  }

  submit(batches: SubmitBatch | readonly SubmitBatch[], fence: Fence | undefined): void {
    const context = this.#context;
    const { kernels, tracer } = context;
    const start = tracer?.now();
    throwIfLost(context);
    const submission = this.#take(batches);
    let bufferCount = 0;
    try {
      if (!isList(batches)) bufferCount = this.#writeBatch(batches);
      else for (let index = 0; index < batches.length; index++) bufferCount += this.#writeBatch(batches[index]!);
      if (fence !== undefined && fence !== null) {
        this.#writeStep(StepKind['signal-fence'], expectObject(context, fence, ObjectKind.fence, this.#action).entry);
      }
    } catch (error) {
      this.#undo(submission);
      throw error;
    }
    context.u32[(submission + Submission.stepCount) >>> 2] = (this.#step - submission - Submission.steps) / Step.SIZE;
    this.#marks.keep();
    kernels.publishSubmission(this.#queue, submission);
    tracer?.span(TraceKind.submit, start!, '', traceQueueId(this.#queue), bufferCount);
  }

  #take(batches: SubmitBatch | readonly SubmitBatch[]): number {
    const context = this.#context;
    let steps = 1;
    if (!isList(batches)) steps += countSteps(context, batches, this.#action);
    else
      for (let index = 0; index < batches.length; index++) steps += countSteps(context, batches[index]!, this.#action);
    const submission = steps > MAX_STEPS ? 0 : context.kernels.takeSubmission(this.#queue, steps) >>> 0;
    if (submission === 0) throw context.heap.outOfMemory(Submission.SIZE + steps * Step.SIZE, 'a submission');
    this.#step = submission + Submission.steps;
    this.#end = this.#step + steps * Step.SIZE;
    return submission;
  }

  /** Gives the number of command buffers. */
  #writeBatch(batch: SubmitBatch): number {
    const { wait, acquire, commandBuffers, release, signal } = batch;
    if (wait) for (let index = 0; index < wait.length; index++) this.#writeSemaphore(wait[index]!, 'wait');
    if (acquire) for (const use of acquire) this.#writeMutex(StepKind['acquire-mutex'], use);
    if (commandBuffers?.length) this.#writeCommandBuffers(batch, commandBuffers);
    if (release) for (const use of release) this.#writeMutex(StepKind['release-mutex'], use);
    if (signal) for (let index = 0; index < signal.length; index++) this.#writeSemaphore(signal[index]!, 'signal');
    return commandBuffers?.length ?? 0;
  }

  #writeCommandBuffers(batch: SubmitBatch, buffers: NonNullable<SubmitBatch['commandBuffers']>): void {
    const context = this.#context;
    const { u32 } = context;
    const count = buffers.length;
    for (let index = 0; index < count; index++) {
      const step = this.#open(StepKind.execute);
      u32[(step + Step.operand) >>> 2] = (batch.deviceMasks?.[index] ?? 1) & context.allDevicesMask;
      u32[(step + Step.target) >>> 2] = this.#marks.add(buffers[index]!, batch.protected);
      this.#step += Step.SIZE;
    }
    u32[(this.#open(StepKind.retire) + Step.operand) >>> 2] = count;
    this.#step += Step.SIZE;
  }

  #writeSemaphore(use: SemaphoreSubmit, role: 'wait' | 'signal'): void {
    const context = this.#context;
    const action = this.#action;
    const { semaphore, stages, deviceIndex } = checkOptions(use, action, 'each wait and signal');
    const isTimeline = semaphore?.type === 'timeline';
    const kind = isTimeline ? ObjectKind['timeline-semaphore'] : ObjectKind.semaphore;
    const { entry } = expectObject(context, semaphore, kind, action);
    if (stages !== undefined && context.validation) checkStages(stages, familyOf(this.#queue), role, action);
    if (deviceIndex !== undefined) checkDeviceIndex(context, deviceIndex, action);
    if (isTimeline) {
      const value = timelineValue(use, role, action);
      this.#writeStep(role === 'wait' ? StepKind['wait-timeline'] : StepKind['signal-timeline'], entry, value);
    } else {
      this.#writeStep(role === 'wait' ? StepKind['wait-binary'] : StepKind['signal-binary'], entry);
    }
  }

  #writeMutex(kind: number, use: { resource: unknown; key: bigint; timeoutMs?: number }): void {
    const action = this.#action;
    const { resource, key, timeoutMs = Infinity } = checkOptions(use, action, 'each acquire and release');
    const mutex = mutexOf(this.#context, resource, action);
    checkBigInt(key, MAX_KEY, action, 'a key');
    this.#context.f32[(this.#open(kind) + Step.timeoutMs) >>> 2] = checkNumber(
      timeoutMs,
      0,
      Infinity,
      action,
      'timeoutMs',
    );
    this.#writeStep(kind, mutex, key);
  }

  #writeStep(kind: number, entry: ObjectEntry, value?: bigint): void {
    const { u32, u64, kernels } = this.#context;
    const step = this.#open(kind);
    u32[(step + Step.slot) >>> 2] = entry.slot;
    u32[(step + Step.generation) >>> 2] = entry.generation;
    u32[(step + Step.target) >>> 2] = entry.address;
    if (value !== undefined) u64[(step + Step.value) >>> 3] = value;
    const refusal = kernels.prepareStep(step, this.#queue);
    if (refusal !== Refusal.none) throw refusalError(refusal, entry, this.#queue);
    this.#step += Step.SIZE;
  }

  /** Gives the next step's address. It counts as written only once the cursor moves past it. */
  #open(kind: number): number {
    if (this.#step === this.#end) throw cannot(this.#action, 'a batch grew while it was being read.');
    this.#context.u32[(this.#step + Step.kind) >>> 2] = kind;
    return this.#step;
  }

  #undo(submission: number): void {
    const { u32, kernels } = this.#context;
    this.#marks.rollBack();
    for (let step = this.#step - Step.SIZE; step >= submission + Submission.steps; step -= Step.SIZE) {
      const kind = u32[(step + Step.kind) >>> 2];
      if (kind !== StepKind.execute && kind !== StepKind.retire) kernels.undoStep(step, this.#queue);
    }
    kernels.releaseSubmission(submission);
  }
}

function isList(batches: SubmitBatch | readonly SubmitBatch[]): batches is readonly SubmitBatch[] {
  return Array.isArray(batches);
}
