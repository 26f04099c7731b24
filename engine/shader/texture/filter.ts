// Filters within one 2D slice. Each gives the format's own components, which `finish` turns into what a shader sees.
import { decodeTexel, normalize, unsignedField } from '../../formats/codec.ts';
import type { TexelFormat } from '../../formats/table.ts';
import type { Builder, Value } from '../ir/builder.ts';
import {
  type AxisPosition,
  fixedLinearIndex,
  linearIndex,
  nearestIndex,
  SUBTEXEL_BITS,
  SUBTEXELS,
} from './addressing.ts';
import { loadQuad, loadTexel, type Slice } from './footprint.ts';

export interface SliceFilter {
  readonly componentCount: number;
  apply(slice: Slice, x: AxisPosition, y: AxisPosition): Value[];
  /** Linear, so it may come after blending levels or slices. */
  finish(component: Value): Value;
}

/** What is filtered: a texel's components, or the result of comparing its depth. */
export interface TexelReader {
  readonly componentCount: number;
  read(words: readonly Value[]): Value[];
}

export const componentReader = (b: Builder, format: TexelFormat): TexelReader => ({
  componentCount: format.channels.length,
  read: (words) => decodeTexel(b, format, words).slice(0, format.channels.length),
});

export const lerp = (b: Builder, from: readonly Value[], to: readonly Value[], weight: Value): Value[] =>
  from.map((start, component) => b.mulAdd(b.sub(to[component]!, start), weight, start));

export const nearestFilter = (b: Builder, { componentCount, read }: TexelReader): SliceFilter => ({
  componentCount,
  apply: (slice, x, y) => read(loadTexel(b, slice, nearestIndex(b, x), nearestIndex(b, y))),
  finish: (component) => component,
});

export const bilinearFilter = (b: Builder, { componentCount, read }: TexelReader): SliceFilter => ({
  componentCount,
  apply(slice, x, y) {
    const [column, row] = [linearIndex(b, x), linearIndex(b, y)];
    const texels = loadQuad(b, slice, column.index, row.index);
    const along = (first: number) => lerp(b, read(texels[first]!), read(texels[first + 1]!), column.fraction);
    return lerp(b, along(0), along(2), row.fraction);
  },
  finish: (component) => component,
});

export const filtersPacked = ({ numeric, channels }: TexelFormat): boolean =>
  numeric === 'unorm' && channels.every(({ bits }) => bits === 8);

/** The weights of the 2 x 2 texels, each in both halves of a word. They add up to exactly `SUBTEXELS`. */
function packedWeights(b: Builder, fractionX: Value, fractionY: Value): Value[] {
  const inBothHalves = (value: number) => value * 0x10001;
  const [x, y] = [fractionX, fractionY].map((fraction) => b.permuteBytes(fraction, 0, [0, 4, 0, 4])) as [Value, Value];
  const both = b.packedShift('shrU16', b.add(b.packed('mul16', x, y), inBothHalves(SUBTEXELS / 2)), SUBTEXEL_BITS);
  const [onlyX, onlyY] = [b.sub(x, both), b.sub(y, both)];
  return [b.sub(b.sub(inBothHalves(SUBTEXELS), x), onlyY), onlyX, onlyY, both];
}

/** For 8-bit unorm: two channels share each multiplication, in 8.8 fixed point. */
export const packedBilinearFilter = (b: Builder, format: TexelFormat): SliceFilter => ({
  componentCount: format.channels.length,
  apply(slice, x, y) {
    const [column, row] = [fixedLinearIndex(b, x), fixedLinearIndex(b, y)];
    const texels = loadQuad(b, slice, column.index, row.index);
    const weights = packedWeights(b, column.fraction, row.fraction);
    const weightedSum = (bytesOf: (word: Value) => Value) =>
      texels
        .map(([word], tap) => b.packed('mul16', bytesOf(word!), weights[tap]!))
        .reduce((sum, term) => b.packed('add16', sum, term));
    const sums = [
      weightedSum((word) => b.and(word, 0x00ff00ff)),
      weightedSum((word) => b.packedShift('shrU16', word, 8)),
    ];
    return format.channels.map(({ offset }) =>
      b.toFloat(unsignedField(b, [sums[(offset >> 3) & 1]!], { offset: offset & 16, bits: 16 })),
    );
  },
  finish: (component) => normalize(b, component, 255 * SUBTEXELS),
});
