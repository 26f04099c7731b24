// Runs the matrix in rounds. Every round visits every cell once, in a new order, so that a slow spell of the
// machine or the state that one cell leaves behind falls on all cells alike.
import { createDevice } from 'lapilli';
import { Piscina } from 'piscina';
import { messageOf } from '../../errors.ts';
import { FEWEST_ROUNDS } from './estimate.ts';
import type { Cell } from './matrix.ts';
import type { TrialRequest } from './pool-trial.worker.ts';
import { seededRandom, shuffled } from './random.ts';
import type { MemoryUse, Timing } from './trial.ts';

export interface Schedule {
  executors: number;
  validation: boolean;
  /** Rounds are added while the next is likely to end within this time, unless `rounds` fixes their number. */
  seconds: number;
  rounds: number | undefined;
}

export interface Measurement {
  cell: Cell;
  /** One for each recording thread. */
  memory: MemoryUse[];
  /** By round, then by recording thread. */
  timings: Timing[][];
}

/** Beyond this many, margins hardly narrow, and a small matrix need not use up its time. */
const ENOUGH_ROUNDS = 101;
/** The optimising compiler needs time, however small the matrix. */
const SHORTEST_WARM_UP_MS = 500;

async function runCell<Result>(threads: Piscina, name: 'time' | 'watch', cell: Cell): Promise<Result[]> {
  const request: TrialRequest = { cell, arrivals: new Int32Array(new SharedArrayBuffer(4)) };
  const outcomes = await Promise.allSettled(Array.from({ length: cell.threads }, () => threads.run(request, { name })));
  return outcomes.map((outcome) => {
    if (outcome.status === 'fulfilled') return outcome.value;
    const where = `${cell.workload} with ${cell.strategy} and ${cell.recycling}`;
    throw new Error(`Cannot run ${where}: ${messageOf(outcome.reason)}`, { cause: outcome.reason });
  });
}

/** `groups` are the cells that will be compared with each other. They stay close together in time. */
export async function measure(
  groups: readonly (readonly Cell[])[],
  schedule: Schedule,
  showProgress: (fraction: number, text: string) => void,
): Promise<Measurement[][]> {
  const started = performance.now();
  const device = await createDevice({ threads: schedule.executors, validation: schedule.validation });
  // A pool for each thread count, so that the threads which are measured are the ones that were warmed up.
  const threadPools = new Map<number, Piscina>();
  for (const count of new Set(groups.flat().map((cell) => cell.threads))) {
    const filename = new URL('./pool-trial.worker.js', import.meta.url).href;
    threadPools.set(count, new Piscina({ filename, minThreads: count, maxThreads: count, workerData: device.share() }));
  }
  const run = <Result>(name: 'time' | 'watch', cell: Cell) =>
    runCell<Result>(threadPools.get(cell.threads)!, name, cell);
  const measurements = groups.map((cells) => cells.map((cell): Measurement => ({ cell, memory: [], timings: [] })));
  const random = seededRandom(1);
  const order = () => shuffled(measurements, random).flatMap((group) => shuffled(group, random));
  const elapsedMs = () => performance.now() - started;

  async function warmUp(): Promise<void> {
    showProgress(0, 'warming up');
    for (const each of order()) each.memory = await run<MemoryUse>('watch', each.cell);
    const until = elapsedMs() + SHORTEST_WARM_UP_MS;
    do {
      for (const { cell } of order()) await run('time', cell);
    } while (elapsedMs() < until);
  }

  async function runRounds(): Promise<void> {
    const firstMs = elapsedMs();
    let expected = schedule.rounds ?? ENOUGH_ROUNDS;
    for (let round = 0; round < expected; round++) {
      const visits = order();
      for (const [index, { cell, timings }] of visits.entries()) {
        showProgress((round + index / visits.length) / expected, `round ${round + 1}: ${cell.workload}`);
        timings.push(await run<Timing>('time', cell));
      }
      const roundMs = (elapsedMs() - firstMs) / (round + 1);
      const affordable = round + 1 + Math.floor((schedule.seconds * 1000 - elapsedMs()) / roundMs);
      expected = schedule.rounds ?? Math.min(ENOUGH_ROUNDS, Math.max(FEWEST_ROUNDS, affordable));
    }
  }

  try {
    await warmUp();
    await runRounds();
    return measurements;
  } finally {
    await Promise.all([...threadPools.values()].map((threads) => threads.destroy()));
    await device.destroy();
  }
}
