// The public command buffer. Each method fills in its defaults and hands over to its command family.
import type * as api from '../api/commands.ts';
import type { Pipeline } from '../api/graphics.ts';
import type { Handle } from '../api/object.ts';
import type { QueryCopyOptions, QueryPool } from '../api/queries.ts';
import type { Buffer, DescriptorSet } from '../api/resources.ts';
import type { Event } from '../api/sync.ts';
import type { ObjectEntry, Wrapper } from '../device/objects.ts';
import { pipelineBarrier, resetEvent, setEvent, waitEvents } from './barriers.ts';
import * as binding from './binding.ts';
import { clearAttachments } from './clears.ts';
import { TransferMethods } from './command-buffer-transfers.ts';
import { beginConditionalRendering, endConditionalRendering } from './conditional.ts';
import { setDeviceMask } from './device-mask.ts';
import { dispatch, dispatchBase, draw, drawIndexed } from './draws.ts';
import * as dynamic from './dynamic-state.ts';
import { Encoder } from './encoder.ts';
import { executeGeneratedCommands } from './generated.ts';
import * as indirect from './indirect.ts';
import { beginLabel, endLabel, insertLabel, LABELS, MARKERS } from './labels.ts';
import { stateOf } from './lifecycle.ts';
import type { CommandPoolObject } from './pool.ts';
import { pushConstants } from './push-constants.ts';
import * as queries from './queries.ts';
import { begin, end, reset } from './recording.ts';
import { beginRenderPass, endRenderPass, nextSubpass } from './render-passes.ts';
import { executeCommands } from './secondaries.ts';

export class CommandBufferObject extends TransferMethods implements api.CommandBuffer, Wrapper {
  readonly entry: ObjectEntry;
  readonly label: string;
  readonly level: api.Level;
  /** Hidden, so that printing or comparing a buffer does not walk the device's memory. */
  readonly #encoder: Encoder;

  constructor(entry: ObjectEntry, pool: CommandPoolObject) {
    const encoder = new Encoder(entry, pool);
    super(encoder);
    this.#encoder = encoder;
    this.entry = entry;
    this.label = encoder.label;
    this.level = encoder.isSecondary ? 'secondary' : 'primary';
  }

  get handle(): Handle<api.CommandBuffer> {
    return this.entry.handle;
  }

  get state(): api.CommandBuffer['state'] {
    return stateOf(this.entry);
  }

