import { inTurn, type Mode, withDevice } from '../mode.ts';
import { COMMANDS_PER_RECORDING, createRecordings } from '../recordings.ts';
import { elapsed, figure, runRounds } from '../rounds.ts';

export const recording: Mode = {
  summary: 'ns per command, from pool reset to end()',
  run: ({ seconds }) =>
    withDevice({ threads: 0 }, (checked) =>
      withDevice({ threads: 0, validation: false }, async (unchecked) => {
        const both = await inTurn([checked, unchecked], createRecordings);
        const rows = await inTurn(Object.keys(both[0]!), async (name) => {
          const samples = both.map((recordings) => () => elapsed(recordings[name]!));
          return [name, ...(await runRounds(samples, seconds)).map((ms) => figure(ms, 1e6 / COMMANDS_PER_RECORDING))];
        });
        return [['commands', 'validation on', 'off'], ...rows];
      }),
    ),
};
