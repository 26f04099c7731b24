// Plays a workload frame by frame. Only recycling and recording are timed: submitting and waiting are the same
// for every strategy. Each buffer's last command writes a stamp, which is checked once its frame has run.
import type { Buffer, CommandBuffer, Device, Fence } from 'lapilli';
import type { PoolWorkload, WorkloadFrame, WorkloadRecorder } from 'lapilli/strategies';
import type { Recycler } from './recyclers.ts';

const ONE_TIME = { oneTimeSubmit: true };
const KEPT = { simultaneousUse: true };

/** The buffers that end in one frame, with the stamp that each writes. */
interface Ending {
  buffers: CommandBuffer[];
  stamps: number[];
}

export const framesInFlightOf = (workload: PoolWorkload): number => workload.framesInFlight ?? 3;

/** State, push constants and tiny fills in turn: 4 commands of typical sizes that cost little to execute. */
export function createDefaultRecorder(device: Device): WorkloadRecorder {
  const target = device.createBuffer({ size: 4 });
  const matrix = new Float32Array(16);
  return (commandBuffer, commands) => {
    for (let index = 0; index < commands; index++) {
      const turn = index & 3;
      if (turn === 0) commandBuffer.pushConstants(matrix);
      else if (turn === 1) commandBuffer.setViewport(0, 0, 64 + (index & 63), 64);
      else if (turn === 2) commandBuffer.setScissor(0, 0, 64 + (index & 63), 64);
      else commandBuffer.fillBuffer(target, index, 0, 4);
    }
  };
}

export class FrameLoop {
  totals = { recycleMs: 0, commands: 0, buffers: 0 };
  private frame = 0;
  private nextStamp = 1;
  private readonly endings = new Map<number, Ending>();
  private readonly fences: Fence[];
  private readonly stampBuffer: Buffer;
  private readonly stampWords: Uint32Array;

  /** `totalFrames` is how many frames will be played at most. */
  constructor(
    private readonly device: Device,
    private readonly workload: PoolWorkload,
    readonly recycler: Recycler,
    private readonly record: WorkloadRecorder,
    totalFrames: number,
  ) {
    const { frames } = workload;
    const buffersPerCycle = frames.reduce((sum, frame) => sum + frame.buffers.length, 0);
    const stamps = 1 + buffersPerCycle * Math.ceil(totalFrames / frames.length);
    this.fences = Array.from({ length: framesInFlightOf(workload) }, () => device.createFence({ signaled: true }));
    this.stampBuffer = device.createBuffer({ size: 4 * stamps });
    this.stampWords = new Uint32Array(this.stampBuffer.bytes.buffer, this.stampBuffer.bytes.byteOffset, stamps);
  }

  /** The plan that `play` will follow next. */
  get plan(): WorkloadFrame {
    return this.workload.frames[this.frame % this.workload.frames.length]!;
  }

  /** Plays one frame, and gives the milliseconds that it spent recycling and recording. */
  play(): number {
    const { frame, plan, recycler } = this;
    const fence = this.fences[frame % this.fences.length]!;
    fence.waitSync();
    fence.reset();
    const finished = this.takeFinished(frame - this.fences.length);
    const taken = new Array<CommandBuffer>(plan.buffers.length);

    const start = performance.now();
    if (finished) recycler.recycle(frame - this.fences.length, finished);
    if (plan.trim) this.trim();
    for (let i = 0; i < taken.length; i++) taken[i] = recycler.take(frame + (plan.buffers[i]!.lifetime ?? 1) - 1);
    const recycled = performance.now();
    this.recordAll(plan, taken);
    const end = performance.now();

    this.submit(plan, taken, fence);
    this.totals.recycleMs += recycled - start;
    this.frame++;
    return end - start;
  }

  /** Waits for every frame, and recycles all but the buffers that live on. */
  settle(): void {
    for (const fence of this.fences) fence.waitSync();
    for (let frame = this.frame - this.fences.length; frame < this.frame; frame++) {
      const finished = this.takeFinished(frame);
      if (finished) this.recycler.recycle(frame, finished);
    }
  }

  trim(): void {
    for (const pool of this.recycler.pools) pool.trim();
  }

  /** After `settle`. */
  destroy(): void {
    for (const object of [...this.recycler.pools, ...this.fences, this.stampBuffer]) object.destroy();
  }

  private recordAll(plan: WorkloadFrame, taken: readonly CommandBuffer[]): void {
    for (let index = 0; index < taken.length; index++) {
      const { commands, lifetime = 1 } = plan.buffers[index]!;
      const commandBuffer = taken[index]!;
      const stamp = this.nextStamp + index;
      commandBuffer.begin(lifetime === 1 ? ONE_TIME : KEPT);
      this.record(commandBuffer, this.workload.createRecorder ? commands : commands - 1);
      commandBuffer.fillBuffer(this.stampBuffer, stamp, 4 * stamp, 4);
      commandBuffer.end();
    }
  }

  private submit(plan: WorkloadFrame, taken: readonly CommandBuffer[], fence: Fence): void {
    const older = this.endings.get(this.frame);
    // Their stamps are cleared, so that this last run must write them again.
    for (const stamp of older?.stamps ?? []) this.stampWords[stamp] = 0;
    this.device.queue.submit({ commandBuffers: older ? [...older.buffers, ...taken] : taken }, fence);
    for (const [index, { commands, lifetime = 1 }] of plan.buffers.entries()) {
      const lastFrame = this.frame + lifetime - 1;
      const ending = this.endings.get(lastFrame) ?? { buffers: [], stamps: [] };
      ending.buffers.push(taken[index]!);
      ending.stamps.push(this.nextStamp++);
      this.endings.set(lastFrame, ending);
      this.totals.commands += commands;
      this.totals.buffers++;
    }
  }

  private takeFinished(frame: number): CommandBuffer[] | undefined {
    const ending = this.endings.get(frame);
    this.endings.delete(frame);
    if (ending?.stamps.some((stamp) => this.stampWords[stamp] !== stamp)) {
      throw new Error(`A command buffer of frame ${frame} did not execute what was recorded.`);
    }
    return ending?.buffers;
  }
}
