// Debug labels and markers. They differ only in their rules: the interpreter keeps one stack for both.
import { show } from '../device/checks.ts';
import { CommandBufferRecord } from '../layout/command-buffer.ts';
import { LABEL_BYTES, Label, LabelText, Opcode } from '../layout/stream.ts';
import type { Encoder } from './encoder.ts';

export const LABELS = {
  depthField: CommandBufferRecord.openLabels,
  begin: ['begin a debug label', 'vkCmdBeginDebugUtilsLabelEXT'],
  insert: ['insert a debug label', 'vkCmdInsertDebugUtilsLabelEXT'],
  end: ['end a debug label', 'vkCmdEndDebugUtilsLabelEXT'],
  unbalanced: 'commandBuffer-01913',
} as const;

export const MARKERS = {
  depthField: CommandBufferRecord.openMarkers,
  begin: ['begin a debug marker', 'vkCmdDebugMarkerBeginEXT'],
  insert: ['insert a debug marker', 'vkCmdDebugMarkerInsertEXT'],
  end: ['end a debug marker', 'vkCmdDebugMarkerEndEXT'],
  unbalanced: 'commandBuffer-01240',
} as const;

type Style = typeof LABELS | typeof MARKERS;

const utf8 = new TextEncoder();
/** Browsers encode only into unshared memory. */
const text = new Uint8Array(LABEL_BYTES);
const textWords = new Int32Array(text.buffer);

function emitText(encoder: Encoder, opcode: number, name: string): void {
  if (typeof name !== 'string') encoder.refuse(`its name must be a string, but it is ${show(name)}.`);
  const { written } = utf8.encodeInto(name, text);
  const count = (written + 3) >> 2;
  const start = Label.text + LabelText.utf8;
  const at = encoder.reserve(opcode, start + 4 * count);
  if (at === 0) return;
  encoder.put(at + Label.text + LabelText.length, written);
  for (let index = 0; index < count; index++) encoder.put(at + start + 4 * index, textWords[index]!);
  encoder.commit();
}

export function beginLabel(encoder: Encoder, { begin, depthField }: Style, name: string): void {
  encoder.enter(begin[0], begin[1]);
  emitText(encoder, Opcode.beginLabel, name);
  encoder.set(depthField, encoder.get(depthField) + 1);
}

export function insertLabel(encoder: Encoder, { insert }: Style, name: string): void {
  encoder.enter(insert[0], insert[1]);
  emitText(encoder, Opcode.insertLabel, name);
}

export function endLabel(encoder: Encoder, { end, depthField, unbalanced }: Style): void {
  encoder.enter(end[0], end[1]);
  const depth = encoder.get(depthField);
  if (depth === 0 && encoder.isSecondary && encoder.validation) {
    encoder.refuse('it has none open, and a secondary can end only its own.', unbalanced);
  }
  encoder.emit(Opcode.endLabel);
  encoder.set(depthField, depth - 1);
}
