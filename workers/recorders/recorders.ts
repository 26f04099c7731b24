// The caller's side: deals a frame's jobs out in batches, and gathers the secondaries in job order.
import { type CommandBuffer, type Device, ValidationError } from 'lapilli';
import { explainFailure, unpackError } from './errors.ts';
import { FrameSlot } from './frame-slot.ts';
import { type Batch, mapRuns, packBegin, type Reply, type Threads } from './protocol.ts';
import type { Recorders, RecordOptions } from './types.ts';

/** More than one, so that a thread with cheap jobs takes over from the others; few, because each is a message. */
const BATCHES_PER_THREAD = 2;
/** How long running jobs may take to finish before `destroy` stops their threads, which loses what they hold. */
const GRACE_MS = 1000;

const destroyedError = () => new ValidationError('Cannot record: the recorders have been destroyed.');

function throwFirstFailure(outcomes: readonly PromiseSettledResult<Reply>[]): void {
  for (const outcome of outcomes) {
    if (outcome.status === 'rejected') throw explainFailure(outcome.reason);
    if (outcome.value.error) throw unpackError(outcome.value.error);
  }
}

export class RecorderPool<Job, FrameData> implements Recorders<Job, FrameData> {
  readonly #slots: FrameSlot[];
  readonly #runner: Threads;
  readonly #calls = new Set<Promise<unknown>>();
  #nextSlot = 0;
  #epoch = 0;
  #destroyed: Promise<void> | undefined;

  constructor(
    private readonly device: Device,
    readonly threads: number,
    readonly framesInFlight: number,
    startThreads: (onDeath: () => void) => Threads,
  ) {
    this.#slots = Array.from({ length: framesInFlight }, () => new FrameSlot(device));
    this.#runner = startThreads(() => this.#epoch++);
  }

  /** Loads the module on every thread, so that a bad one fails at creation and the first frame is not slow. */
  async start(): Promise<void> {
    const starts = Array.from({ length: Math.max(1, this.threads) }, () => this.#runner.run(null));
    throwFirstFailure(await Promise.allSettled(starts));
  }

  async record(jobs: readonly Job[], options: RecordOptions<Job, FrameData> = {}): Promise<CommandBuffer[]> {
    if (this.#destroyed) throw destroyedError();
    if (!Array.isArray(jobs)) throw new ValidationError('Cannot record: the jobs must be an array.');
    const index = this.#nextSlot;
    const slot = this.#slots[index]!;
    if (slot.recording) {
      throw new ValidationError(
        `Cannot record another frame: ${this.framesInFlight} are being recorded already. ` +
          'Await one of them first, or raise framesInFlight.',
      );
    }
    this.#nextSlot = (index + 1) % this.framesInFlight;
    slot.recording = true;
    const call = this.#recordFrame(index, jobs, options);
    this.#calls.add(call);
    try {
      return await call;
    } finally {
      this.#calls.delete(call);
      slot.recording = false;
    }
  }

  stats(): { reservedBytes: number; usedBytes: number } {
    const total = { reservedBytes: 0, usedBytes: 0 };
    for (const pool of this.#slots.flatMap((slot) => slot.pools)) {
      const { reservedBytes, usedBytes } = pool.stats();
      total.reservedBytes += reservedBytes;
      total.usedBytes += usedBytes;
    }
    return total;
  }

  destroy(): Promise<void> {
    this.#destroyed ??= this.#shutDown();
    return this.#destroyed;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.destroy();
  }

  async #recordFrame(index: number, jobs: readonly Job[], options: RecordOptions<Job, FrameData>) {
    const { frameData, inheritance, ...flags } = options;
    const slot = this.#slots[index]!;
    const inherited = Array.from(jobs, (job) => (typeof inheritance === 'function' ? inheritance(job) : inheritance));
    const begins = mapRuns(inherited, (each) => packBegin(flags, each));
    const size = Math.ceil(jobs.length / Math.max(1, this.threads * BATCHES_PER_THREAD));
    const shares: Pick<Batch, 'firstJob' | 'jobs' | 'begins'>[] = [];
    for (let firstJob = 0; firstJob < jobs.length; firstJob += size) {
      const end = firstJob + size;
      shares.push({ firstJob, jobs: jobs.slice(firstJob, end), begins: begins.slice(firstJob, end) });
    }

    const epoch = this.#epoch;
    await slot.recycle(epoch);
    if (this.#destroyed) throw destroyedError();
    // Every batch settles before any failure is reported: until then, a thread may be using this slot's pools.
    const outcomes = await Promise.allSettled(
      shares.map((share) => this.#runner.run({ ...share, slot: index, epoch, frameData })),
    );
    const replies = outcomes.flatMap((outcome): Reply[] => (outcome.status === 'fulfilled' ? [outcome.value] : []));
    const secondaries = replies.flatMap((reply) => slot.adopt(reply, epoch));
    if (this.#destroyed) throw destroyedError();
    throwFirstFailure(outcomes);
    return secondaries;
  }

  async #shutDown(): Promise<void> {
    const finished = Promise.allSettled(this.#calls);
    await new Promise((resolve) => {
      const timer = setTimeout(resolve, GRACE_MS);
      finished.then(() => resolve(clearTimeout(timer)));
    });
    await this.#runner.stop();
    await finished;
    try {
      for (const slot of this.#slots) await slot.recycle(undefined);
    } catch (error) {
      // The pools of a lost or destroyed device are gone with it.
      if (!this.device.lost) throw error;
    }
  }
}
