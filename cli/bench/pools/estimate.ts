// Frames that follow each other share caches, clock speed and neighbours, so they are not independent samples.
// Rounds are: each gives one value, and margins come from the spread between rounds.

/** A median with a confidence interval of at least 95%. */
export interface Estimate {
  median: number;
  low: number;
  high: number;
}

/** With fewer, even the whole range misses the true median more than one time in twenty. */
export const FEWEST_ROUNDS = 6;
const TAIL_PROBABILITY = 0.025;

/** How many values can be left out at each end. The number below the true median is binomial(count, 1/2). */
function droppable(count: number): number {
  let logTerm = -count * Math.LN2;
  let tail = Math.exp(logTerm);
  for (let dropped = 0; ; dropped++) {
    logTerm += Math.log((count - dropped) / (dropped + 1));
    tail += Math.exp(logTerm);
    if (tail > TAIL_PROBABILITY) return dropped;
  }
}

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** Interpolated between the two nearest values. */
export function quantile(values: readonly number[], fraction: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  const position = (sorted.length - 1) * fraction;
  const below = sorted[Math.floor(position)]!;
  return below + (sorted[Math.ceil(position)]! - below) * (position % 1);
}

export const median = (values: readonly number[]): number => quantile(values, 0.5);

/** Of the middle half, so that one cell's bad round is not taken for the machine's. */
function trimmedGeometricMean(values: readonly number[]): number {
  const cut = values.length >> 2;
  const kept = values.toSorted((a, b) => a - b).slice(cut, values.length - cut);
  return Math.exp(sum(kept.map(Math.log)) / kept.length);
}

/**
 * `series` has each cell's value in each round. The cells of a round ran in turns, so a change in the machine's speed
 * hit them alike, and says nothing about which is faster. This gives that common factor for each round, around 1.
 * With it divided out of two cells, comparing their intervals amounts to a sign test on their ratio.
 */
export function commonFactors(series: readonly (readonly number[])[]): number[] {
  const typical = series.map(median);
  const factors = series[0]!.map((_, round) => {
    const factor = trimmedGeometricMean(series.map((values, cell) => values[round]! / typical[cell]!));
    // A cell that is alone has nothing in common with another, and a time of zero has no ratio.
    return series.length > 1 && factor > 0 && Number.isFinite(factor) ? factor : 1;
  });
  const middle = median(factors);
  return factors.map((factor) => factor / middle);
}

/** The interval is a pair of order statistics, so it assumes nothing about the distribution and outliers cannot drag it. */
export function estimate(values: readonly number[]): Estimate {
  if (values.length < FEWEST_ROUNDS) throw new RangeError(`A margin needs ${FEWEST_ROUNDS} rounds or more.`);
  const sorted = values.toSorted((a, b) => a - b);
  const dropped = droppable(sorted.length);
  return { median: median(sorted), low: sorted[dropped]!, high: sorted[sorted.length - 1 - dropped]! };
}

export const overlap = (a: Estimate, b: Estimate): boolean => a.low <= b.high && b.low <= a.high;

/** The wider side of the interval, as a fraction of the median. */
export const relativeMargin = ({ median, low, high }: Estimate): number =>
  median === 0 ? 0 : Math.max(median - low, high - median) / median;
