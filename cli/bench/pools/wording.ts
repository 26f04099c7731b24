// The words and cells that the terminal and the page share.
import { describeEnvironment } from '../../environment.ts';
import { formatBytes, formatNumber } from '../../table.ts';
import { type Estimate, relativeMargin } from './estimate.ts';
import { RECYCLING } from './matrix.ts';
import type { Choice, Comparison, Report, Result } from './report.ts';

export const COLUMNS = [
  ...['strategy', 'recycling', ''],
  ...['ns/command', 'recycle ns', 'p50 µs', 'p99 µs', 'peak', 'at rest', 'trimmed', 'heap calls'],
];
export const TEXT_COLUMNS = 3;

export const LEGEND = [
  'ns/command: recording and recycling together, on each thread. recycle ns: reset or free, allocate and trim, per buffer.',
  'p50, p99: that time per frame. Memory: reserved by all pools. heap calls: per frame. Submitting and waiting are not timed.',
  '±: the wider side of a 95% interval for the median of the rounds. =: its interval overlaps that of the lowest median.',
];

export const withMargin = (value: Estimate): string =>
  `${formatNumber(value.median)} ${`±${Math.ceil(relativeMargin(value) * 100)}%`.padStart(4)}`;

const isSame = (a: Choice, b: Choice): boolean => a.strategy === b.strategy && a.recycling === b.recycling;
export const isFastest = ({ fastest }: Comparison, result: Result): boolean => fastest.some((c) => isSame(c, result));

export function cells(comparison: Comparison, result: Result): string[] {
  const { memory } = result;
  const mark = comparison.fastest.length > 1 ? '=' : 'best';
  return [
    result.strategy,
    result.recycling,
    comparison.results.length > 1 && isFastest(comparison, result) ? mark : '',
    ...[result.nsPerCommand, result.recycleNsPerBuffer, result.frameP50Us, result.frameP99Us].map(withMargin),
    ...[memory.peakBytes, memory.restBytes, memory.trimmedBytes].map(formatBytes),
    formatNumber(memory.heapCallsPerFrame),
  ];
}

/** "ring, linear with reset-pool or free; heap with free". */
function listChoices(choices: readonly Choice[]): string {
  const patternsOf = new Map<string, string[]>();
  for (const recycling of RECYCLING) {
    const strategies = choices.filter((choice) => choice.recycling === recycling).map((choice) => choice.strategy);
    const names = strategies.sort().join(', ');
    if (strategies.length > 0) patternsOf.set(names, [...(patternsOf.get(names) ?? []), recycling]);
  }
  const either = (patterns: string[]) =>
    patterns.length === RECYCLING.length ? 'any recycling' : patterns.join(' or ');
  return [...patternsOf].map(([names, patterns]) => `${names} with ${either(patterns)}`).join('; ');
}

export function driftNote({ results, drift }: Comparison): string {
  if (results.length === 1) return '';
  const range = `${drift.low.toFixed(2)} to ${drift.high.toFixed(2)}`;
  return `Whole rounds took ${range} times the usual. Margins leave that out: compare rows, not runs.`;
}

export function verdicts({ results, fastest, smallest }: Comparison): string[] {
  if (results.length === 1) return [];
  const peak = formatBytes(results.find((result) => isSame(result, smallest[0]!))!.memory.peakBytes);
  const tied = fastest.length === results.length ? 'any of them' : listChoices(fastest);
  return [
    fastest.length === 1 ? `Fastest: ${listChoices(fastest)}.` : `Fastest: no difference between ${tied}.`,
    `Smallest: ${smallest.length === results.length ? 'no difference' : listChoices(smallest)} (${peak} at peak).`,
  ];
}

export const heading = ({ workload, threads }: Comparison): string =>
  `${workload}, ${threads} recording ${threads === 1 ? 'thread' : 'threads'}`;

export function method({ environment, settings }: Report): string {
  const { rounds, executors, validation } = settings;
  const checks = validation ? 'validation on' : 'validation off';
  return `${describeEnvironment(environment)}; ${rounds} rounds, ${executors} executor ${executors === 1 ? 'thread' : 'threads'}, ${checks}`;
}
