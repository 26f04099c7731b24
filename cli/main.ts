#!/usr/bin/env node
// The `lapilli` command. A subcommand's code is loaded only when the command line names it.
import { Command } from 'commander';
import { oneLine, reportError } from './errors.ts';
import { VERSION } from './version.ts';

interface Subcommand {
  summary: string;
  /** `register` adds the arguments, options and action to the subcommand that it is given. */
  load(): Promise<{ register(command: Command): void }>;
}

const SUBCOMMANDS: Record<string, Subcommand> = {
  render: { summary: 'render glTF models to PNG pictures', load: () => import('./render.ts') },
  demo: { summary: 'render the demo scene to a PNG', load: () => import('./demo.ts') },
  info: { summary: 'show what a device on this machine can do', load: () => import('./info.ts') },
  bench: { summary: 'measure on this machine', load: () => import('./bench/command.ts') },
};

async function main(): Promise<void> {
  const program = new Command('lapilli')
    .description("A software GPU with Vulkan's command buffer model.")
    .version(VERSION)
    .configureOutput({ outputError: (text, write) => write(`lapilli: ${oneLine(text.replace(/^error: /, ''))}\n`) });
  for (const [name, { summary, load }] of Object.entries(SUBCOMMANDS)) {
    const command = program.command(name).summary(summary);
    if (process.argv.includes(name, 2)) (await load()).register(command);
  }
  await program.parseAsync();
}

// A reader such as `head` may close the pipe early, which is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') reportError(error);
});
await main().catch(reportError);
