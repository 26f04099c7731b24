import type { Command } from 'commander';
import { decimal, executorCount, integer, listOf, MOST_THREADS, oneOf } from '../flags.ts';
import { FEWEST_ROUNDS } from './pools/estimate.ts';
import { BUILT_IN_STRATEGIES, nameOrModule, RECYCLING } from './pools/matrix.ts';
import type { PoolFlags } from './pools/run.ts';
import { WORKLOADS } from './pools/workloads.ts';

const MOST_ROUNDS = 1000;

export function register(bench: Command): void {
  const workloads = Object.keys(WORKLOADS);
  bench
    .command('pools')
    .description('compare command-pool strategies across recycling patterns, workloads and recording threads')
    .option('--strategy <list>', `${BUILT_IN_STRATEGIES.join(', ')}, or a module`, nameOrModule(BUILT_IN_STRATEGIES))
    .option('--recycling <list>', RECYCLING.join(', '), listOf(oneOf(RECYCLING)))
    .option('--workload <list>', `${workloads.join(', ')}, or a module`, nameOrModule(workloads))
    .option(
      '--threads <list>',
      'recording threads (default: 1, and the cores up to 4)',
      listOf(integer(1, MOST_THREADS)),
    )
    .option('--executors <count>', 'executor threads (default: the cores left over, up to 2)', executorCount)
    .option('--seconds <time>', 'how long to go on adding rounds (default: 40)', decimal(0))
    .option('--rounds <count>', 'run exactly this many rounds', integer(FEWEST_ROUNDS, MOST_ROUNDS))
    .option('--quick', 'a quarter of the frames, and by default one recording thread and 8 seconds')
    .option('--no-validation', 'measure with usage checks off')
    .option('--json <file>', 'write the results as JSON')
    .option('--html <file>', 'write one self-contained page with charts')
    .addHelpText('after', '\nA list is separated by commas, or the flag is repeated. Left out, it means all.')
    .action(async (flags: PoolFlags) => (await import('./pools/run.ts')).benchPools(flags));
}
