import type { ComputePipelineOptions } from '../api/compute.ts';
import type { Pipeline } from '../api/graphics.ts';
import type { DeviceContext } from '../device/context.ts';
import { createPipeline } from './pipeline.ts';
import { PipelineChecks } from './pipeline-checks.ts';
import { loadStage } from './pipeline-source.ts';
import { creationOf } from './render-pass.ts';

export async function createComputePipeline(
  context: DeviceContext,
  options: ComputePipelineOptions,
): Promise<Pipeline> {
  const checks = new PipelineChecks(context, creationOf('compute pipeline', options));
  const stage = loadStage(checks, 'compute', options);
  const { workgroupSize, workgroupBytes } = stage.shader;
  const { maxComputeWorkGroupInvocations, maxComputeSharedMemorySize } = context.limits;
  const invocations = workgroupSize[0] * workgroupSize[1] * workgroupSize[2];
  if (invocations < 1 || invocations > maxComputeWorkGroupInvocations) {
    checks.refuse(
      `its workgroups are ${workgroupSize.join(' x ')}, but they must have 1 to ${maxComputeWorkGroupInvocations} invocations.`,
      'VUID-RuntimeSpirv-x-06432',
    );
  }
  if (workgroupBytes > maxComputeSharedMemorySize) {
    checks.refuse(
      `it has ${workgroupBytes} bytes of workgroup memory, but the limit is ${maxComputeSharedMemorySize}.`,
      'VUID-RuntimeSpirv-Workgroup-06530',
    );
  }
  return createPipeline(checks, { label: options.label, stages: [stage] });
}
