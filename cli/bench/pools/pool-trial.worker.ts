// A recording thread of `lapilli bench pools`, run by Piscina.
import { attachDevice, type SharedDevice } from 'lapilli';
import type { WorkloadRecorder } from 'lapilli/strategies';
import { workerData } from 'piscina';
import { createDefaultRecorder } from './frame-loop.ts';
import { type Group, loadStrategy, loadWorkload } from './matrix.ts';
import { type MemoryUse, type Timing, type TrialSetup, timeTrials, watchTrial } from './trial.ts';

/** Every thread of the group gets the same one. */
export interface TrialRequest {
  group: Group;
  seed: number;
  frames: number;
  /** One shared word, which counts arrivals at meetings. */
  arrivals: Int32Array;
}

/** What a thread that fails puts in the count, so that nobody waits for it again. */
const RELEASE_ALL = 2 ** 30;

const device = await attachDevice(workerData as SharedDevice);
const recorders = new Map<string, WorkloadRecorder>();

async function prepare(group: Group): Promise<TrialSetup[]> {
  const workload = await loadWorkload(group.workload);
  const record =
    recorders.get(group.workload) ?? (await (workload.createRecorder ?? createDefaultRecorder).call(workload, device));
  if (typeof record !== 'function') throw new Error(`Cannot run ${workload.name}: createRecorder gave no function.`);
  recorders.set(group.workload, record);
  return Promise.all(
    group.cells.map(async ({ strategy, recycling }) => {
      return { device, strategy: await loadStrategy(strategy), recycling, workload, record };
    }),
  );
}

/** `meet` waits for the other threads: they must be in the same cell at once, or they would not contend. */
async function together<T>({ group, arrivals }: TrialRequest, work: (setups: TrialSetup[], meet: () => void) => T) {
  let expected = 0;
  function meet(): void {
    expected += group.threads;
    if (Atomics.add(arrivals, 0, 1) + 1 === expected) Atomics.notify(arrivals, 0);
    for (let seen = Atomics.load(arrivals, 0); seen < expected; seen = Atomics.load(arrivals, 0)) {
      Atomics.wait(arrivals, 0, seen);
    }
  }
  try {
    const setups = await prepare(group);
    meet();
    return work(setups, meet);
  } catch (error) {
    Atomics.or(arrivals, 0, RELEASE_ALL);
    Atomics.notify(arrivals, 0);
    throw error;
  }
}

export const time = (request: TrialRequest): Promise<Timing[]> =>
  together(request, (setups, meet) => timeTrials(setups, request.seed, request.frames, meet));
export const watch = (request: TrialRequest): Promise<MemoryUse[]> =>
  together(request, (setups) => setups.map((setup) => watchTrial(setup, request.frames)));
export default time;
