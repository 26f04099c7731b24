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

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2;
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
