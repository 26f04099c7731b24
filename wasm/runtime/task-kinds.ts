import { runComputeTask } from '../compute/dispatch';
import { TaskKind } from '../generated/device';
import { runGeometryTask, runTileTask } from '../raster/index';
import { runTransferTask } from '../transfer/index';

export function runTask(kind: u32, argument: usize, index: u32): void {
  if (kind === TaskKind.Compute) runComputeTask(argument, index);
  else if (kind === TaskKind.Geometry) runGeometryTask(argument);
  else if (kind === TaskKind.Tiles) runTileTask(argument, index);
  else if (kind === TaskKind.Transfer) runTransferTask(argument, index);
  else unreachable();
}
