// `npm run bench:pools-native`: the three recycling patterns on lapilli, lavapipe and SwiftShader, in one run.
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';
import type { Device } from 'lapilli';
import type { PoolWorkload } from 'lapilli/strategies';
import { FEWEST_ROUNDS, median } from '../../cli/bench/pools/estimate.ts';
import { createDefaultRecorder } from '../../cli/bench/pools/frame-loop.ts';
import { BUILT_IN_STRATEGIES, RECYCLING, type Recycling, USUAL_FRAMES } from '../../cli/bench/pools/matrix.ts';
import { seededRandom, shuffled } from '../../cli/bench/pools/random.ts';
import { type Timing, timeTrials } from '../../cli/bench/pools/trial.ts';
import { WORKLOADS } from '../../cli/bench/pools/workloads.ts';
import { describeEnvironment, readEnvironment } from '../../cli/environment.ts';
import { reportError } from '../../cli/errors.ts';
import { integer, listOf, oneOf } from '../../cli/flags.ts';
import { formatTable } from '../../cli/table.ts';
import { withDevice } from '../mode.ts';
import { buildNative, findDrivers, runForJson } from '../peers/drivers.ts';
import { figure, ratio } from '../rounds.ts';

type Cost = Pick<Timing, 'nsPerCommand' | 'recycleNsPerBuffer'>;
type Costs = Record<Recycling, Cost>;

interface Runner {
  readonly name: string;
  readonly isDriver: boolean;
  run(workload: PoolWorkload, seed: number): Costs;
}

/** Those whose buffers are all alike, which is all that main.cpp can play. */
const UNIFORM_WORKLOADS = ['steady', 'tiny'];
const WARM_UP_ROUNDS = 2;

function createRunners(device: Device): Runner[] {
  const drivers = findDrivers();
  const program = buildNative(fileURLToPath(new URL('main.cpp', import.meta.url)));
  const record = createDefaultRecorder(device);
  const ours = BUILT_IN_STRATEGIES.map((strategy) => ({
    name: strategy,
    isDriver: false,
    run(workload: PoolWorkload, seed: number) {
      const setups = RECYCLING.map((recycling) => ({ device, strategy, recycling, workload, record }));
      const timings = timeTrials(setups, seed, USUAL_FRAMES);
      return Object.fromEntries<Cost>(RECYCLING.map((recycling, index) => [recycling, timings[index]!])) as Costs;
    },
  }));
  const theirs = drivers.map((driver) => ({
    name: driver.name,
    isDriver: true,
    run({ frames }: PoolWorkload) {
      const { buffers } = frames[0]!;
      return runForJson<Costs>(program, [`${buffers.length}`, `${buffers[0]!.commands}`], { driver });
    },
  }));
  return [...ours, ...theirs];
}

function compare(runners: readonly Runner[], workload: PoolWorkload, rounds: number): string {
  const results = runners.map((runner) => ({ ...runner, byRound: [] as Costs[] }));
  const random = seededRandom(1);
  for (let round = -WARM_UP_ROUNDS; round < rounds; round++) {
    for (const { run, byRound } of shuffled(results, random)) {
      const costs = run(workload, round);
      if (round >= 0) byRound.push(costs);
    }
  }
  const columns = (['nsPerCommand', 'recycleNsPerBuffer'] as const).flatMap((key) =>
    RECYCLING.map((recycling) => {
      const all = results.map(({ byRound }) => byRound.map((costs) => costs[recycling][key]));
      const best = (isDriver: boolean) =>
        all.filter((_, index) => runners[index]!.isDriver === isDriver).sort((a, b) => median(a) - median(b))[0]!;
      const unit = recycling !== RECYCLING[0] ? '' : key === 'nsPerCommand' ? 'ns/command:' : 'recycle ns/buffer:';
      return [unit, recycling, ...all.map((values) => figure(values)), ratio(best(true), best(false))];
    }),
  );
  const names = ['', '', ...runners.map((runner) => runner.name), 'faster driver / our best'];
  return formatTable(names.map((name, row) => [name, ...columns.map((column) => column[row]!)]));
}

const { rounds, workload: chosen = UNIFORM_WORKLOADS } = new Command('npm run bench:pools-native --')
  .option('--rounds <count>', 'how often each runner takes its turn', integer(FEWEST_ROUNDS, 1000), 21)
  .option('--workload <list>', UNIFORM_WORKLOADS.join(', '), listOf(oneOf(UNIFORM_WORKLOADS)))
  .parse()
  .opts<{ rounds: number; workload?: string[] }>();

// One executor, as each driver has one thread for its queue.
await withDevice({ threads: 1 }, async (device) => {
  const runners = createRunners(device);
  console.log(
    `${describeEnvironment(readEnvironment())}; ${rounds} rounds. lapilli validates, and the drivers do not.`,
  );
  for (const workload of chosen.map((name) => WORKLOADS[name]!)) {
    console.log(`\n${workload.name}: ${workload.description}\n${compare(runners, workload, rounds)}`);
  }
}).catch(reportError);
