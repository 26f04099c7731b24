// A recording thread of `lapilli bench pools`, run by Piscina.
import { attachDevice, type SharedDevice } from 'lapilli';
import type { WorkloadRecorder } from 'lapilli/strategies';
import { workerData } from 'piscina';
import { createDefaultRecorder } from './frame-loop.ts';
import { type Cell, loadStrategy, loadWorkload } from './matrix.ts';
import { type MemoryUse, type Timing, type TrialSetup, timeTrial, watchTrial } from './trial.ts';

export interface TrialRequest {
  cell: Cell;
  /** One shared word, which counts the threads that have arrived. */
  arrivals: Int32Array;
}

const START_TIMEOUT_MS = 60_000;

const device = await attachDevice(workerData as SharedDevice);
const recorders = new Map<string, WorkloadRecorder>();

/** The threads of a cell must really run at once, or they would not contend for the heap. */
function startTogether({ cell, arrivals }: TrialRequest): void {
  Atomics.add(arrivals, 0, 1);
  Atomics.notify(arrivals, 0);
  for (let arrived = Atomics.load(arrivals, 0); arrived < cell.threads; arrived = Atomics.load(arrivals, 0)) {
    if (Atomics.wait(arrivals, 0, arrived, START_TIMEOUT_MS) === 'timed-out') {
      throw new Error('Another recording thread did not start.');
    }
  }
}

async function prepare(request: TrialRequest): Promise<TrialSetup> {
  const { cell } = request;
  try {
    const [strategy, workload] = await Promise.all([loadStrategy(cell.strategy), loadWorkload(cell.workload)]);
    const record =
      recorders.get(cell.workload) ??
      (workload.createRecorder ? await workload.createRecorder(device) : createDefaultRecorder(device));
    if (typeof record !== 'function') throw new Error('createRecorder must give a function.');
    recorders.set(cell.workload, record);
    return { device, strategy, recycling: cell.recycling, workload, record };
  } finally {
    startTogether(request);
  }
}

export const time = async (request: TrialRequest): Promise<Timing> => timeTrial(await prepare(request));
export const watch = async (request: TrialRequest): Promise<MemoryUse> => watchTrial(await prepare(request));
export default time;
