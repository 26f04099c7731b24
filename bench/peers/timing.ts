// Times scenes on lapilli and both drivers, and checks that they computed the same.
import { fileURLToPath } from 'node:url';
import { reportError } from '../../cli/errors.ts';
import { formatNumber, formatTable } from '../../cli/table.ts';
import { compareOutputs, formatDifference } from './compare.ts';
import { runForJson, WORK_FOLDER } from './drivers.ts';
import type { Timing } from './lapilli-runner.ts';
import type { Scene } from './scene.ts';
import { openPeers, type SuiteOptions, stageScene } from './suite.ts';

export interface TimingOptions extends SuiteOptions {
  readonly seconds: number;
  readonly rounds: number;
  readonly minRatio?: number;
}

interface Runner {
  readonly name: string;
  run(folder: string, seconds: number): Timing;
}

function lapilliRunner(threads: number | undefined): Runner {
  const script = fileURLToPath(new URL('lapilli-process.ts', import.meta.url));
  return {
    name: 'lapilli',
    run: (folder, seconds) =>
      runForJson(process.execPath, ['--import', 'tsx', script, folder, `${seconds}`, `${threads ?? ''}`]),
  };
}

/** The runners take turns, so that a slow spell of the machine falls on all alike. Each keeps its best round. */
function bestTimings(runners: readonly Runner[], folder: string, { rounds, seconds }: TimingOptions): Timing[] {
  const byRound = Array.from({ length: rounds }, () => runners.map((runner) => runner.run(folder, seconds)));
  return runners.map((_, index) => byRound.map((round) => round[index]!).sort((a, b) => a.frameMs - b.frameMs)[0]!);
}

/** Prints the table. True if every scene is right and fast enough. */
export async function timeScenes(scenes: readonly [string, () => Scene][], options: TimingOptions): Promise<boolean> {
  const runners: Runner[] = [...openPeers(), ...(options.peersOnly ? [] : [lapilliRunner(options.threads)])];
  const names = runners.map((runner) => runner.name);
  const subject = names.at(-1)!;
  const rows = [['scene', 'result', 'frame ms', 'record ms', 'first ms', 'ratio']];
  const ratios: number[] = [];
  let right = 0;
  for (const [name, scene] of scenes) {
    console.error(`Running ${name}...`);
    try {
      const { folder, outputs } = await stageScene(name, scene());
      const timings = bestTimings(runners, folder, options);
      const difference = compareOutputs(folder, outputs, subject, names.slice(0, -1));
      const frames = timings.map((timing) => timing.frameMs);
      const ratio = Math.min(...frames.slice(0, -1)) / frames.at(-1)!;
      const column = (key: keyof Timing) => timings.map((timing) => formatNumber(timing[key])).join(' / ');
      rows.push([
        name,
        formatDifference(difference),
        column('frameMs'),
        column('recordMs'),
        column('firstMs'),
        ratio.toFixed(2),
      ]);
      ratios.push(ratio);
      if (difference.agrees) right++;
      else reportError(difference.example, name);
    } catch (error) {
      reportError(error, name);
      rows.push([name, 'FAILED']);
    }
  }
  console.log(`Times: ${names.join(' / ')}. Ratio: the speed of ${subject} over the faster peer's.`);
  console.log(formatTable(rows, 2));
  const worst = Math.min(...ratios);
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  const speed = ratios.length > 0 ? `; ratio geomean ${mean.toFixed(2)}, worst ${worst.toFixed(2)}` : '';
  console.log(`${right} of ${scenes.length} right${speed}. Outputs: ${WORK_FOLDER}`);
  return right === scenes.length && worst >= (options.minRatio ?? 0);
}
