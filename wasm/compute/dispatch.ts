// Splits a dispatch into tasks, each a run of consecutive workgroups.
import { ComputeInfo, DispatchJob } from '../generated/compute';
import { TaskKind } from '../generated/device';
import { Variant } from '../generated/pipeline';
import { programEntry } from '../runtime/programs';
import { parallelFor } from '../runtime/tasks';
import { executorCount, threadScratch } from '../runtime/thread';

/** Enough that threads finish together even when groups differ in cost. */
const TASKS_PER_THREAD: u64 = 32;
const MAX_TASKS_AT_ONCE: u64 = 1 << 24;

/** Gives the number of invocations. Each base plus its count must be within the device's limit. */
export function dispatch(
  variant: usize,
  bindings: usize,
  pushConstants: usize,
  baseX: u32,
  baseY: u32,
  baseZ: u32,
  x: u32,
  y: u32,
  z: u32,
): u64 {
  // Compute tasks leave the thread's scratch alone, so it outlasts them.
  const job = DispatchJob.at(threadScratch());
  const info = ComputeInfo.at(Variant.at(variant).infoAddress);
  const groups = (x as u64) * y * z;
  const share = groups / (TASKS_PER_THREAD * executorCount());
  const groupsPerTask = max<u64>(info.minGroupsPerTask, min<u64>(share, info.maxGroupsPerTask));
  job.program = Variant.at(variant).program;
  job.bindings = bindings;
  job.pushConstants = pushConstants;
  job.groupsPerTask = groupsPerTask as u32;
  v128.store(job.baseAddress, i32x4(baseX, baseY, baseZ, 0));
  v128.store(job.countAddress, i32x4(x, y, z, 0));
  for (let first: u64 = 0; first < groups; first = job.endGroup) {
    job.firstGroup = first;
    job.endGroup = min(groups, first + groupsPerTask * MAX_TASKS_AT_ONCE);
    parallelFor(TaskKind.Compute, job.address, ((job.endGroup - first + groupsPerTask - 1) / groupsPerTask) as u32);
  }
  return groups * info.groupInvocations;
}

export function runComputeTask(argument: usize, index: u32): void {
  const job = DispatchJob.at(argument);
  const kernel = programEntry(job.program, 0);
  const width = job.count(0);
  const first = job.firstGroup + (index as u64) * job.groupsPerTask;
  let remaining = min<u64>(job.groupsPerTask, job.endGroup - first) as u32;
  let x = (first % width) as u32;
  for (let row = (first / width) as u32; remaining > 0; row++) {
    const length = min(remaining, width - x);
    const firstX = job.base(0) + x;
    const y = job.base(1) + (row % job.count(1));
    const z = job.base(2) + row / job.count(1);
    call_indirect<i32>(kernel, argument, firstX, firstX + length, y, z);
    remaining -= length;
    x = 0;
  }
}
