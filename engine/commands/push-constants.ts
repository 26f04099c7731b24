// Push constants. Each command holds all of them, not only those that changed, so the interpreter copies nothing:
// shaders read them where they lie in the stream.
import { show } from '../device/checks.ts';
import { CommandBufferRecord } from '../layout/command-buffer.ts';
import { MAX_PUSH_BYTES } from '../layout/interpreter.ts';
import { Opcode, PUSH_EXTRA_WORDS } from '../layout/stream.ts';
import type { Encoder } from './encoder.ts';
import { headerOf } from './stream-writer.ts';

export const pushedBytes = (encoder: Encoder): number => 4 * encoder.get(CommandBufferRecord.pushWords);

/** Starts a copy of `count` words, which must fit, and gives the index of the first. */
function claimCopy(encoder: Encoder, count: number): number {
  const at = encoder.claim(count + PUSH_EXTRA_WORDS);
  const start = (at + 2) & ~1;
  encoder.words[at] = headerOf(Opcode.pushConstants, 4 * (count + PUSH_EXTRA_WORDS));
  encoder.set(CommandBufferRecord.pushStart, start);
  encoder.set(CommandBufferRecord.pushWords, count);
  return start;
}

/**
 * Starts a copy in which words `start` to `end` are to be written. The others are those pushed so far, or zeros.
 * Gives the index of its first word; zero when memory has run out.
 */
function reserveUpdate(encoder: Encoder, start: number, end: number): number {
  const { words } = encoder;
  const previous = encoder.get(CommandBufferRecord.pushStart);
  const kept = encoder.get(CommandBufferRecord.pushWords);
  const count = Math.max(kept, end);
  if (!encoder.makeRoom(count + PUSH_EXTRA_WORDS)) {
    encoder.set(CommandBufferRecord.pushWords, count);
    return 0;
  }
  const at = claimCopy(encoder, count);
  for (let i = 0; i < start; i++) words[at + i] = i < kept ? words[previous + i]! : 0;
  for (let i = end; i < kept; i++) words[at + i] = words[previous + i]!;
  return at;
}

/** Keeps a shader that reads `bytes` inside the command, when less than that was pushed. */
export function padPushConstants(encoder: Encoder, bytes: number): void {
  const count = Math.ceil(bytes / 4);
  if (reserveUpdate(encoder, count, count) !== 0) encoder.commit();
}

/** Between arrays of one kind `set` copies bits, so integers that look like NaNs survive. Common kinds need no view. */
function copyWords({ words, floats, context }: Encoder, at: number, data: ArrayBufferView, count: number): void {
  if (data instanceof Float32Array) floats.set(data, at);
  else if (data instanceof Uint32Array) context.u32.set(data, at);
  else if (data instanceof Int32Array) words.set(data, at);
  else if (data instanceof Uint8Array) context.u8.set(data, 4 * at);
  else if (data instanceof DataView) for (let i = 0; i < count; i++) words[at + i] = data.getInt32(4 * i, true);
  else context.u8.set(new Uint8Array(data.buffer, data.byteOffset, 4 * count), 4 * at);
}

/** For so few words a loop beats `set`, which calls out of optimised code. Only `set` keeps the bits of a NaN. */
function copyFloats(floats: Float32Array, at: number, data: Float32Array, count: number): void {
  let sum = 0;
  let i = 0;
  for (; i + 4 <= count; i += 4) {
    const x = data[i]!;
    const y = data[i + 1]!;
    const z = data[i + 2]!;
    const w = data[i + 3]!;
    floats[at + i] = x;
    floats[at + i + 1] = y;
    floats[at + i + 2] = z;
    floats[at + i + 3] = w;
    sum += x + y + (z + w);
  }
  if (i < count || Number.isNaN(sum)) floats.set(data, at);
}

function refuseRange(encoder: Encoder, offset: number, bytes: number): never {
  if (offset % 4 !== 0) encoder.refuse(`the offset must be a multiple of 4, but it is ${offset}.`, 'offset-00368');
  if (bytes === 0 || bytes % 4 !== 0) {
    const rule = bytes === 0 ? 'size-arraylength' : 'size-00369';
    encoder.refuse(`the data has ${bytes} bytes, but it must be one or more words of 4.`, rule);
  }
  const problem = `${bytes} bytes at offset ${offset} go past the limit of ${MAX_PUSH_BYTES}.`;
  encoder.refuse(`${problem} Use a buffer for the rest.`, 'size-00371');
}

function checkAndPush(encoder: Encoder, data: ArrayBufferView, offset: number): void {
  encoder.enter('push constants', 'vkCmdPushConstants', 'compute');
  if (!ArrayBuffer.isView(data)) encoder.refuse(`the data must be a typed array or DataView, but it is ${show(data)}.`);
  const bytes = data.byteLength;
  const end = encoder.integer(offset, 'the offset', MAX_PUSH_BYTES - 1, 'offset-00370') + bytes;
  if (bytes === 0 || end > MAX_PUSH_BYTES || (offset | bytes) & 3) refuseRange(encoder, offset, bytes);
  const at = reserveUpdate(encoder, offset >> 2, end >> 2);
  if (at === 0) return;
  copyWords(encoder, at + (offset >> 2), data, bytes >> 2);
  encoder.commit();
}

export function pushConstants(encoder: Encoder, data: ArrayBufferView, offset: number): void {
  // Most calls replace every constant, from floats. Once V8 has loaded the length, `instanceof` is free.
  const count = (data as Float32Array)?.length;
  const isPlain =
    data instanceof Float32Array && offset === 0 && count !== 0 && count <= MAX_PUSH_BYTES / 4 && encoder.family === 0;
  const replacesAll = isPlain && encoder.isCurrent && count >= encoder.get(CommandBufferRecord.pushWords);
  if (replacesAll && encoder.fits(count + PUSH_EXTRA_WORDS)) {
    copyFloats(encoder.floats, claimCopy(encoder, count), data as Float32Array, count);
    encoder.commit();
  } else {
    checkAndPush(encoder, data, offset);
  }
}
