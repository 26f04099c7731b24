// Push constants. Each command holds all of them, not only those that changed, so the interpreter copies nothing:
// shaders read them where they lie in the stream.
import { show } from '../device/checks.ts';
import { CommandBufferRecord } from '../layout/command-buffer.ts';
import { MAX_PUSH_BYTES } from '../layout/interpreter.ts';
import { Opcode } from '../layout/stream.ts';
import type { Encoder } from './encoder.ts';
import { headerOf } from './stream-writer.ts';

const PUSH_START = CommandBufferRecord.pushStart;
const PUSH_WORDS = CommandBufferRecord.pushWords;
const OPCODE = Opcode.pushConstants;

export const pushedBytes = (encoder: Encoder): number => 4 * encoder.get(PUSH_WORDS);

/** Starts a copy of `count` words, and gives the index of the first; zero when memory has run out. */
function reserveCopy(encoder: Encoder, count: number): number {
  const at = encoder.reserveWords(1 + count);
  encoder.set(PUSH_WORDS, count);
  if (at === 0) return 0;
  encoder.words[at] = headerOf(OPCODE, 4 + 4 * count);
  encoder.set(PUSH_START, at + 1);
  return at + 1;
}

/** Like `reserveCopy`, with at least `count` words: those pushed so far, and then zeros. */
function reserveUpdate(encoder: Encoder, count: number): number {
  const { words } = encoder;
  const previous = encoder.get(PUSH_START);
  const kept = encoder.get(PUSH_WORDS);
  const at = reserveCopy(encoder, Math.max(kept, count));
  if (at === 0) return 0;
  for (let i = 0; i < kept; i++) words[at + i] = words[previous + i]!;
  for (let i = kept; i < count; i++) words[at + i] = 0;
  return at;
}

/** Keeps a shader that reads `bytes` inside the command, when less than that was pushed. */
export function padPushConstants(encoder: Encoder, bytes: number): void {
  if (reserveUpdate(encoder, Math.ceil(bytes / 4)) !== 0) encoder.commit();
}

function copyBytes(encoder: Encoder, at: number, data: ArrayBufferView, count: number): void {
  const bytes = data instanceof Uint8Array ? data : new Uint8Array(data.buffer, data.byteOffset, 4 * count);
  encoder.context.u8.set(bytes, at * 4);
}

/** Gives their sum. */
function copyFour(floats: Float32Array, at: number, data: Float32Array, from: number): number {
  const x = data[from]!;
  const y = data[from + 1]!;
  const z = data[from + 2]!;
  const w = data[from + 3]!;
  floats[at + from] = x;
  floats[at + from + 1] = y;
  floats[at + from + 2] = z;
  floats[at + from + 3] = w;
  return x + y + (z + w);
}

/** For so few words, straight code is twice as fast as `set` or a plain loop. */
function copyFloats(encoder: Encoder, at: number, data: Float32Array, count: number): void {
  const { floats } = encoder;
  let sum = 0;
  let done = 0;
  if (count >= 16) {
    sum = copyFour(floats, at, data, 0) + copyFour(floats, at, data, 4);
    sum += copyFour(floats, at, data, 8) + copyFour(floats, at, data, 12);
    done = 16;
  }
  for (; done + 4 <= count; done += 4) sum += copyFour(floats, at, data, done);
  for (; done < count; done++) sum += floats[at + done] = data[done]!;
  // The array may carry integers, and a NaN's bits need not survive being a number.
  if (Number.isNaN(sum)) copyBytes(encoder, at, data, count);
}

function copyWords(encoder: Encoder, at: number, data: ArrayBufferView, count: number): void {
  const { words } = encoder;
  if (data instanceof Float32Array) copyFloats(encoder, at, data, count);
  else if (data instanceof Uint32Array) for (let i = 0; i < count; i++) words[at + i] = data[i]!;
  else if (data instanceof Int32Array) for (let i = 0; i < count; i++) words[at + i] = data[i]!;
  else if (data instanceof DataView) for (let i = 0; i < count; i++) words[at + i] = data.getInt32(4 * i, true);
  else copyBytes(encoder, at, data, count);
}

function pushAnyConstants(encoder: Encoder, data: ArrayBufferView, offset: number): void {
  encoder.enter('push constants', 'vkCmdPushConstants', 'compute');
  if (!ArrayBuffer.isView(data)) encoder.refuse(`the data must be a typed array or DataView, but it is ${show(data)}.`);
  const bytes = data.byteLength;
  if (encoder.integer(offset, 'the offset', MAX_PUSH_BYTES - 1, 'offset-00370') % 4 !== 0) {
    encoder.refuse(`the offset must be a multiple of 4, but it is ${offset}.`, 'offset-00368');
  }
  if (bytes === 0 || bytes % 4 !== 0) {
    const vuid = bytes === 0 ? 'size-arraylength' : 'size-00369';
    encoder.refuse(`the data has ${bytes} bytes, but it must be one or more words of 4.`, vuid);
  }
  if (offset + bytes > MAX_PUSH_BYTES) {
    const problem = `${bytes} bytes at offset ${offset} go past the limit of ${MAX_PUSH_BYTES}. Use a buffer for the rest.`;
    encoder.refuse(problem, 'size-00371');
  }
  const count = bytes >> 2;
  const replacesAll = offset === 0 && count >= encoder.get(PUSH_WORDS);
  const at = replacesAll ? reserveCopy(encoder, count) : reserveUpdate(encoder, (offset >> 2) + count);
  if (at === 0) return;
  copyWords(encoder, at + (offset >> 2), data, count);
  encoder.commit();
}

export function pushConstants(encoder: Encoder, data: ArrayBufferView, offset: number): void {
  // Most calls replace every constant with as many floats as the last call, which has passed the checks.
  const count = data instanceof Float32Array ? data.length : 0;
  const isRepeat = offset === 0 && count !== 0 && encoder.isCurrent && count === encoder.get(PUSH_WORDS);
  if (!isRepeat) {
    pushAnyConstants(encoder, data, offset);
    return;
  }
  const at = reserveCopy(encoder, count);
  if (at === 0) return;
  copyFloats(encoder, at, data as Float32Array, count);
  encoder.commit();
}
