// The execution of whole scenes, on all cores.
import { inTurn, type Mode, playerOf, sceneNamed, withDevice } from '../mode.ts';
import computeScenes from '../peers/scenes/compute.ts';
import geometryScenes from '../peers/scenes/geometry.ts';
import pixelScenes from '../peers/scenes/pixels.ts';
import { executing, figure, runRounds } from '../rounds.ts';

function sceneMode(summary: string, names: readonly string[]): Mode {
  return {
    summary,
    async run({ scenes = names, seconds }) {
      const rows = await inTurn(
        scenes.filter((name) => names.includes(name)),
        (name) =>
          withDevice({}, async (device) => {
            const [times] = await runRounds([executing(await playerOf(device, sceneNamed(name)))], seconds);
            return [name, figure(times!)];
          }),
      );
      return [['scene', 'ms'], ...rows];
    },
  };
}

export const raster = sceneMode(
  'submit to fence, for scenes that draw',
  Object.keys({ ...geometryScenes, ...pixelScenes }),
);
export const compute = sceneMode(
  'submit to fence, for scenes that dispatch',
  Object.keys(computeScenes).filter((name) => name !== 'submit'),
);
