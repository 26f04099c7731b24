// Commands that change what later draws and dispatches use.
import { BufferRange } from '../generated/draw';
import { Interpreter } from '../generated/interpreter';
import { PipelineRecord, Variant } from '../generated/pipeline';
import { BindDescriptorSet, BufferSpan, SetState } from '../generated/stream';

/** Where the running device finds the span. @inline */
export function addressOf(state: Interpreter, span: BufferSpan): usize {
  return span.start + state.deviceIndex * span.instanceStride;
}

export function setDeviceMask(state: Interpreter, mask: u32): void {
  const frame = state.frames(state.depth);
  frame.currentDevices = mask & frame.allowedDevices;
  state.enabled = (frame.currentDevices >>> state.deviceIndex) & 1;
}

export function bindPipeline(state: Interpreter, isCompute: bool, variant: usize, slot: u32): void {
  if (isCompute) {
    state.computeVariant = variant;
    state.computeSlot = slot;
    return;
  }
  const pipeline = PipelineRecord.at(Variant.at(variant).pipeline);
  for (let words = pipeline.fixedWords; words !== 0; words &= words - 1) {
    const offset = 4 * ctz<u32>(words);
    store<u32>(state.draw.dynamicAddress + offset, load<u32>(pipeline.fixedStateAddress + offset));
  }
  state.draw.variant = variant;
  state.draw.changed = 1;
  state.graphicsSlot = slot;
}

export function bindDescriptorSet(state: Interpreter, command: BindDescriptorSet): void {
  const bindings = command.isCompute ? state.computeBindings : state.draw.bindings;
  bindings.setSets(command.index, command.descriptors);
  bindings.setDynamicOffsets(command.index, command.dynamicOffsetsAddress);
  state.draw.changed = 1;
}

function bindRange(state: Interpreter, range: BufferRange, span: BufferSpan, offset: u32): void {
  range.start = addressOf(state, span) + offset;
  range.size = span.size - offset;
  state.draw.changed = 1;
}

/** `offset` is at most the span's size. @inline */
export function bindVertexBuffer(state: Interpreter, binding: u32, span: BufferSpan, offset: u32): void {
  bindRange(state, state.draw.vertices(binding), span, offset);
}

/** `offset` is at most the span's size. @inline */
export function bindIndexBuffer(state: Interpreter, indexBytes: u32, span: BufferSpan, offset: u32): void {
  state.draw.indexBytes = indexBytes;
  bindRange(state, state.draw.indices, span, offset);
}

export function setState(state: Interpreter, command: SetState, commandBytes: u32): void {
  const target = state.draw.dynamicAddress + command.offset;
  for (let at: u32 = 0; at < commandBytes - SetState.SIZE; at += 4) {
    store<u32>(target + at, load<u32>(command.wordsAddress + at));
  }
  state.draw.changed = 1;
}
