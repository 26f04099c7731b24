// One thread's share of one cell in one round: fresh pools, a cycle to warm them, and then the measured frames.
import type { CommandPool, CommandPoolOptions, Device } from 'lapilli';
import type { PoolWorkload, WorkloadRecorder } from 'lapilli/strategies';
import { Bench } from 'tinybench';
import { FrameLoop } from './frame-loop.ts';
import type { Recycling } from './matrix.ts';
import { createRecycler } from './recyclers.ts';

/** Enough for a 99th percentile. */
const FEWEST_MEASURED_FRAMES = 100;

export interface TrialSetup {
  device: Device;
  strategy: CommandPoolOptions['strategy'];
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

function start({ device, strategy, recycling, workload, record }: TrialSetup) {
  const cycle = workload.frames.length;
  const measuredFrames = cycle * Math.ceil(FEWEST_MEASURED_FRAMES / cycle);
  const recycler = createRecycler(device, recycling, strategy);
  // Short cycles repeat, so that every frame in flight has been recycled once.
  const warmFrames = cycle * Math.ceil((2 * (workload.framesInFlight ?? 3)) / cycle);
  const loop = new FrameLoop(device, workload, recycler, record, warmFrames + measuredFrames);
  for (let frame = 0; frame < warmFrames; frame++) loop.play();
  return { loop, measuredFrames, pools: recycler.pools };
}

export function timeTrial(setup: TrialSetup): Timing {
  const { loop, measuredFrames } = start(setup);
  const { recycleMs, commands, buffers } = loop;
  const bench = new Bench({ iterations: measuredFrames, time: 0, warmup: false, throws: true });
  const [task] = bench.add('frame', () => ({ overriddenDuration: loop.play() }), { async: false }).runSync();
  loop.settle();
  loop.destroy();
  if (task?.result.state !== 'completed') throw new Error('The frames were not all measured.');
  const { mean, p50, p99, samplesCount } = task.result.latency;
  return {
    nsPerCommand: (mean * samplesCount * 1e6) / (loop.commands - commands),
    recycleNsPerBuffer: ((loop.recycleMs - recycleMs) * 1e6) / (loop.buffers - buffers),
    frameP50Us: p50 * 1e3,
    frameP99Us: p99 * 1e3,
  };
}

const total = (pools: readonly CommandPool[], figure: 'reservedBytes' | 'usedBytes' | 'heapCalls'): number =>
  pools.reduce((sum, pool) => sum + pool.stats()[figure], 0);

/** Memory does not vary from run to run, so one untimed trial tells all. */
export function watchTrial(setup: TrialSetup): MemoryUse {
  const { loop, measuredFrames, pools } = start(setup);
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
