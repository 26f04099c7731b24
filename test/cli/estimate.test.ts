import { expect, test } from 'vitest';
import { commonFactors, estimate, overlap } from '../../cli/bench/pools/estimate.ts';
import { seededRandom, shuffled } from '../../cli/bench/pools/random.ts';
import { judge } from '../../cli/bench/pools/report.ts';
import { verdicts } from '../../cli/bench/pools/wording.ts';

const ranks = (count) => Array.from({ length: count }, (_, index) => index + 1);

// The ranks of the exact binomial interval for a median, at 95% or more.
test.each([
  [6, 1, 6],
  [9, 2, 8],
  [15, 4, 12],
  [20, 6, 15],
  [100, 40, 61],
  [1000, 469, 532],
])('of %i values, the interval runs from rank %i to rank %i', (count, low, high) => {
  expect(estimate(shuffled(ranks(count), seededRandom(count)))).toEqual({ median: (count + 1) / 2, low, high });
});

test('too few rounds give no margin', () => {
  expect(() => estimate(ranks(5))).toThrow('6 rounds');
});

test('with heavy tails, intervals still cover the truth, and equal things are not told apart', () => {
  const random = seededRandom(3);
  const trueMedian = 2;
  const estimates = ranks(2000).map(() => estimate(ranks(12).map(() => 1 / (1 - random()))));
  const covering = estimates.filter(({ low, high }) => low <= trueMedian && trueMedian <= high);
  const toldApart = estimates.filter((each, index) => !overlap(each, estimates.at(index - 1)));
  expect(covering.length / estimates.length).toBeGreaterThan(0.95);
  expect(toldApart.length / estimates.length).toBeLessThan(0.01);
});

function verdictOn(...costs) {
  const results = costs.map(([strategy, low, median, high], index) => {
    return { strategy, recycling: 'free', nsPerCommand: { low, median, high }, memory: { peakBytes: 1024 << index } };
  });
  return verdicts({ results, ...judge(results) });
}

test('a winner is named only when its margin is clear of all others', () => {
  expect(verdictOn(['ring', 12, 13, 14], ['linear', 9, 10, 11])).toEqual([
    'Fastest: linear with free.',
    'Smallest: ring with free (1.00 KiB at peak).',
  ]);
  expect(verdictOn(['ring', 11, 13, 14], ['linear', 9, 10, 11], ['heap', 13, 20, 21])[0]).toBe(
    'Fastest: no difference between linear, ring with free.',
  );
  expect(verdictOn(['ring', 11, 13, 14], ['linear', 9, 10, 11])[0]).toBe('Fastest: no difference between any of them.');
});

/** How often the first of some cells is found faster than the second, on a machine whose speed varies twofold. */
function shareToldApart(trueCosts) {
  const random = seededRandom(5);
  const outcomes = ranks(500).map(() => {
    const speeds = ranks(12).map(() => 1 + random());
    const series = trueCosts.map((cost) => speeds.map((speed) => cost * speed * (1 + 0.04 * random())));
    const factors = commonFactors(series);
    const [first, second] = series.map((values) => estimate(values.map((value, round) => value / factors[round])));
    return !overlap(first, second);
  });
  return outcomes.filter(Boolean).length / outcomes.length;
}

test.each([2, 3, 15])('with common drift taken out of %i cells, a twentieth shows and noise does not', (cells) => {
  const others = ranks(cells - 2);
  expect(shareToldApart([1, 1.05, ...others])).toBeGreaterThan(0.95);
  expect(shareToldApart([1, 1, ...others])).toBeLessThan(0.05);
});

test('a cell that is alone keeps its whole margin', () => {
  expect(commonFactors([ranks(6)])).toEqual([1, 1, 1, 1, 1, 1]);
});
