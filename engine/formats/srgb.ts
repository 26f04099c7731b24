// Conversion between 8-bit sRGB codes and linear values, correctly rounded, by one table look-up each way.
import type { Builder, Value } from '../shader/ir/builder.ts';
import { floatBits } from '../shader/ir/constants.ts';

/** Takes the fifth root by Newton's method, because `Math.pow` may differ in its last bit between engines. */
function toLinear(encoded: number): number {
  if (encoded <= 0.04045) return encoded / 12.92;
  const base = (encoded + 0.055) / 1.055;
  const square = base * base;
  let root = 1;
  for (let step = 0; step < 12; step++) root = (4 * root + square / (root * root * root * root)) / 5;
  return square * root;
}

/** Everything below this is code 0. */
const DARKEST = 2 ** -13;
const FIRST_BUCKET = floatBits(DARKEST) >> 16;
const LAST_BUCKET = floatBits(1) >> 16;

let decodeTable: Uint32Array | undefined;
let encodeTable: Uint32Array | undefined;

/**
 * One entry for each value of a float's upper 16 bits. Such a bucket holds at most one rounding threshold, so the
 * entry is the code at its start, above a fraction that carries when the float's lower 16 bits reach the threshold.
 */
function encodeEntries(): Uint32Array {
  if (encodeTable) return encodeTable;
  const thresholdAbove = (code: number) => {
    const exact = toLinear((code + 0.5) / 255);
    return floatBits(exact) + (Math.fround(exact) < exact ? 1 : 0);
  };
  let code = 0;
  let threshold = thresholdAbove(0);
  encodeTable = Uint32Array.from({ length: LAST_BUCKET - FIRST_BUCKET + 1 }, (_, index) => {
    const start = (FIRST_BUCKET + index) << 16;
    if (threshold <= start) threshold = thresholdAbove(++code);
    return (code << 16) + Math.max(0, start + 0x10000 - threshold);
  });
  return encodeTable;
}

/** `code` must be 0 to 255. */
export function decodeSrgb(b: Builder, code: Value): Value {
  decodeTable ??= Uint32Array.from({ length: 256 }, (_, index) => floatBits(toLinear(index / 255)));
  return b.load({ base: b.table(decodeTable).base, access: 'constant' }, b.shl(code, 2), 'f32');
}

export const SRGB_PAIR_ONE = 0x7fff;
let pairTable: Uint32Array | undefined;

/**
 * Two codes, in the bytes of one half of the word, to linear values of up to `SRGB_PAIR_ONE` in both halves. The table
 * takes 256 KiB, but neighbouring texels are alike, so little but its diagonal is ever in the cache.
 */
export function decodeSrgbPair(b: Builder, word: Value, half: number): Value {
  if (!pairTable) {
    const linear = Array.from({ length: 256 }, (_, code) => Math.round(toLinear(code / 255) * SRGB_PAIR_ONE));
    pairTable = new Uint32Array(1 << 16);
    for (let codes = 0; codes < 1 << 16; codes++)
      pairTable[codes ^ 0x8000] = linear[codes & 255]! | (linear[codes >> 8]! << 16);
  }
  // One multiplication picks the half and scales it. It takes the half as signed, so the table is centred on zero.
  const base = b.add(b.table(pairTable).base, pairTable.byteLength / 2);
  return b.load({ base, access: 'constant' }, b.packed('dot16', word, 4 << (16 * half)));
}

export function encodeSrgb(b: Builder, linear: Value): Value {
  const bits = b.bitcast(b.clamp(linear, DARKEST, 1), 'i32');
  const bucket = b.shrU(bits, 16);
  const known = b.constantOf(bucket);
  const entries = encodeEntries();
  const entry =
    known === undefined
      ? b.load({ base: b.sub(b.table(entries).base, FIRST_BUCKET * 4), access: 'constant' }, b.shl(bucket, 2))
      : entries[known - FIRST_BUCKET]!;
  return b.shrU(b.add(entry, b.and(bits, 0xffff)), 16);
}
