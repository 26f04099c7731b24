// The results, in the shape that `--json` writes. docs/cli.md describes it; a change of meaning needs a new version.
import type { Environment } from '../../environment.ts';
import { type Estimate, estimate, overlap } from './estimate.ts';
import type { Recycling } from './matrix.ts';
import type { Measurement } from './measure.ts';
import type { MemoryUse, Timing } from './trial.ts';

export interface Choice {
  strategy: string;
  recycling: Recycling;
}

export interface Result extends Choice, Record<keyof Timing, Estimate> {
  /** Summed over the recording threads. */
  memory: MemoryUse;
}

/** One workload at one number of recording threads. */
export interface Comparison {
  workload: string;
  description: string;
  threads: number;
  results: Result[];
  /** The lowest `nsPerCommand` first, then each whose margin overlaps its. More than one means no difference. */
  fastest: Choice[];
  /** All that share the lowest peak. */
  smallest: Choice[];
}

export interface Report {
  format: 'lapilli-pool-bench';
  version: 1;
  date: string;
  environment: Environment;
  settings: { rounds: number; executors: number; validation: boolean };
  comparisons: Comparison[];
}

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

function sumMemory(threads: readonly MemoryUse[]): MemoryUse {
  const total = (read: (use: MemoryUse) => number) => sum(threads.map(read));
  const { reservedBytes, trimFrames } = threads[0]!;
  return {
    peakBytes: total((use) => use.peakBytes),
    restBytes: total((use) => use.restBytes),
    trimmedBytes: total((use) => use.trimmedBytes),
    heapCallsPerFrame: total((use) => use.heapCallsPerFrame),
    reservedBytes: reservedBytes.map((_, frame) => total((use) => use.reservedBytes[frame]!)),
    usedBytes: reservedBytes.map((_, frame) => total((use) => use.usedBytes[frame]!)),
    trimFrames,
  };
}

/** Threads of one round are not independent of each other, so their mean is that round's one value. */
export function summarise({ cell, memory, timings }: Measurement, strategy: string): Result {
  const figure = (name: keyof Timing) =>
    estimate(timings.map((threads) => sum(threads.map((timing) => timing[name])) / threads.length));
  return {
    strategy,
    recycling: cell.recycling,
    nsPerCommand: figure('nsPerCommand'),
    recycleNsPerBuffer: figure('recycleNsPerBuffer'),
    frameP50Us: figure('frameP50Us'),
    frameP99Us: figure('frameP99Us'),
    memory: sumMemory(memory),
  };
}

export function judge(results: readonly Result[]): Pick<Comparison, 'fastest' | 'smallest'> {
  const choice = ({ strategy, recycling }: Choice): Choice => ({ strategy, recycling });
  const byCost = results.toSorted((a, b) => a.nsPerCommand.median - b.nsPerCommand.median);
  const lowestPeak = Math.min(...results.map((result) => result.memory.peakBytes));
  return {
    fastest: byCost.filter((result) => overlap(result.nsPerCommand, byCost[0]!.nsPerCommand)).map(choice),
    smallest: results.filter((result) => result.memory.peakBytes === lowestPeak).map(choice),
  };
}
