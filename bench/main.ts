// `npm run bench`: lapilli on its own. `npm run bench:peers` sets it beside native drivers.
import { Argument, Command } from 'commander';
import { describeEnvironment, readEnvironment } from '../cli/environment.ts';
import { reportError } from '../cli/errors.ts';
import { decimal, listOf, oneOf } from '../cli/flags.ts';
import { formatTable } from '../cli/table.ts';
import type { Mode, Settings } from './mode.ts';
import { compute, raster } from './modes/frames.ts';
import { garbage } from './modes/garbage.ts';
import { memory, startup } from './modes/processes.ts';
import { recording } from './modes/recording.ts';
import { scale } from './modes/scale.ts';
import { serial } from './modes/serial.ts';
import { shaders } from './modes/shaders.ts';
import { submission } from './modes/submission.ts';
import { recorders, threads } from './modes/threads.ts';
import scenes from './peers/scenes/index.ts';

const USUAL = { recording, submission, raster, compute };
const MODES: Record<string, Mode> = { ...USUAL, startup, garbage, threads, recorders, serial, scale, shaders, memory };

const summaries = Object.entries(MODES).map(([name, mode]) => [`  ${name}`, mode.summary]);
const modes = new Argument('[modes...]', 'what to measure').choices([...Object.keys(MODES), 'all']);
const command = new Command('npm run bench --')
  .addArgument(modes.default(Object.keys(USUAL), Object.keys(USUAL).join(' ')))
  .option('--scenes <list>', 'scenes in place of the usual ones of each mode', listOf(oneOf(Object.keys(scenes))))
  .option('--seconds <time>', 'time for each figure, after its warm-up', decimal(0.001, 60), 0.6)
  .addHelpText('after', `\nModes:\n${formatTable(summaries, 2)}`)
  .parse();

const chosen: string[] = command.processedArgs[0];
console.log(describeEnvironment(readEnvironment()));
console.log('±: the wider side of a 95% interval for the median of the rounds.');
for (const [name, mode] of Object.entries(MODES)) {
  if (!chosen.includes(name) && !chosen.includes('all')) continue;
  console.log(`\n${name}: ${mode.summary}`);
  try {
    console.log(formatTable(await mode.run(command.opts<Settings>())));
  } catch (error) {
    reportError(error, name);
  }
}
