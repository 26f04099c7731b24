// `npm run bench:pools-native`: the three recycling patterns on lapilli, lavapipe and SwiftShader, in one run.
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';
import type { PoolWorkload } from 'lapilli/strategies';
import { FEWEST_ROUNDS, median } from '../../cli/bench/pools/estimate.ts';
import { createDefaultRecorder } from '../../cli/bench/pools/frame-loop.ts';
import { BUILT_IN_STRATEGIES, RECYCLING } from '../../cli/bench/pools/matrix.ts';
import { seededRandom, shuffled } from '../../cli/bench/pools/random.ts';
import { WORKLOADS } from '../../cli/bench/pools/workloads.ts';
import { describeEnvironment, readEnvironment } from '../../cli/environment.ts';
import { reportError } from '../../cli/errors.ts';
import { integer, listOf, oneOf } from '../../cli/flags.ts';
import { formatTable } from '../../cli/table.ts';
import { withDevice } from '../mode.ts';
import { buildNative, findDrivers } from '../peers/drivers.ts';
import { times } from '../peers/kit.ts';
import { figure, ratio } from '../rounds.ts';
import { driverRunner, lapilliRunner, type Runner, type Turn } from './runners.ts';

/** Those whose buffers are all alike, which is all that main.cpp can play. */
const UNIFORM_WORKLOADS = ['steady', 'tiny'];
const WARM_UP_ROUNDS = 2;
const TURNS = 6;
const TURN_FRAMES = 30;

/** A runner with the sum of its turns in each round. */
type Result = Runner & { byRound: Turn[] };

async function takeTurns(runners: readonly Runner[], rounds: number): Promise<Result[]> {
  const results = runners.map((runner) => ({
    ...runner,
    byRound: times(WARM_UP_ROUNDS + rounds, () => ({ recycleMs: 0, totalMs: 0 })),
  }));
  const random = seededRandom(1);
  try {
    for (let turn = 0; turn < (WARM_UP_ROUNDS + rounds) * TURNS; turn++) {
      for (const { play, byRound } of shuffled(results, random)) {
        const { recycleMs, totalMs } = await play(TURN_FRAMES);
        const round = byRound[Math.floor(turn / TURNS)]!;
        round.recycleMs += recycleMs;
        round.totalMs += totalMs;
      }
    }
  } finally {
    for (const runner of runners) runner.close();
  }
  return results.map((result) => ({ ...result, byRound: result.byRound.slice(WARM_UP_ROUNDS) }));
}

/** `patterns` has the same runners for each recycling pattern. `count` is what a frame's time is divided by. */
function table(title: string, patterns: readonly Result[][], key: keyof Turn, count: number): string {
  const columns = patterns.map((results) => {
    const series = results.map(({ byRound }) => byRound.map((round) => round[key]));
    const best = (isDriver: boolean) =>
      series.filter((_, index) => results[index]!.isDriver === isDriver).sort((a, b) => median(a) - median(b))[0]!;
    return [...series.map((ms) => figure(ms, 1e6 / (TURNS * TURN_FRAMES * count))), ratio(best(true), best(false))];
  });
  const names = [...patterns[0]!.map((result) => result.name), 'faster driver / our best'];
  return formatTable([[title, ...RECYCLING], ...names.map((name, row) => [name, ...columns.map((all) => all[row]!)])]);
}

function compare(workload: PoolWorkload, rounds: number): Promise<string> {
  const drivers = findDrivers();
  const program = buildNative(fileURLToPath(new URL('main.cpp', import.meta.url)));
  const buffers = workload.frames[0]!.buffers.length;
  const { commands } = workload.frames[0]!.buffers[0]!;
  const totalFrames = (WARM_UP_ROUNDS + rounds) * TURNS * TURN_FRAMES;
  // One executor, as each driver has one thread for its queue.
  return withDevice({ threads: 1 }, async (device) => {
    const record = createDefaultRecorder(device);
    const runners = RECYCLING.flatMap((recycling) => [
      ...BUILT_IN_STRATEGIES.map((strategy) =>
        lapilliRunner({ device, strategy, recycling, workload, record }, totalFrames),
      ),
      ...drivers.map((driver) => driverRunner(program, driver, [recycling, `${buffers}`, `${commands}`])),
    ]);
    const results = await takeTurns(runners, rounds);
    const patterns = RECYCLING.map(() => results.splice(0, runners.length / RECYCLING.length));
    const all = table('ns per command', patterns, 'totalMs', buffers * commands);
    return `${all}\n\n${table('recycling, ns per buffer', patterns, 'recycleMs', buffers)}`;
  });
}

const { rounds, workload: chosen = UNIFORM_WORKLOADS } = new Command('npm run bench:pools-native --')
  .option('--rounds <count>', `rounds of ${TURNS} turns each`, integer(FEWEST_ROUNDS, 1000), 15)
  .option('--workload <list>', UNIFORM_WORKLOADS.join(', '), listOf(oneOf(UNIFORM_WORKLOADS)))
  .parse()
  .opts<{ rounds: number; workload?: string[] }>();

try {
  console.log(`${describeEnvironment(readEnvironment())}; ${rounds} rounds. lapilli validates; the drivers do not.`);
  for (const workload of chosen.map((name) => WORKLOADS[name]!)) {
    console.log(`\n${workload.name}: ${workload.description}\n${await compare(workload, rounds)}`);
  }
} catch (error) {
  reportError(error);
}
