import { Bench } from 'tinybench';
import { estimate } from '../cli/bench/pools/estimate.ts';
import { withMargin } from '../cli/bench/pools/wording.ts';
import type { Player } from './peers/player.ts';

/** Does some work once, and gives the milliseconds that the part which counts took. */
export type Sample = () => number | Promise<number>;

/** The fewest whose interval can leave out an outlier at each end. */
export const ROUNDS = 9;
/** V8 moves WASM to its optimising tier in the background, after the code has run for a while. */
const WARM_UP = { time: 300, iterations: 3 };

export function elapsed(work: () => void): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

export const executing =
  (player: Player): Sample =>
  () => {
    player.record();
    return elapsed(player.execute);
  };

async function medians(samples: readonly Sample[], length: { time: number; iterations: number }): Promise<number[]> {
  const bench = new Bench({ ...length, warmup: false, throws: true });
  for (const [index, sample] of samples.entries()) {
    bench.add(`${index}`, async () => {
      // The time limit counts the whole call, and the statistics only what the sample says.
      const start = performance.now();
      return { overriddenDuration: await sample(), overriddenIterationCost: performance.now() - start };
    });
  }
  return (await bench.run()).map(({ result }) => {
    if (result.state !== 'completed') throw new Error(`A measurement ended as ${result.state}.`);
    return result.latency.p50;
  });
}

/**
 * Each sample's median in each round. The samples take turns, in alternating order, so that a slow spell of the
 * machine falls on all alike.
 */
export async function runRounds(samples: readonly Sample[], seconds: number): Promise<number[][]> {
  await medians(samples, WARM_UP);
  const length = { time: (seconds * 1000) / ROUNDS, iterations: 1 };
  const rounds: number[][] = [];
  for (let round = 0; round < ROUNDS; round++) {
    rounds.push(round % 2 ? (await medians(samples.toReversed(), length)).reverse() : await medians(samples, length));
  }
  return samples.map((_, index) => rounds.map((round) => round[index]!));
}

export const figure = (byRound: readonly number[], factor = 1): string =>
  withMargin(estimate(byRound.map((value) => value * factor)));

/** Round by round, which cancels what the two had in common. */
export const ratio = (above: readonly number[], below: readonly number[]): string =>
  figure(above.map((value, round) => value / below[round]!));
