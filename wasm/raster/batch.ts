// Renders the draws that have gathered. A round is one parallel pass over geometry and one over tiles; a batch takes
// several rounds only when its geometry outgrows the bin memory.
import { TaskKind } from '../generated/device';
import { DrawRecord } from '../generated/raster';
import { parallelFor } from '../runtime/tasks';
import { affordableJobWork, releaseBinMemory } from './bin-memory';
import { MAX_JOB_WORK } from './geometry/workspace';
import { MAX_JOBS, nextJobOf, Pass } from './pass-state';

/** Enough jobs to balance many threads, none so small that starting it shows. Neither depends on the thread count. */
const WANTED_JOBS = 96;
const MIN_JOB_WORK = 256;

export function emptyBatch(pass: Pass): void {
  pass.drawsEnd = pass.listStart;
  pass.extrasStart = pass.listEnd;
  pass.work = 0;
  pass.snapshot = 0;
  pass.latestDraw = DrawRecord.at(0);
}

function runPhase(pass: Pass, kind: TaskKind, tasks: u32): void {
  if (tasks > 0) parallelFor(kind, changetype<usize>(pass), tasks);
}

export function renderBatch(pass: Pass, endsSubpass: bool): void {
  const work = pass.work;
  // An input attachment may be one of the subpass's own, and then its clear must reach memory.
  if (work === 0 && !endsSubpass && !pass.hasInputs) return;
  const wantedPerJob = max<u64>(MIN_JOB_WORK, min<u64>(MAX_JOB_WORK, work / WANTED_JOBS));
  pass.workStart = 0;
  do {
    const perJob = min<u64>(wantedPerJob, affordableJobWork(pass));
    pass.workPerJob = perJob as u32;
    store<u32>(nextJobOf(pass), 0);
    runPhase(pass, TaskKind.Geometry, min<u64>(MAX_JOBS, (work - pass.workStart + perJob - 1) / perJob) as u32);
    pass.jobCount = load<u32>(nextJobOf(pass));
    pass.workStart += perJob * pass.jobCount;
    pass.endsSubpass = endsSubpass && pass.workStart >= work;
    runPhase(pass, TaskKind.Tiles, pass.columns * pass.rows);
    releaseBinMemory(pass);
  } while (pass.workStart < work);
  emptyBatch(pass);
}
