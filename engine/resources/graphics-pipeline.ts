import type { GraphicsPipelineOptions, Pipeline } from '../api/graphics.ts';
import { show } from '../device/checks.ts';
import type { DeviceContext } from '../device/context.ts';
import { expectObject } from '../device/object-base.ts';
import { ObjectKind } from '../layout/objects.ts';
import { describeDynamicUse } from './graphics-pipeline-dynamic.ts';
import { describeGraphicsState } from './graphics-pipeline-state.ts';
import { createPipeline } from './pipeline.ts';
import { PipelineChecks } from './pipeline-checks.ts';
import { loadStage } from './pipeline-source.ts';
import { creationOf, type RenderPassObject } from './render-pass.ts';

export async function createGraphicsPipeline(
  context: DeviceContext,
  options: GraphicsPipelineOptions,
): Promise<Pipeline> {
  const checks = new PipelineChecks(context, creationOf('graphics pipeline', options));
  const renderPass = expectObject<RenderPassObject>(
    context,
    options.renderPass,
    ObjectKind['render-pass'],
    checks.action,
  );
  const { label, subpass = 0 } = options;
  if (!Number.isInteger(subpass) || !renderPass.subpasses[subpass]) {
    checks.refuse(
      `it is for subpass ${show(subpass)}, but the last in ${renderPass.entry.describe()} is ${renderPass.subpassCount - 1}.`,
      'VUID-VkGraphicsPipelineCreateInfo-renderPass-06046',
    );
  }
  const stages = [loadStage(checks, 'vertex', options.vertex)];
  if (options.fragment && !options.rasterizerDiscard) stages.push(loadStage(checks, 'fragment', options.fragment));
  const state = describeGraphicsState(checks, {
    options,
    renderPass,
    subpass,
    vertex: stages[0]!.shader,
    fragment: stages[1]?.shader,
  });
  const dynamic = describeDynamicUse(checks, options, state);
  return createPipeline(checks, {
    label,
    stages,
    graphics: { state, dynamic, subpass, passCompatibility: renderPass.compatibility },
  });
}
