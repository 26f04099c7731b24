// What more cores could not shorten, read from a trace on one executor, where no task waits for another.
import type { TraceEvent } from 'lapilli';
import { median, sum } from '../../cli/bench/pools/estimate.ts';
import { formatNumber } from '../../cli/table.ts';
import { inTurn, type Mode, playerOf, sceneNamed, withDevice } from '../mode.ts';
import { times } from '../peers/kit.ts';
import { executing, ROUNDS, runRounds } from '../rounds.ts';

const MANY_CORES = 16;
const OUTSIDE_TASKS = 'outside tasks';

/** Fractions of a frame's execution. */
export interface StageShare {
  tasks: number;
  work: number;
  /** For a kind of task, the longest of each set. */
  serial: number;
  /** The least that is left on MANY_CORES. */
  spread: number;
}

const total = (events: readonly TraceEvent[]): number => sum(events.map((event) => event.dur!));

export function stageShares(events: readonly TraceEvent[]): Map<string, StageShare> {
  const all = (cat: string) => events.filter((event) => event.cat === cat);
  const frame = total(all('batch'));
  const tasks = all('task');
  const outside = 1 - total(all('parallel')) / frame;
  const stages = new Map([[OUTSIDE_TASKS, { tasks: 0, work: outside, serial: outside, spread: outside }]]);
  for (const set of all('parallel')) {
    const own = tasks.filter((task) => task.ts >= set.ts && task.ts < set.ts + set.dur!);
    if (own.length === 0) continue;
    const work = set.dur! / frame;
    const longest = own.reduce((most, task) => Math.max(most, task.dur!), 0) / frame;
    const stage = stages.get(own[0]!.name) ?? { tasks: 0, work: 0, serial: 0, spread: 0 };
    stages.set(own[0]!.name, {
      tasks: stage.tasks + own.length,
      work: stage.work + work,
      serial: stage.serial + longest,
      spread: stage.spread + Math.max(longest, work / MANY_CORES),
    });
  }
  return stages;
}

function rowsOf(scene: string, frames: readonly Map<string, StageShare>[]): string[][] {
  const typical = (stage: string, key: keyof StageShare) => median(frames.map((frame) => frame.get(stage)?.[key] ?? 0));
  const percent = (stage: string, key: keyof StageShare) => `${(100 * typical(stage, key)).toFixed(2)}%`;
  const stages = [...frames[0]!.keys()];
  const speedUp = 1 / sum(stages.map((stage) => typical(stage, 'spread')));
  return stages.map((stage, index) => [
    `${scene}: ${stage}`,
    ...[`${typical(stage, 'tasks')}`, percent(stage, 'work'), percent(stage, 'serial')],
    index === 0 ? `${formatNumber(speedUp)}x` : '',
  ]);
}

export const serial: Mode = {
  summary: "each stage's share of execution; a set of tasks is as serial as its longest",
  async run({ scenes = ['mesh', 'draws', 'blend', 'raymarch', 'matmul'], seconds }) {
    const rows = await inTurn(scenes, (name) =>
      withDevice({ threads: 1, trace: true }, async (device) => {
        const frame = executing(await playerOf(device, sceneNamed(name)));
        await runRounds([frame], seconds);
        device.readTrace();
        const frames = times(ROUNDS, () => {
          frame();
          const { traceEvents, otherData } = device.readTrace();
          if (otherData.droppedEvents > 0) throw new Error(`A frame of ${name} does not fit in the trace.`);
          return stageShares(traceEvents);
        });
        return rowsOf(name, frames);
      }),
    );
    return [['stage', 'tasks', 'work', 'serial', `limit on ${MANY_CORES} cores`], ...rows.flat()];
  },
};
