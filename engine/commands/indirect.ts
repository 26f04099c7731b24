// Draws and dispatches whose arguments are in a buffer. Here the places are checked; the interpreter bounds the values.
import type { Buffer } from '../api/resources.ts';
import { ObjectKind } from '../layout/objects.ts';
import {
  BufferSpan,
  DispatchIndirect,
  DrawArguments,
  DrawIndexedArguments,
  DrawIndirect,
  GroupCounts,
  Opcode,
} from '../layout/stream.ts';
import type { BufferObject } from '../resources/buffer.ts';
import type { Encoder } from './encoder.ts';
import { prepareDispatch, prepareDraw, requireIndexBuffer } from './readiness.ts';
import { putSpan } from './uses.ts';

/** One of the four indirect draw commands, with the ends of its IDs. */
export interface IndirectKind {
  readonly command: string;
  readonly indexed: boolean;
  readonly strideRule: string;
  readonly singleRule: string;
  readonly rangeRule: string;
}

const kind = (command: string, strideRule: string, rangeRule: string, singleRule = rangeRule): IndirectKind => ({
  command,
  indexed: command.includes('Indexed'),
  strideRule,
  singleRule,
  rangeRule,
});

export const DRAW = kind('vkCmdDrawIndirect', 'drawCount-00476', 'drawCount-00488', 'drawCount-00487');
export const INDEXED = kind('vkCmdDrawIndexedIndirect', 'drawCount-00528', 'drawCount-00540', 'drawCount-00539');
export const DRAW_COUNT = kind('vkCmdDrawIndirectCount', 'stride-03110', 'maxDrawCount-03111');
export const INDEXED_COUNT = kind('vkCmdDrawIndexedIndirectCount', 'stride-03142', 'maxDrawCount-03143');

/** A buffer from which the device will read `bytes` at `offset`. */
export function resolveSource(
  encoder: Encoder,
  given: Buffer,
  offset: number,
  bytes: number,
  alignmentRule?: string,
  rangeRule?: string,
): BufferObject {
  const buffer = encoder.resolve<BufferObject>(given, ObjectKind.buffer);
  if (encoder.integer(offset, 'the offset') % 4 !== 0) {
    encoder.refuse(`the offset must be a multiple of 4, but it is ${offset}.`, alignmentRule);
  }
  if (offset + bytes > buffer.size) {
    const problem = `it would read ${bytes} bytes at offset ${offset}, but ${buffer.entry.describe()} has ${buffer.size}.`;
    encoder.refuse(problem, rangeRule);
  }
  encoder.checkProtection(buffer, 'read');
  return buffer;
}

function recordDraws(
  encoder: Encoder,
  { indexed, strideRule, singleRule, rangeRule }: IndirectKind,
  given: Buffer,
  offset: number,
  maxDrawCount: number,
  givenStride: number | undefined,
  countBuffer: BufferObject | undefined,
  countOffset: number,
): void {
  encoder.requireUnprotected('commandBuffer-02711');
  const drawBytes = indexed ? DrawIndexedArguments.SIZE : DrawArguments.SIZE;
  const stride = encoder.integer(givenStride ?? drawBytes, 'the stride');
  if ((maxDrawCount > 1 || countBuffer) && (stride % 4 !== 0 || stride < drawBytes)) {
    const problem = `the stride must be a multiple of 4, and ${drawBytes} or more, but it is ${stride}.`;
    encoder.refuse(problem, strideRule);
  }
  const bytes = maxDrawCount === 0 ? 0 : stride * (maxDrawCount - 1) + drawBytes;
  const rule = maxDrawCount === 1 ? singleRule : rangeRule;
  const buffer = resolveSource(encoder, given, offset, bytes, 'offset-02710', rule);
  if (indexed) requireIndexBuffer(encoder);
  prepareDraw(encoder);
  encoder.use(buffer);
  if (countBuffer) encoder.use(countBuffer);

  const at = encoder.reserve(Opcode.drawIndirect, DrawIndirect.SIZE);
  if (at === 0) return;
  encoder.put(at + DrawIndirect.indexed, indexed ? 1 : 0);
  putSpan(encoder, at + DrawIndirect.source, buffer, offset, bytes);
  encoder.put(at + DrawIndirect.stride, stride);
  encoder.put(at + DrawIndirect.maxDrawCount, maxDrawCount);
  if (countBuffer) putSpan(encoder, at + DrawIndirect.count, countBuffer, countOffset, 4);
  else encoder.put(at + DrawIndirect.count + BufferSpan.size, 0);
  encoder.commit();
}

export function drawIndirect(
  encoder: Encoder,
  kind: IndirectKind,
  buffer: Buffer,
  offset: number,
  drawCount: number,
  stride: number | undefined,
): void {
  encoder.enterInPass('draw', kind.command);
  if (encoder.integer(drawCount, 'the draw count') > 1) encoder.requireFeature('multiDrawIndirect', 'drawCount-02718');
  recordDraws(encoder, kind, buffer, offset, drawCount, stride, undefined, 0);
}

export function drawIndirectCount(
  encoder: Encoder,
  kind: IndirectKind,
  buffer: Buffer,
  offset: number,
  countBuffer: Buffer,
  countOffset: number,
  maxDrawCount: number,
  stride: number | undefined,
): void {
  encoder.enterInPass('draw', kind.command);
  encoder.requireFeature('drawIndirectCount', 'None-04445');
  encoder.integer(maxDrawCount, 'the largest draw count');
  const counts = resolveSource(
    encoder,
    countBuffer,
    countOffset,
    4,
    'countBufferOffset-02716',
    'countBufferOffset-04129',
  );
  recordDraws(encoder, kind, buffer, offset, maxDrawCount, stride, counts, countOffset);
}

export function dispatchIndirect(encoder: Encoder, given: Buffer, offset: number): void {
  encoder.enterTransfer('dispatch', 'vkCmdDispatchIndirect', 'compute');
  encoder.requireUnprotected('commandBuffer-02711');
  const buffer = resolveSource(encoder, given, offset, GroupCounts.SIZE, 'offset-02710', 'offset-00407');
  prepareDispatch(encoder);
  encoder.use(buffer);
  const at = encoder.reserve(Opcode.dispatchIndirect, DispatchIndirect.SIZE);
  if (at === 0) return;
  putSpan(encoder, at + DispatchIndirect.source, buffer, offset, GroupCounts.SIZE);
  encoder.commit();
}
