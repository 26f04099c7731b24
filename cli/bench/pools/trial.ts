// One thread's share of one round: for each cell new pools, a cycle to warm them, and then the measured frames.
import type { CommandPool, CustomStrategy, Device, PoolStrategy } from 'lapilli';
import type { PoolWorkload, WorkloadRecorder } from 'lapilli/strategies';
import { Bench } from 'tinybench';
import { messageOf } from '../../errors.ts';
import { quantile, sum } from './estimate.ts';
import { FrameLoop, framesInFlightOf } from './frame-loop.ts';
import type { Recycling } from './matrix.ts';
import { seededRandom, shuffled } from './random.ts';
import { createRecycler } from './recyclers.ts';

/** About a millisecond: long enough to have the caches, and shorter than most changes in a machine's speed. */
const TURN_FRAMES = 10;

export interface TrialSetup {
  device: Device;
  strategy: PoolStrategy | CustomStrategy;
  recycling: Recycling;
  workload: PoolWorkload;
  record: WorkloadRecorder;
}

export interface Timing {
  /** Recording and recycling together. */
  nsPerCommand: number;
  /** Resetting or freeing, allocating and trimming. */
  recycleNsPerBuffer: number;
  frameP50Us: number;
  frameP99Us: number;
}

export interface MemoryUse {
  peakBytes: number;
  /** With the device idle and every finished buffer recycled. */
  restBytes: number;
  trimmedBytes: number;
  heapCallsPerFrame: number;
  /** After each measured frame. */
  reservedBytes: number[];
  usedBytes: number[];
  /** The measured frames that began with a trim. */
  trimFrames: number[];
}

/** Errors name the cell, since one thread plays many at once. */
function naming<T>({ strategy, recycling, workload }: TrialSetup, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    const cell = `${workload.name} with ${typeof strategy === 'string' ? strategy : strategy.name} and ${recycling}`;
    throw new Error(`Cannot run ${cell}: ${messageOf(cause)}`, { cause });
  }
}

const wholeCycles = ({ frames }: PoolWorkload, count: number): number =>
  frames.length * Math.ceil(count / frames.length);

/** New pools, after enough frames that each has been recycled once. */
export function warmLoop(
  { device, strategy, recycling, workload, record }: TrialSetup,
  laterFrames: number,
): FrameLoop {
  const warmFrames = wholeCycles(workload, 2 * framesInFlightOf(workload));
  const recycler = createRecycler(device, recycling, strategy);
  const loop = new FrameLoop(device, workload, recycler, record, warmFrames + laterFrames);
  for (let frame = 0; frame < warmFrames; frame++) loop.play();
  loop.totals = { recycleMs: 0, commands: 0, buffers: 0 };
  return loop;
}

function playSlice(loop: FrameLoop, frames: number): number[] {
  const bench = new Bench({ iterations: frames, time: 0, warmup: false, throws: true, retainSamples: true });
  const [task] = bench.add('frame', () => ({ overriddenDuration: loop.play() }), { async: false }).runSync();
  if (task?.result.state !== 'completed') throw new Error('The frames were not all measured.');
  return task.result.latency.samples!;
}

function timingOf({ totals }: FrameLoop, frameMs: readonly number[]): Timing {
  return {
    nsPerCommand: (sum(frameMs) * 1e6) / totals.commands,
    recycleNsPerBuffer: (totals.recycleMs * 1e6) / totals.buffers,
    frameP50Us: quantile(frameMs, 0.5) * 1e3,
    frameP99Us: quantile(frameMs, 0.99) * 1e3,
  };
}

/**
 * Times cells of one workload. They take turns of a few frames, in an order that `seed` shuffles, so that all meet
 * the machine in the same moods. `beforeTurn` is where threads wait for each other.
 */
export function timeTrials(
  setups: readonly TrialSetup[],
  seed: number,
  fewestFrames: number,
  beforeTurn = () => {},
): Timing[] {
  const frames = wholeCycles(setups[0]!.workload, fewestFrames);
  const random = seededRandom(seed);
  const trials = shuffled(setups, random).map((setup) => {
    return { setup, loop: naming(setup, () => warmLoop(setup, frames)), frameMs: [] as number[] };
  });
  for (let played = 0; played < frames; played += TURN_FRAMES) {
    for (const { setup, loop, frameMs } of shuffled(trials, random)) {
      beforeTurn();
      frameMs.push(...naming(setup, () => playSlice(loop, Math.min(TURN_FRAMES, frames - played))));
    }
  }
  return setups.map((setup) => {
    const { loop, frameMs } = trials.find((trial) => trial.setup === setup)!;
    naming(setup, () => loop.settle());
    loop.destroy();
    return timingOf(loop, frameMs);
  });
}

const total = (pools: readonly CommandPool[], figure: 'reservedBytes' | 'usedBytes' | 'heapCalls'): number =>
  sum(pools.map((pool) => pool.stats()[figure]));

function watch(setup: TrialSetup, fewestFrames: number): MemoryUse {
  const measuredFrames = wholeCycles(setup.workload, fewestFrames);
  const loop = warmLoop(setup, measuredFrames);
  const { pools } = loop.recycler;
  const timeline = { reservedBytes: [] as number[], usedBytes: [] as number[], trimFrames: [] as number[] };
  const callsBefore = total(pools, 'heapCalls');
  for (let frame = 0; frame < measuredFrames; frame++) {
    if (loop.plan.trim) timeline.trimFrames.push(frame);
    loop.play();
    timeline.reservedBytes.push(total(pools, 'reservedBytes'));
    timeline.usedBytes.push(total(pools, 'usedBytes'));
  }
  const heapCallsPerFrame = (total(pools, 'heapCalls') - callsBefore) / measuredFrames;
  loop.settle();
  const restBytes = total(pools, 'reservedBytes');
  loop.trim();
  const trimmedBytes = total(pools, 'reservedBytes');
  loop.destroy();
  const peakBytes = timeline.reservedBytes.reduce((peak, bytes) => Math.max(peak, bytes));
  return { peakBytes, restBytes, trimmedBytes, heapCallsPerFrame, ...timeline };
}

/** Memory does not vary from run to run, so one untimed trial tells all. */
export const watchTrial = (setup: TrialSetup, fewestFrames: number): MemoryUse =>
  naming(setup, () => watch(setup, fewestFrames));
