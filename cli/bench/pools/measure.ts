// Runs the matrix in rounds. Every round visits every group once, in a new order, and the cells of a group take
// turns within the visit (see trial.ts).
import { createDevice } from 'lapilli';
import { Piscina } from 'piscina';
import { FEWEST_ROUNDS } from './estimate.ts';
import type { Group } from './matrix.ts';
import type { TrialRequest } from './pool-trial.worker.ts';
import { seededRandom, shuffled } from './random.ts';
import type { MemoryUse, Timing } from './trial.ts';

export interface Schedule {
  executors: number;
  validation: boolean;
  /** Rounds are added while the next is likely to end within this time, unless `rounds` fixes their number. */
  seconds: number;
  rounds: number | undefined;
  /** The fewest that a cell plays in a round. */
  frames: number;
}

export interface Measurement {
  group: Group;
  /** By recording thread, then by cell. */
  memory: MemoryUse[][];
  /** By round, then by recording thread, then by cell. */
  timings: Timing[][][];
}

/** Beyond this many, margins hardly narrow, and a small matrix need not use up its time. */
const ENOUGH_ROUNDS = 101;
/** The optimising compiler needs time, however small the matrix. */
const SHORTEST_WARM_UP_MS = 1000;

export async function measure(
  groups: readonly Group[],
  schedule: Schedule,
  showProgress: (fraction: number, text: string) => void,
): Promise<Measurement[]> {
  const started = performance.now();
  const elapsedMs = () => performance.now() - started;
  const measurements = groups.map((group): Measurement => ({ group, memory: [], timings: [] }));
  const random = seededRandom(1);
  const device = await createDevice({ threads: schedule.executors, validation: schedule.validation });
  // A pool for each thread count, so that the threads which are measured are the ones that were warmed up.
  const threadPools = new Map<number, Piscina>();
  for (const count of new Set(groups.map((group) => group.threads))) {
    const filename = new URL('./pool-trial.worker.js', import.meta.url).href;
    threadPools.set(count, new Piscina({ filename, minThreads: count, maxThreads: count, workerData: device.share() }));
  }

  function visit<Result>(name: 'time' | 'watch', group: Group): Promise<Result[][]> {
    const arrivals = new Int32Array(new SharedArrayBuffer(4));
    const request: TrialRequest = { group, arrivals, seed: Math.floor(random() * 2 ** 31), frames: schedule.frames };
    const threads = threadPools.get(group.threads)!;
    return Promise.all(Array.from({ length: group.threads }, () => threads.run(request, { name })));
  }

  async function warmUp(): Promise<void> {
    showProgress(0, 'warming up');
    do {
      for (const each of measurements) each.memory = await visit<MemoryUse>('watch', each.group);
    } while (elapsedMs() < SHORTEST_WARM_UP_MS);
  }

  async function runRounds(): Promise<void> {
    const firstMs = elapsedMs();
    let expected = schedule.rounds ?? ENOUGH_ROUNDS;
    for (let round = 0; round < expected; round++) {
      for (const [index, { group, timings }] of shuffled(measurements, random).entries()) {
        showProgress((round + index / groups.length) / expected, `round ${round + 1}: ${group.workload}`);
        timings.push(await visit<Timing>('time', group));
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
