// Whether the bound state can serve a draw or a dispatch. These checks run only after something has changed.
// Memory safety rests on the pipeline, its sets, its buffers and its pass, so those are checked with validation off too.
import { DeviceError } from '../device/errors.ts';
import { CommandBufferRecord, Contents } from '../layout/command-buffer.ts';
import { nameOf } from '../layout/define.ts';
import { DynamicItem } from '../layout/pipeline.ts';
import { BindPipeline, Opcode } from '../layout/stream.ts';
import type { PipelineObject } from '../resources/pipeline.ts';
import type { BindPoint } from './bind-point.ts';
import { definedItems, undefine } from './dynamic-state.ts';
import type { Encoder } from './encoder.ts';
import { padPushConstants, pushedBytes } from './push-constants.ts';

const REFERENCE = ['stencil reference', 'setStencilReference', '07839'] as const;
const COMPARE_MASK = ['stencil compare mask', 'setStencilCompareMask', '07837'] as const;
const WRITE_MASK = ['stencil write mask', 'setStencilWriteMask', '07838'] as const;

/** Each item's name, its command, and the number of the rule that it must be set. */
const ITEMS = {
  viewport: ['viewport', 'setViewport', '07831'],
  scissor: ['scissor', 'setScissor', '07832'],
  blendConstants: ['blend constants', 'setBlendConstants', '07835'],
  depthBias: ['depth bias', 'setDepthBias', '07834'],
  lineWidth: ['line width', 'setLineWidth', '07833'],
  frontStencilReference: REFERENCE,
  backStencilReference: REFERENCE,
  frontStencilCompareMask: COMPARE_MASK,
  backStencilCompareMask: COMPARE_MASK,
  frontStencilWriteMask: WRITE_MASK,
  backStencilWriteMask: WRITE_MASK,
} as const;

const lowestBit = (mask: number) => 31 - Math.clz32(mask & -mask);
const firstItem = (mask: number) => ITEMS[nameOf(DynamicItem, lowestBit(mask))!];

/** Ends a message about state that is missing. */
function whyUndefined(encoder: Encoder): string {
  if (encoder.get(CommandBufferRecord.nesting) !== 0) return ' State does not last across executeCommands.';
  return encoder.isSecondary ? ' A secondary inherits no state.' : '';
}

export function requirePipeline(encoder: Encoder, point: BindPoint): PipelineObject {
  if (point.pipeline) return point.pipeline;
  const problem = `no ${point === encoder.graphics ? 'graphics' : 'compute'} pipeline is bound. Call bindPipeline first.`;
  encoder.refuse(problem + whyUndefined(encoder), 'None-02700');
}

export function requireInlineContents(encoder: Encoder): void {
  if (encoder.get(CommandBufferRecord.contents) !== Contents.secondary || !encoder.validation) return;
  encoder.refuse("this subpass holds only secondaries. Begin it with contents 'inline' or 'inline-and-secondary'.");
}

/** That a graphics pipeline suits the current subpass, and has the dynamic state that it needs. */
export function checkDrawState(encoder: Encoder, pipeline: PipelineObject): void {
  const { entry, dynamicNeeded } = pipeline;
  const pass = encoder.renderPass!;
  if (pipeline.passCompatibility !== pass.compatibility) {
    const problem = `${entry.describe()} was made for a pass that is not compatible with ${pass.entry.describe()}.`;
    encoder.refuse(problem, 'renderPass-02684');
  }
  const subpass = encoder.get(CommandBufferRecord.subpass);
  if (pipeline.subpass !== subpass) {
    const problem = `${entry.describe()} was made for subpass ${pipeline.subpass}, but this is subpass ${subpass}.`;
    encoder.refuse(problem, 'subpass-02685');
  }
  const missing = dynamicNeeded & ~definedItems(encoder);
  if (missing === 0 || !encoder.validation) return;
  const [name, command, rule] = firstItem(missing);
  const where = encoder.context.deviceGroupSize > 1 ? ' on every device of the mask' : '';
  const problem = `${entry.describe()} needs the ${name}, which is not set${where}. Call ${command} first.`;
  encoder.refuse(problem + whyUndefined(encoder), `None-${rule}`);
}

/** Notes that draws will rely on these items, for whoever gives this buffer the ones that it inherits. */
export function noteNeeded(encoder: Encoder, items: number): void {
  encoder.include(CommandBufferRecord.neededDynamic, items & ~encoder.get(CommandBufferRecord.touchedDynamic));
}

