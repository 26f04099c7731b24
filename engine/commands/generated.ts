// Device-generated commands. All that can be known now is checked now: each pipeline that tokens may bind is held to
// the current pass, sets and dynamic state. The interpreter checks the tokens (wasm/executor/generated.ts).
import type { GeneratedCommandsOptions } from '../api/commands.ts';
import { BoundObjects, CommandBufferRecord } from '../layout/command-buffer.ts';
import { ObjectKind } from '../layout/objects.ts';
import { BufferSpan, Generated, Opcode, TokenPipeline } from '../layout/stream.ts';
import type { BufferObject } from '../resources/buffer.ts';
import type { PipelineObject } from '../resources/pipeline.ts';
import type { BindPoint } from './bind-point.ts';
import type { Encoder } from './encoder.ts';
import { resolveSource } from './indirect.ts';
import { pushedBytes } from './push-constants.ts';
import { checkDrawState, noteNeeded, requireInlineContents, requirePipeline, resolveVariant } from './readiness.ts';
import { putSpan } from './uses.ts';

const MAX_TABLE_ENTRIES = 4096;

function resolveTable<T extends BufferObject | PipelineObject>(
  encoder: Encoder,
  given: readonly unknown[],
  name: string,
  kind: number,
): T[] {
  encoder.integer(encoder.list(given, name).length, `the number of ${name}`, MAX_TABLE_ENTRIES);
  return Array.from(given, (object) => encoder.resolve<T>(object, kind));
}

function checkPipeline(encoder: Encoder, point: BindPoint, pipeline: PipelineObject): number {
  if ((pipeline.bindPoint === 'graphics') !== (point === encoder.graphics)) {
    const place = encoder.renderPass ? 'inside a render pass they draw' : 'outside a render pass they dispatch';
    encoder.refuse(`${place}, but ${pipeline.entry.describe()} is a ${pipeline.bindPoint} pipeline.`);
  }
  if (encoder.renderPass) checkDrawState(encoder, pipeline);
  return resolveVariant(encoder, point, pipeline);
}

function putPipeline(encoder: Encoder, at: number, pipeline: PipelineObject, variant: number): void {
  encoder.put(at + TokenPipeline.variant, variant);
  encoder.put(at + TokenPipeline.slot, pipeline.entry.slot);
  encoder.put(at + TokenPipeline.vertexBindings, pipeline.vertexBindingMask);
  encoder.put(at + TokenPipeline.pushBytes, pipeline.requiredPushBytes);
}

/** What tokens can bind is undefined after them. */
function forgetTokenState(encoder: Encoder, point: BindPoint): void {
  point.pipeline = undefined;
  point.isReady = false;
  encoder.set(point.field + BoundObjects.pipeline, 0);
  if (point !== encoder.graphics) return;
  encoder.indexCapacity = -1;
  encoder.set(CommandBufferRecord.indexLimit, 0);
  encoder.set(CommandBufferRecord.vertexBindings, 0);
}

export function executeGeneratedCommands(encoder: Encoder, options: GeneratedCommandsOptions): void {
  encoder.enter('execute generated commands', 'vkCmdExecuteGeneratedCommandsNV', 'compute');
  encoder.requireFeature('deviceGeneratedCommands', 'deviceGeneratedCommands-02911');
  encoder.requireUnprotected('commandBuffer-02970');
  if (encoder.renderPass) requireInlineContents(encoder);
  const point = encoder.renderPass ? encoder.graphics : encoder.compute;
  const { offset = 0, pipelines: listed } = encoder.options(options);
  const whole = resolveSource(encoder, options.buffer, offset, 0);
  const size = encoder.integer(options.size ?? (whole.size - offset) & ~3, 'the size');
  if (size % 4 !== 0) encoder.refuse(`the size must be a multiple of 4, but it is ${size}.`);
  const tokens = resolveSource(encoder, whole, offset, size);
  const buffers = resolveTable<BufferObject>(encoder, options.buffers ?? [], 'buffers', ObjectKind.buffer);
  for (const buffer of buffers) encoder.checkProtection(buffer, 'read');
  const pipelines =
    listed === undefined
      ? [requirePipeline(encoder, point)]
      : resolveTable<PipelineObject>(encoder, listed, 'pipelines', ObjectKind.pipeline);
  const variants = pipelines.map((pipeline) => checkPipeline(encoder, point, pipeline));
  for (const object of [tokens, ...buffers, ...pipelines]) encoder.use(object);
  for (const { dynamicNeeded } of pipelines) noteNeeded(encoder, dynamicNeeded);

  const buffersOffset = Generated.pipelines + pipelines.length * TokenPipeline.SIZE;
  const at = encoder.reserve(Opcode.generated, buffersOffset + buffers.length * BufferSpan.SIZE);
  if (at !== 0) {
    putSpan(encoder, at + Generated.tokens, tokens, offset, size);
    encoder.put(at + Generated.isCompute, encoder.renderPass ? 0 : 1);
    encoder.put(at + Generated.vertexBindings, encoder.get(CommandBufferRecord.vertexBindings));
    encoder.put(at + Generated.hasIndexBuffer, encoder.indexCapacity < 0 ? 0 : 1);
    encoder.put(at + Generated.pushBytes, pushedBytes(encoder));
    encoder.put(at + Generated.keepsPipeline, listed === undefined ? 1 : 0);
    encoder.put(at + Generated.pipelineCount, pipelines.length);
    encoder.put(at + Generated.bufferCount, buffers.length);
    encoder.put(at + Generated.buffers, at + buffersOffset);
    for (const [index, pipeline] of pipelines.entries()) {
      putPipeline(encoder, at + Generated.pipelines + index * TokenPipeline.SIZE, pipeline, variants[index]!);
    }
    for (const [index, buffer] of buffers.entries()) {
      putSpan(encoder, at + buffersOffset + index * BufferSpan.SIZE, buffer, 0, buffer.size);
    }
    encoder.commit();
  }
  forgetTokenState(encoder, point);
}
