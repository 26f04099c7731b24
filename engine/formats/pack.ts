// Clear values, encoded on the host by the same IR as every other texel: on constants, all of it folds.
import { Builder } from '../shader/ir/builder.ts';
import { encodeTexel } from './codec.ts';
import type { TexelFormat } from './table.ts';

interface Packed {
  readonly components: readonly number[];
  readonly words: readonly number[];
}
/** Frame after frame clears to the same few values, so each format remembers its last ones. */
const recent = new Map<TexelFormat, Packed[]>();
const REMEMBERED = 8;

const saturate = (value: number, low: number, high: number) => Math.min(Math.max(value, low), high);

function fold(format: TexelFormat, components: readonly number[]): number[] {
  let words: number[] = [];
  Builder.function({ name: 'pack', lanes: 4, paramCount: 0 }, (b) => {
    const values = components.map((value) => {
      if (format.kind === 'float') return b.float(value);
      return b.int(format.kind === 'uint' ? saturate(value, 0, 2 ** 32 - 1) : saturate(value, -(2 ** 31), 2 ** 31 - 1));
    });
    words = encodeTexel(b, format, values).map((word) => b.constantOf(word)!);
  });
  return words;
}

/** The texel's words, as signed integers. Components left out are 0, 0, 0, 1. */
export function packTexel(format: TexelFormat, given: ArrayLike<number>): readonly number[] {
  const components = [given[0] ?? 0, given[1] ?? 0, given[2] ?? 0, given[3] ?? 1];
  const known = recent.get(format) ?? [];
  const hit = known.find((packed) => packed.components.every((value, index) => Object.is(value, components[index])));
  if (hit) return hit.words;
  const words = fold(format, components);
  recent.set(format, [{ components, words }, ...known.slice(0, REMEMBERED - 1)]);
  return words;
}

/** Sixteen bytes of the texel repeated, as four words. */
export function packPattern(format: TexelFormat, components: ArrayLike<number>): number[] {
  const words = packTexel(format, components);
  const spread = format.bytes === 1 ? 0x01010101 : format.bytes === 2 ? 0x00010001 : 1;
  return [0, 1, 2, 3].map((index) => Math.imul(words[index % words.length]!, spread));
}
