import { formatBytes } from '../../cli/table.ts';
import { inTurn, type Mode, playerOf, withDevice } from '../mode.ts';
import type { Scene } from '../peers/scene.ts';
import { computeScene } from '../peers/scenes/compute.ts';
import scenes from '../peers/scenes/index.ts';
import { elapsed, figure, ratio, runRounds } from '../rounds.ts';
import { memoryOf } from './processes.ts';

const HASH = `layout(local_size_x=64) in; layout(binding=0) buffer R { uint result[]; };
void main() {
  uint bits = gl_GlobalInvocationID.x;
  for (int i = 0; i < 32; i++) bits = (bits ^ bits >> 15) * 0x2c1b3c6du;
  result[gl_GlobalInvocationID.x] = bits;
}`;

const GROWING: Record<string, (factor: number) => Scene> = {
  '400,000 triangles': (factor) => scenes.mesh(400 * factor, 500),
  '10,000 draws': (factor) => scenes.draws(10_000 * factor),
  '6,000 workgroups': (factor) =>
    computeScene(HASH, { result: new Uint32Array(6000 * 64 * factor) }, [6000 * factor, 1, 1], 'u32'),
};

export const scale: Mode = {
  summary: 'a whole frame at ten times the size',
  async run({ seconds }) {
    const rows = await inTurn(Object.entries(GROWING), async ([name, createScene]) => {
      const sizes = [createScene(1), createScene(10)];
      const [small, large] = await withDevice({}, async (device) => {
        const players = await inTurn(sizes, (scene) => playerOf(device, scene));
        const samples = players.map((player) => () => elapsed(player.record) + elapsed(player.execute));
        return runRounds(samples, seconds);
      });
      const peaks = (await inTurn(sizes, memoryOf)).map((use) => formatBytes(use.peakResidentBytes));
      return [name, figure(small!), figure(large!), ratio(large!, small!), ...peaks];
    });
    return [['work', 'ms', 'ms at 10x', 'times the time', 'peak resident', 'at 10x'], ...rows];
  },
};
