// What only a fresh process can show.
import { execFileSync } from 'node:child_process';
import { formatBytes } from '../../cli/table.ts';
import { bundleScript } from '../bundle-script.ts';
import { inTurn, type Mode, sceneNamed } from '../mode.ts';
import { runForJson } from '../peers/drivers.ts';
import type { Scene } from '../peers/scene.ts';
import { stageScene } from '../peers/suite.ts';
import { elapsed, figure, ratio, runRounds } from '../rounds.ts';

const STARTS = { 'bare node': 'nothing', import: 'import', 'import and createDevice': 'create-device' };

export const startup: Mode = {
  summary: 'a whole process, from start to exit',
  async run({ seconds }) {
    const scripts = Object.values(STARTS).map(bundleScript);
    const samples = scripts.map((script) => () => elapsed(() => execFileSync(process.execPath, [script])));
    const results = await runRounds(samples, seconds);
    const rows = Object.keys(STARTS).map((name, i) => [name, figure(results[i]!), ratio(results[i]!, results[0]!)]);
    return [['program', 'ms', 'times bare'], ...rows];
  },
};

export async function memoryOf(scene: Scene): Promise<{ peakResidentBytes: number; heapBytes: number }> {
  const { folder } = await stageScene('peak-memory', scene);
  return runForJson(process.execPath, [bundleScript('peak-memory'), folder]);
}

export const memory: Mode = {
  summary: 'the peak resident memory of a process that plays a scene',
  async run({ scenes = ['submit', 'draws', 'mesh', 'multisample', 'matmul'] }) {
    const rows = await inTurn(scenes, async (name) => {
      const { peakResidentBytes, heapBytes } = await memoryOf(sceneNamed(name));
      return [name, formatBytes(peakResidentBytes), formatBytes(heapBytes)];
    });
    return [['scene', 'peak resident', 'device heap at rest'], ...rows];
  },
};
