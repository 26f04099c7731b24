// Binding pipelines, descriptor sets, and vertex and index buffers.
import type { Pipeline } from '../api/graphics.ts';
import type { Buffer, DescriptorSet } from '../api/resources.ts';
import { show } from '../device/checks.ts';
import { BoundObjects, CommandBufferRecord, INHERITS_VIEWPORT } from '../layout/command-buffer.ts';
import { MAX_DESCRIPTOR_SETS } from '../layout/descriptor.ts';
import { ObjectKind } from '../layout/objects.ts';
import { MAX_VERTEX_BINDINGS } from '../layout/pipeline.ts';
import { BindBuffer, BindDescriptorSet, Opcode } from '../layout/stream.ts';
import type { BufferObject } from '../resources/buffer.ts';
import type { DescriptorSetObject } from '../resources/descriptor-set.ts';
import type { PipelineObject } from '../resources/pipeline.ts';
import type { BindPoint } from './bind-point.ts';
import { SCISSOR, undefine, VIEWPORT } from './dynamic-state.ts';
import type { Encoder } from './encoder.ts';
import { familySupports } from './stages.ts';
import { isListed, putSpan } from './uses.ts';

const NO_OFFSETS: ArrayLike<number> = [];

function bindPointOf(encoder: Encoder, name: 'graphics' | 'compute', rule: string): BindPoint {
  if (encoder.family !== 0 || (name !== 'graphics' && name !== 'compute')) checkBindPoint(encoder, name, rule);
  return name === 'graphics' ? encoder.graphics : encoder.compute;
}

function checkBindPoint(encoder: Encoder, name: 'graphics' | 'compute', rule: string): void {
  if (name !== 'graphics' && name !== 'compute') {
    encoder.refuse(`the bind point must be 'graphics' or 'compute', but it is ${show(name)}.`);
  }
  if (encoder.validation && !familySupports(encoder.family, name)) {
    encoder.refuse(`its pool is for queue family ${encoder.family}, which cannot do ${name} work.`, rule);
  }
}

/** Nothing is written until a draw or dispatch needs the pipeline, since its code depends on the bound sets. */
export function bindPipeline(encoder: Encoder, given: Pipeline): void {
  encoder.enter('bind a pipeline', 'vkCmdBindPipeline');
  const pipeline = encoder.resolve<PipelineObject>(given, ObjectKind.pipeline);
  if (pipeline === encoder.graphics.pipeline && encoder.graphics.isReady) return;
  const { bindPoint, dynamicFixed } = pipeline;
  const rule = bindPoint === 'graphics' ? 'pipelineBindPoint-00778' : 'pipelineBindPoint-00777';
  const point = bindPointOf(encoder, bindPoint, rule);
  const inheritsViewport = encoder.get(CommandBufferRecord.flags) & INHERITS_VIEWPORT;
  if (inheritsViewport && dynamicFixed & (VIEWPORT | SCISSOR) && encoder.validation) {
    const problem = `it inherits the viewport and scissor, but ${pipeline.entry.describe()} has its own.`;
    encoder.refuse(problem, 'commandBuffer-04808');
  }
  encoder.use(pipeline);
  if (dynamicFixed !== 0) undefine(encoder, dynamicFixed);
  encoder.set(point.field + BoundObjects.pipeline, pipeline.entry.slot);
  point.pipeline = pipeline;
  point.variant = 0;
  point.isReady = false;
}

