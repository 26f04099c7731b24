// `lapilli bench pools`: from flags to a matrix, and from measurements to the table, JSON and page.
import { readEnvironment } from '../../environment.ts';
import { prepareOutput, writeWhole } from '../../files.ts';
import { Progress } from '../../progress.ts';
import { formatTable } from '../../table.ts';
import { BUILT_IN_STRATEGIES, loadStrategy, loadWorkload, RECYCLING, type Recycling } from './matrix.ts';
import { measure, type Schedule } from './measure.ts';
import { type Comparison, judge, type Report, summarise } from './report.ts';
import { COLUMNS, cells, driftNote, heading, LEGEND, method, TEXT_COLUMNS, verdicts } from './wording.ts';
import { WORKLOADS } from './workloads.ts';

/** How many frames a cell plays in a round: enough for a 99th percentile. */
const USUAL_FRAMES = 100;
const QUICK_FRAMES = 25;

export interface PoolFlags {
  strategy?: string[];
  recycling?: Recycling[];
  workload?: string[];
  threads?: number[];
  executors?: number;
  seconds?: number;
  rounds?: number;
  quick?: boolean;
  validation: boolean;
  json?: string;
  html?: string;
}

/** Loads each source, and refuses two with one name: the report could not tell them apart. */
async function loadAll<T extends string | { name: string }>(
  kind: string,
  sources: readonly string[],
  load: (source: string) => Promise<T>,
): Promise<Map<string, { name: string; value: T }>> {
  const loaded = new Map<string, { name: string; value: T }>();
  for (const source of new Set(sources)) {
    const value = await load(source);
    const name = typeof value === 'string' ? value : value.name;
    if ([...loaded.values()].some((other) => other.name === name)) throw new Error(`Two ${kind} are named "${name}".`);
    loaded.set(source, { name, value });
  }
  return loaded;
}

async function measureMatrix(flags: PoolFlags): Promise<Report> {
  const environment = readEnvironment();
  const strategies = await loadAll('strategies', flags.strategy ?? BUILT_IN_STRATEGIES, loadStrategy);
  const workloads = await loadAll('workloads', flags.workload ?? Object.keys(WORKLOADS), loadWorkload);
  const threadCounts = flags.threads ?? [...new Set([1, flags.quick ? 1 : Math.min(4, environment.cores)])];
  const schedule: Schedule = {
    // An executor that shares a core with a recording thread would be counted in that thread's time.
    executors: flags.executors ?? Math.min(2, Math.max(0, environment.cores - Math.max(...threadCounts))),
    validation: flags.validation,
    seconds: flags.seconds ?? (flags.quick ? 8 : 40),
    rounds: flags.rounds,
    frames: flags.quick ? QUICK_FRAMES : USUAL_FRAMES,
  };
  const pairs = (flags.recycling ?? RECYCLING).flatMap((recycling) =>
    [...strategies.keys()].map((strategy) => ({ strategy, recycling })),
  );
  const groups = [...workloads.keys()].flatMap((workload) =>
    threadCounts.map((threads) => ({ workload, threads, cells: pairs })),
  );
  const choices = pairs.map((pair) => ({ ...pair, strategy: strategies.get(pair.strategy)!.name }));

  const progress = new Progress();
  const measured = await measure(groups, schedule, (fraction, text) => progress.update(fraction, text)).finally(() =>
    progress.clear(),
  );
  const comparisons = measured.map((measurement): Comparison => {
    const { workload, threads } = measurement.group;
    const { name, description = '' } = workloads.get(workload)!.value;
    const summary = summarise(measurement, choices);
    return { workload: name, description, threads, ...summary, ...judge(summary.results) };
  });
  const { frames, executors, validation } = schedule;
  const settings = { rounds: measured[0]!.timings.length, frames, executors, validation };
  return {
    format: 'lapilli-pool-bench',
    version: 1,
    date: new Date().toISOString(),
    environment,
    settings,
    comparisons,
  };
}

function formatComparison(comparison: Comparison): string {
  const title = [heading(comparison), comparison.description].filter(Boolean).join(': ');
  const rows = comparison.results.map((result) => cells(comparison, result));
  return [title, formatTable([COLUMNS, ...rows], TEXT_COLUMNS), ...verdicts(comparison), driftNote(comparison)]
    .filter(Boolean)
    .join('\n');
}

export async function benchPools(flags: PoolFlags): Promise<void> {
  for (const file of [flags.json, flags.html]) if (file !== undefined) await prepareOutput(file);
  const report = await measureMatrix(flags);
  console.log([method(report), ...report.comparisons.map(formatComparison), LEGEND.join('\n')].join('\n\n'));
  if (flags.json !== undefined) await writeWhole(flags.json, `${JSON.stringify(report)}\n`);
  if (flags.html !== undefined) await writeWhole(flags.html, (await import('./page.ts')).renderPage(report));
}
