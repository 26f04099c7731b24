// The results, in the shape that `--json` writes. docs/cli.md describes it; a change of meaning needs a new version.
import type { Environment } from '../../environment.ts';
import { commonFactors, type Estimate, estimate, overlap, sum } from './estimate.ts';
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
  /** How much the machine's speed varied between rounds, around 1. Margins are what is left without it. */
  drift: { low: number; high: number };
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
  settings: { rounds: number; frames: number; executors: number; validation: boolean };
  comparisons: Comparison[];
}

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

/** `choices` names the measurement's cells. */
export function summarise(
  { memory, timings }: Measurement,
  choices: readonly Choice[],
): Pick<Comparison, 'results' | 'drift'> {
  // Threads of one round are not independent of each other, so their mean is that round's one value.
  const seriesOf = (name: keyof Timing) =>
    choices.map((_, cell) =>
      timings.map((threads) => sum(threads.map((cells) => cells[cell]![name])) / threads.length),
    );
  const factors = commonFactors(seriesOf('nsPerCommand'));
  const figure = (name: keyof Timing, cell: number) =>
    estimate(seriesOf(name)[cell]!.map((value, round) => value / factors[round]!));
  const results = choices.map((choice, cell) => ({
    ...choice,
    nsPerCommand: figure('nsPerCommand', cell),
    recycleNsPerBuffer: figure('recycleNsPerBuffer', cell),
    frameP50Us: figure('frameP50Us', cell),
    frameP99Us: figure('frameP99Us', cell),
    memory: sumMemory(memory.map((cells) => cells[cell]!)),
  }));
  return { results, drift: { low: Math.min(...factors), high: Math.max(...factors) } };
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