  begin(options?: api.BeginOptions): void {
    begin(this.#encoder, options);
  }

  end(): void {
    end(this.#encoder);
  }

  reset(): void {
    reset(this.#encoder);
  }

  bindPipeline(pipeline: Pipeline): void {
    binding.bindPipeline(this.#encoder, pipeline);
  }

  bindDescriptorSet(
    bindPoint: Pipeline['bindPoint'],
    index: number,
    set: DescriptorSet,
    offsets?: ArrayLike<number>,
  ): void {
    binding.bindDescriptorSet(this.#encoder, bindPoint, index, set, offsets);
  }

  bindVertexBuffer(index: number, buffer: Buffer, offset = 0): void {
    binding.bindVertexBuffer(this.#encoder, index, buffer, offset);
  }

  bindIndexBuffer(buffer: Buffer, type: 'uint16' | 'uint32', offset = 0): void {
    binding.bindIndexBuffer(this.#encoder, buffer, type, offset);
  }

  pushConstants(data: ArrayBufferView, offset = 0): void {
    pushConstants(this.#encoder, data, offset);
  }

  setViewport(x: number, y: number, width: number, height: number, minDepth = 0, maxDepth = 1): void {
    dynamic.setViewport(this.#encoder, x, y, width, height, minDepth, maxDepth);
  }

  setScissor(x: number, y: number, width: number, height: number): void {
    dynamic.setScissor(this.#encoder, x, y, width, height);
  }

  setBlendConstants(red: number, green: number, blue: number, alpha: number): void {
    dynamic.setBlendConstants(this.#encoder, red, green, blue, alpha);
  }

  setDepthBias(constant: number, clamp: number, slope: number): void {
    dynamic.setDepthBias(this.#encoder, constant, clamp, slope);
  }

  setLineWidth(width: number): void {
    dynamic.setLineWidth(this.#encoder, width);
  }

  setStencilReference(reference: number, faces: api.StencilFaces = 'front-and-back'): void {
    dynamic.setStencilReference(this.#encoder, reference, faces);
  }

  setStencilCompareMask(mask: number, faces: api.StencilFaces = 'front-and-back'): void {
    dynamic.setStencilCompareMask(this.#encoder, mask, faces);
  }

  setStencilWriteMask(mask: number, faces: api.StencilFaces = 'front-and-back'): void {
    dynamic.setStencilWriteMask(this.#encoder, mask, faces);
  }

  setDeviceMask(mask: number): void {
    setDeviceMask(this.#encoder, mask);
  }

  beginRenderPass(options: api.RenderPassBeginOptions): void {
    beginRenderPass(this.#encoder, options);
  }

  nextSubpass(contents: api.SubpassContents = 'inline'): void {
    nextSubpass(this.#encoder, contents);
  }

  endRenderPass(): void {
    endRenderPass(this.#encoder);
  }

  clearAttachments(attachments: readonly api.AttachmentClear[], rectangles?: readonly api.Rectangle[]): void {
    clearAttachments(this.#encoder, attachments, rectangles);
  }

  draw(vertexCount: number, instanceCount = 1, firstVertex = 0, firstInstance = 0): void {
    draw(this.#encoder, vertexCount, instanceCount, firstVertex, firstInstance);
  }

  drawIndexed(indexCount: number, instanceCount = 1, firstIndex = 0, vertexOffset = 0, firstInstance = 0): void {
    drawIndexed(this.#encoder, indexCount, instanceCount, firstIndex, vertexOffset, firstInstance);
  }

  drawIndirect(buffer: Buffer, offset = 0, drawCount = 1, stride?: number): void {
    indirect.drawIndirect(this.#encoder, indirect.DRAW, buffer, offset, drawCount, stride);
  }

  drawIndexedIndirect(buffer: Buffer, offset = 0, drawCount = 1, stride?: number): void {
    indirect.drawIndirect(this.#encoder, indirect.INDEXED, buffer, offset, drawCount, stride);
  }

  drawIndirectCount(buffer: Buffer, offset: number, counts: Buffer, at: number, most: number, stride?: number): void {
    indirect.drawIndirectCount(this.#encoder, indirect.DRAW_COUNT, buffer, offset, counts, at, most, stride);
  }

  drawIndexedIndirectCount(
    buffer: Buffer,
    offset: number,
    counts: Buffer,
    at: number,
    most: number,
    stride?: number,
  ): void {
    indirect.drawIndirectCount(this.#encoder, indirect.INDEXED_COUNT, buffer, offset, counts, at, most, stride);
  }

  dispatch(x: number, y = 1, z = 1): void {
    dispatch(this.#encoder, x, y, z);
  }

  dispatchBase(baseX: number, baseY: number, baseZ: number, x: number, y = 1, z = 1): void {
    dispatchBase(this.#encoder, baseX, baseY, baseZ, x, y, z);
  }

  dispatchIndirect(buffer: Buffer, offset = 0): void {
    indirect.dispatchIndirect(this.#encoder, buffer, offset);
  }

  executeCommands(secondaries: readonly api.CommandBuffer[]): void {
    executeCommands(this.#encoder, secondaries);
  }

  executeGeneratedCommands(options: api.GeneratedCommandsOptions): void {
    executeGeneratedCommands(this.#encoder, options);
  }

  beginConditionalRendering(buffer: Buffer, offset = 0, options?: { inverted?: boolean }): void {
    beginConditionalRendering(this.#encoder, buffer, offset, Boolean(options?.inverted));
  }

  endConditionalRendering(): void {
    endConditionalRendering(this.#encoder);
  }

  pipelineBarrier(options?: api.BarrierOptions): void {
    pipelineBarrier(this.#encoder, options);
  }

  setEvent(event: Event, stages?: readonly api.PipelineStage[]): void {
    setEvent(this.#encoder, event, stages);
  }

  resetEvent(event: Event, stages?: readonly api.PipelineStage[]): void {
    resetEvent(this.#encoder, event, stages);
  }

  waitEvents(events: readonly Event[], options?: api.StageDependency): void {
    waitEvents(this.#encoder, events, options);
  }

  beginQuery(pool: QueryPool, query: number, options?: { precise?: boolean }): void {
    queries.beginQuery(this.#encoder, pool, query, options);
  }

  endQuery(pool: QueryPool, query: number): void {
    queries.endQuery(this.#encoder, pool, query);
  }

  writeTimestamp(pool: QueryPool, query: number, stage: api.PipelineStage = 'all-commands'): void {
    queries.writeTimestamp(this.#encoder, pool, query, stage);
  }

  resetQueryPool(pool: QueryPool, firstQuery = 0, queryCount?: number): void {
    queries.resetQueryPool(this.#encoder, pool, firstQuery, queryCount);
  }

  copyQueryPoolResults(pool: QueryPool, destination: Buffer, options: QueryCopyOptions = {}): void {
    queries.copyQueryPoolResults(this.#encoder, pool, destination, options);
  }

  beginDebugLabel(name: string): void {
    beginLabel(this.#encoder, LABELS, name);
  }

  endDebugLabel(): void {
    endLabel(this.#encoder, LABELS);
  }

  insertDebugLabel(name: string): void {
    insertLabel(this.#encoder, LABELS, name);
  }

  beginDebugMarker(name: string): void {
    beginLabel(this.#encoder, MARKERS, name);
  }

  endDebugMarker(): void {
    endLabel(this.#encoder, MARKERS);
  }

  insertDebugMarker(name: string): void {
    insertLabel(this.#encoder, MARKERS, name);
  }
}
