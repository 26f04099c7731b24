// Two threads against one.
import { pathToFileURL } from 'node:url';
import type { Device } from 'lapilli';
import { bundleScript } from '../bundle-script.ts';
import { inTurn, type Mode, playerOf, sceneNamed, withDevice } from '../mode.ts';
import { times } from '../peers/kit.ts';
import { createDrawObjects } from '../recordings.ts';
import { executing, figure, ratio, runRounds } from '../rounds.ts';
import type { DrawData, DrawJob } from '../scripts/record-draws.ts';

const HEADINGS = ['ms on 1', 'ms on 2', 'speed-up'];
const JOBS = 8;
const RECORDINGS: Record<string, DrawJob> = {
  '20,000 draws': { draws: 20_000 / JOBS },
  '200,000 draws': { draws: 200_000 / JOBS },
  'plain arithmetic': { steps: 300_000 },
};

const row = (name: string, [one, two]: number[][]): string[] => [name, figure(one!), figure(two!), ratio(one!, two!)];

export const threads: Mode = {
  summary: 'execution on two executors against one',
  async run({ scenes = ['mesh', 'draws', 'raymarch', 'matmul'], seconds }) {
    const rows = await inTurn(scenes, (name) =>
      withDevice({ threads: 1 }, (one) =>
        withDevice({ threads: 2 }, async (two) => {
          const scene = sceneNamed(name);
          const players = await inTurn([one, two], (device) => playerOf(device, scene));
          return row(name, await runRounds(players.map(executing), seconds));
        }),
      ),
    );
    return [['scene', ...HEADINGS], ...rows];
  },
};

async function compareRecorders(device: Device, seconds: number): Promise<string[][]> {
  const built: typeof import('lapilli/recorders') = await import(
    new URL('../../dist/node/recorders.js', import.meta.url).href
  );
  const { renderPass, pipeline, indices } = await createDrawObjects(device);
  const data: DrawData = { pipeline: pipeline.handle, indices: indices.handle };
  const module = pathToFileURL(bundleScript('record-draws'));
  const teams = await inTurn([1, 2], (count) =>
    built.createRecorders<DrawJob>(device, { module, data, threads: count }),
  );
  try {
    return await inTurn(Object.entries(RECORDINGS), async ([name, job]) => {
      const jobs = times(JOBS, () => job);
      const samples = teams.map((team) => async () => {
        const start = performance.now();
        await team.record(jobs, { renderPassContinue: true, inheritance: { renderPass } });
        return performance.now() - start;
      });
      return row(name, await runRounds(samples, seconds));
    });
  } finally {
    await Promise.all(teams.map((team) => team.destroy()));
  }
}

export const recorders: Mode = {
  summary: `recording ${JOBS} secondaries with lapilli/recorders, on two threads against one`,
  run: ({ seconds }) =>
    withDevice({ threads: 0 }, async (device) => [['jobs', ...HEADINGS], ...(await compareRecorders(device, seconds))]),
};
