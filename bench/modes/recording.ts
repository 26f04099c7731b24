import { inTurn, type Mode, playerOf, withDevice } from '../mode.ts';
import { times } from '../peers/kit.ts';
import type { Scene, SceneCommand } from '../peers/scene.ts';
import scenes from '../peers/scenes/index.ts';
import { elapsed, figure, runRounds } from '../rounds.ts';

const REPEATS = 10_000;

function repeating(scene: Scene, commands: readonly SceneCommand[]): Scene {
  return { ...scene, commands: [...scene.commands, ...times(REPEATS, () => commands).flat()] };
}

/** Long command buffers of one family each. They are recorded and never run. */
export const RECORDINGS: Record<string, () => Scene> = {
  'push constants and draw': () => scenes.draws(),
  'bind and draw': () =>
    repeating(scenes.draws(1), [
      ['bindPipeline', 'lit'],
      ['draw', 3, 1, 0, 0],
    ]),
  'scissor and draw': () =>
    repeating(scenes.draws(1), [
      ['setScissor', 0, 0, 64, 64],
      ['draw', 3, 1, 0, 0],
    ]),
  'dispatch and barrier': () => repeating(scenes.nbody(), [['dispatch', 1, 1, 1], ['pipelineBarrier']]),
  fill: () => repeating(scenes.submit(), [['fillBuffer', 'result', 7]]),
};

export const recording: Mode = {
  summary: 'ns per command, from pool reset to end()',
  run: ({ seconds }) =>
    withDevice({ threads: 0 }, (checked) =>
      withDevice({ threads: 0, validation: false }, async (unchecked) => {
        const rows = await inTurn(Object.entries(RECORDINGS), async ([name, createScene]) => {
          const scene = createScene();
          const players = [await playerOf(checked, scene), await playerOf(unchecked, scene)];
          const samples = players.map((player) => () => elapsed(player.record));
          return [name, ...(await runRounds(samples, seconds)).map((ms) => figure(ms, 1e6 / scene.commands.length))];
        });
        return [['commands', 'validation on', 'off'], ...rows];
      }),
    ),
};
