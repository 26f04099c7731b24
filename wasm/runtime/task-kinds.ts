import { runComputeTask } from '../compute/dispatch';
import { TaskKind } from '../generated/device';

export function runTask(kind: u32, argument: usize, index: u32): void {
  if (kind === TaskKind.Compute) runComputeTask(argument, index);
  else unreachable();
}