export function bindDescriptorSet(
  encoder: Encoder,
  bindPoint: 'graphics' | 'compute',
  index: number,
  given: DescriptorSet,
  dynamicOffsets = NO_OFFSETS,
): void {
  encoder.enter('bind a descriptor set', 'vkCmdBindDescriptorSets');
  const point = bindPointOf(encoder, bindPoint, 'pipelineBindPoint-00361');
  encoder.integer(index, 'the index', MAX_DESCRIPTOR_SETS - 1, 'firstSet-00360');
  const set = encoder.resolve<DescriptorSetObject>(given, ObjectKind['descriptor-set']);
  const { dynamicCount } = set;
  if (dynamicOffsets?.length !== dynamicCount) {
    const problem = `${set.entry.describe()} takes a list of ${dynamicCount} dynamic offsets`;
    encoder.refuse(`${problem}, but it was given ${dynamicOffsets?.length}.`, 'dynamicOffsetCount-00359');
  }
  const problem = dynamicCount === 0 ? undefined : set.dynamicOffsetProblem(dynamicOffsets);
  if (problem) encoder.refuse(problem, 'pDescriptorSets-01979');
  if (!isListed(encoder, set)) encoder.requireIntact(set);
  encoder.use(set);

  const at = encoder.reserve(Opcode.bindDescriptorSet, BindDescriptorSet.SIZE + 4 * dynamicCount);
  if (at !== 0) {
    encoder.put(at + BindDescriptorSet.isCompute, point === encoder.compute ? 1 : 0);
    encoder.put(at + BindDescriptorSet.index, index);
    encoder.put(at + BindDescriptorSet.descriptors, set.descriptors);
    for (let i = 0; i < dynamicCount; i++)
      encoder.put(at + BindDescriptorSet.dynamicOffsets + 4 * i, dynamicOffsets[i]!);
    encoder.commit();
  }
  // Sets with one signature pass the same checks and run the same code, unless protection tells them apart.
  if (point.sets[index]?.signature !== set.signature || set.holdsProtected || encoder.protected) point.isReady = false;
  point.sets[index] = set;
  encoder.set(point.field + BoundObjects.sets + 4 * index, set.entry.slot);
}

function bindBuffer(encoder: Encoder, opcode: number, selector: number, buffer: BufferObject, offset: number): void {
  encoder.checkProtection(buffer, 'read');
  encoder.use(buffer);
  const at = encoder.reserve(opcode, BindBuffer.SIZE);
  if (at === 0) return;
  encoder.put(at + BindBuffer.selector, selector);
  putSpan(encoder, at + BindBuffer.span, buffer, offset, buffer.size - offset);
  encoder.commit();
}

export function bindVertexBuffer(encoder: Encoder, binding: number, given: Buffer, offset: number): void {
  encoder.enter('bind a vertex buffer', 'vkCmdBindVertexBuffers', 'graphics');
  encoder.integer(binding, 'the binding', MAX_VERTEX_BINDINGS - 1, 'firstBinding-00624');
  const buffer = encoder.resolve<BufferObject>(given, ObjectKind.buffer);
  encoder.integer(offset, 'the offset', buffer.size - 1, 'pOffsets-00626');
  bindBuffer(encoder, Opcode.bindVertexBuffer, binding, buffer, offset);
  encoder.include(CommandBufferRecord.vertexBindings, 1 << binding);
}

export function bindIndexBuffer(encoder: Encoder, given: Buffer, type: 'uint16' | 'uint32', offset: number): void {
  encoder.enter('bind an index buffer', 'vkCmdBindIndexBuffer', 'graphics');
  const buffer = encoder.resolve<BufferObject>(given, ObjectKind.buffer);
  if (type !== 'uint16' && type !== 'uint32') {
    encoder.refuse(`the type must be 'uint16' or 'uint32', but it is ${show(type)}.`);
  }
  const indexBytes = type === 'uint16' ? 2 : 4;
  if (encoder.integer(offset, 'the offset', buffer.size - 1, 'offset-00431') % indexBytes !== 0) {
    encoder.refuse(`the offset must be a multiple of ${indexBytes}, but it is ${offset}.`, 'offset-00432');
  }
  bindBuffer(encoder, Opcode.bindIndexBuffer, indexBytes, buffer, offset);
  const capacity = (buffer.size - offset) >>> (indexBytes >> 1);
  encoder.indexCapacity = capacity;
  encoder.set(CommandBufferRecord.indexLimit, capacity + 1);
}
