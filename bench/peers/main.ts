// `npm run bench:peers`. README.md explains it.
import { Command } from 'commander';
import { reportError } from '../../cli/errors.ts';
import { decimal, executorCount, integer } from '../../cli/flags.ts';
import { checkScenes, conformanceScenes } from './conformance.ts';
import benchmarkScenes from './scenes/index.ts';
import { chooseScenes, importScenes } from './suite.ts';
import { type TimingOptions, timeScenes } from './timing.ts';

const command = new Command('npm run bench:peers --')
  .description('Runs the same SPIR-V, data and commands on lapilli, lavapipe and SwiftShader.')
  .argument('[scenes...]', 'scenes or groups to run (default: all)')
  .option('--conformance', 'compare the scenes in conformance/, and time nothing')
  .option('--scenes <file>', 'a module of your own scenes')
  .option('--rounds <n>', 'alternate the runners this often, and keep the best median of each', integer(1, 100), 1)
  .option('--seconds <s>', 'time for each run', decimal(0.001, 60), 0.7)
  .option('--threads <n>', "lapilli's executor threads", executorCount)
  .option('--peers-only', 'SwiftShader against lavapipe')
  .option('--min-ratio <r>', 'fail when a scene is slower than this', decimal(0))
  .parse();

try {
  const options = command.opts<TimingOptions & { conformance?: boolean; scenes?: string }>();
  const builtIn = async () => (options.conformance ? conformanceScenes() : benchmarkScenes);
  const chosen = chooseScenes(await (options.scenes ? importScenes(options.scenes) : builtIn()), command.args);
  const passed = await (options.conformance ? checkScenes : timeScenes)(chosen, options);
  if (!passed) process.exitCode = 1;
} catch (error) {
  reportError(error);
}
