// Texels as IR: memory <-> words <-> four components. Components are f32, or i32 for the uint and sint kinds.
import type { Builder, Memory, Operand, Value } from '../shader/ir/builder.ts';
import {
  decodeSharedExponent,
  decodeSmallFloat,
  encodeHalves,
  encodeSharedExponent,
  encodeSmallFloat,
} from './small-float.ts';
import { decodeSrgb, encodeSrgb } from './srgb.ts';
import { type Channel, channelNumeric, type TexelFormat, wordCount } from './table.ts';

const unsignedMax = (bits: number) => 2 ** bits - 1;
const signedMax = (bits: number) => 2 ** (bits - 1) - 1;

export const componentConstant = (b: Builder, format: TexelFormat, value: number): Value =>
  format.kind === 'float' ? b.float(value) : b.int(value);

/** Reads exactly the texel's bytes. A short last word is zero-extended. */
export function loadTexelWords(b: Builder, format: TexelFormat, memory: Memory, offset: Operand): Value[] {
  const whole = format.bytes >> 2;
  const words = whole > 0 ? b.loadWords(memory, offset, whole) : [];
  const rest = format.bytes & 3;
  if (rest === 0) return words;
  const tail = b.loadNarrow(memory, b.add(offset, 4 * whole), rest === 1 ? 1 : 2);
  return [...words, rest === 3 ? b.or(tail, b.shl(b.loadNarrow(memory, b.add(offset, 2), 1), 16)) : tail];
}

/** For image formats, whose texels are 1, 2, 4, 8 or 16 bytes. */
export function storeTexelWords(
  b: Builder,
  format: TexelFormat,
  memory: Memory,
  offset: Operand,
  words: readonly Value[],
): void {
  if (format.bytes === 1 || format.bytes === 2) b.storeNarrow(memory, offset, words[0]!, format.bytes);
  else b.storeWords(memory, offset, words);
}

/** Missing components are 0, 0, 0, 1. Bits beyond the texel's are ignored. */
export function decodeTexel(b: Builder, format: TexelFormat, words: readonly Value[]): Value[] {
  const present =
    format.numeric === 'shared-exponent'
      ? decodeSharedExponent(b, words[0]!)
      : format.channels.map((_, component) => decodeChannel(b, format, component, words));
  return withDefaults(b, format, present);
}

export const withDefaults = (b: Builder, format: TexelFormat, present: readonly Value[]): Value[] =>
  [0, 0, 0, 1].map((missing, component) => present[component] ?? componentConstant(b, format, missing));

/** Rounds to nearest and clamps to the format's range; NaN becomes 0 in fixed point. Needs only the format's components. */
export function encodeTexel(b: Builder, format: TexelFormat, components: readonly Value[]): Value[] {
  if (format.numeric === 'shared-exponent') return [encodeSharedExponent(b, components)];
  const words = Array.from({ length: wordCount(format) }, () => b.int(0));
  if (format.numeric === 'float' && format.channels[0]!.bits === 16) {
    const half = (component: number) => (component < format.channels.length ? components[component]! : b.float(0));
    return words.map((_, word) => encodeHalves(b, half(2 * word), half(2 * word + 1)));
  }
  format.channels.forEach(({ offset }, component) => {
    const code = encodeChannel(b, format, component, components[component]!);
    words[offset >> 5] = b.or(words[offset >> 5]!, b.shl(code, offset & 31));
  });
  return words;
}

/** For each word, the bits of the components in `componentMask` (red is bit 0), for write masks. */
export function componentBits(format: TexelFormat, componentMask: number): number[] {
  const words = Array<number>(wordCount(format)).fill(0);
  format.channels.forEach(({ offset, bits }, component) => {
    if (componentMask & (1 << component)) words[offset >> 5]! |= unsignedMax(bits) << (offset & 31);
  });
  return words;
}

export function unsignedField(b: Builder, words: readonly Value[], { offset, bits }: Channel): Value {
  const shifted = b.shrU(words[offset >> 5]!, offset & 31);
  return (offset & 31) + bits === 32 ? shifted : b.and(shifted, unsignedMax(bits));
}

function signedField(b: Builder, words: readonly Value[], { offset, bits }: Channel): Value {
  return b.shr(b.shl(words[offset >> 5]!, 32 - bits - (offset & 31)), 32 - bits);
}

/** Multiplies by the reciprocal wherever that still takes the largest code to exactly 1. */
export function normalize(b: Builder, value: Value, largest: number): Value {
  return Math.fround(largest * Math.fround(1 / largest)) === 1 ? b.mul(value, 1 / largest) : b.div(value, largest);
}

function decodeChannel(b: Builder, format: TexelFormat, component: number, words: readonly Value[]): Value {
  const channel = format.channels[component]!;
  const { offset, bits } = channel;
  switch (channelNumeric(format, component)) {
    case 'unorm':
      return normalize(b, b.toFloat(unsignedField(b, words, channel)), unsignedMax(bits));
    case 'snorm':
      return b.max(normalize(b, b.toFloat(signedField(b, words, channel)), signedMax(bits)), -1);
    case 'srgb':
      return decodeSrgb(b, unsignedField(b, words, channel));
    case 'uint':
      return unsignedField(b, words, channel);
    case 'sint':
      return signedField(b, words, channel);
    case 'uscaled':
      return b.toFloat(unsignedField(b, words, channel));
    case 'sscaled':
      return b.toFloat(signedField(b, words, channel));
    default: {
      const word = words[offset >> 5]!;
      return bits === 32 ? b.bitcast(word, 'f32') : decodeSmallFloat(b, word, offset & 31, bits);
    }
  }
}

function encodeChannel(b: Builder, format: TexelFormat, component: number, value: Value): Value {
  const { bits } = format.channels[component]!;
  if (bits === 32) return b.bitcast(value, 'i32');
  switch (channelNumeric(format, component)) {
    case 'unorm':
      return b.roundToInt(b.mul(b.clamp(value, 0, 1), unsignedMax(bits)));
    case 'snorm': {
      const clamped = b.select(b.eq(value, value), b.clamp(value, -1, 1), 0);
      return b.and(b.roundToInt(b.mul(clamped, signedMax(bits))), unsignedMax(bits));
    }
    case 'srgb':
      return encodeSrgb(b, value);
    case 'uint':
      return b.minU(value, unsignedMax(bits));
    case 'sint':
      return b.and(b.clamp(value, -signedMax(bits) - 1, signedMax(bits)), unsignedMax(bits));
    default:
      return encodeSmallFloat(b, value, bits);
  }
}