function checkProtectedSets(encoder: Encoder, point: BindPoint, pipeline: PipelineObject): void {
  for (const { set: index, binding, name, written } of pipeline.resources) {
    const set = point.sets[index]!;
    if (!encoder.protected && set.holdsProtected) {
      const problem = `${set.entry.describe()} holds protected resources. Use a buffer from a protected pool.`;
      encoder.refuse(problem, 'commandBuffer-02707');
    }
    if (encoder.protected && written && !set.isProtected(binding)) {
      const problem = `it is protected, but the shader writes to "${name}" (set ${index}, binding ${binding}), which is not.`;
      encoder.refuse(problem, 'commandBuffer-02712');
    }
  }
}

/** Checks the bound sets against the pipeline, and gives the address of the code for them; zero if memory ran out. */
export function resolveVariant(encoder: Encoder, point: BindPoint, pipeline: PipelineObject): number {
  // Nothing more is recorded then, and each attempt would compile again.
  if (encoder.get(CommandBufferRecord.outOfMemory) !== 0) return 0;
  try {
    const variant = pipeline.resolve(point.sets, encoder.refuser);
    if (encoder.validation) checkProtectedSets(encoder, point, pipeline);
    return variant;
  } catch (error) {
    if (!(error instanceof DeviceError) || error.code === 'device-lost') throw error;
    encoder.noteOutOfMemory();
    return 0;
  }
}

function checkPushConstants(encoder: Encoder, { entry, pushConstantBytes, requiredPushBytes }: PipelineObject): void {
  const pushed = pushedBytes(encoder);
  if (pushed >= requiredPushBytes || !encoder.validation) return;
  const problem = `${entry.describe()} reads ${pushConstantBytes} bytes of push constants, but ${pushed} are set.`;
  encoder.refuse(`${problem} Call pushConstants first.${whyUndefined(encoder)}`, 'maintenance4-06425');
}

function makeReady(encoder: Encoder, point: BindPoint, pipeline: PipelineObject, opcode: number): void {
  checkPushConstants(encoder, pipeline);
  const variant = resolveVariant(encoder, point, pipeline);
  if (pushedBytes(encoder) < pipeline.pushConstantBytes) padPushConstants(encoder, pipeline.pushConstantBytes);
  const at = variant === point.variant ? 0 : encoder.reserve(opcode, BindPipeline.SIZE);
  if (at !== 0) {
    encoder.put(at + BindPipeline.variant, variant);
    encoder.put(at + BindPipeline.slot, pipeline.entry.slot);
    encoder.commit();
  }
  point.variant = variant;
  point.isReady = true;
}

/** For a command that has entered a render pass. It must be the last of the command's checks. */
export function prepareDraw(encoder: Encoder): void {
  const point = encoder.graphics;
  if (point.isReady) return;
  requireInlineContents(encoder);
  const pipeline = requirePipeline(encoder, point);
  checkDrawState(encoder, pipeline);
  const unbound = pipeline.vertexBindingMask & ~encoder.get(CommandBufferRecord.vertexBindings);
  if (unbound !== 0) {
    const problem = `${pipeline.entry.describe()} reads vertex buffer ${lowestBit(unbound)}, which is not bound.`;
    encoder.refuse(`${problem} Call bindVertexBuffer first.${whyUndefined(encoder)}`, 'None-04007');
  }
  const overridden = pipeline.dynamicFixed & encoder.get(CommandBufferRecord.definedDynamic);
  if (overridden !== 0) {
    const [name, command] = firstItem(overridden);
    const problem = `${pipeline.entry.describe()} fixes the ${name}, but ${command} was called after it was bound.`;
    if (encoder.validation) encoder.refuse(`${problem} Make it dynamic in the pipeline.`, 'None-02859');
    undefine(encoder, overridden);
    point.variant = 0;
  }
  makeReady(encoder, point, pipeline, Opcode.bindGraphicsPipeline);
  noteNeeded(encoder, pipeline.dynamicNeeded);
}

/** It must be the last of the command's checks. */
export function prepareDispatch(encoder: Encoder): void {
  const point = encoder.compute;
  if (!point.isReady) makeReady(encoder, point, requirePipeline(encoder, point), Opcode.bindComputePipeline);
}

export function requireIndexBuffer(encoder: Encoder): void {
  if (encoder.indexCapacity >= 0) return;
  const problem = `no index buffer is bound. Call bindIndexBuffer first.${whyUndefined(encoder)}`;
  encoder.refuse(problem, 'None-07312');
}
