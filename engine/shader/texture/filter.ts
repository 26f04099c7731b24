// Filters within one level. Each gives weighted sums, which add up across levels before `finish` makes them components.
import { decodeTexel } from '../../formats/codec.ts';
import type { TexelFormat } from '../../formats/table.ts';
import type { Builder, Value } from '../ir/builder.ts';
import { type AxisPosition, linearIndex, nearestIndex, SUBTEXELS } from './addressing.ts';
import { loadQuad, loadTexel, type Slice } from './footprint.ts';

/** An integer from 0 to `SUBTEXELS`, in both halves of a word. */
export type Weight = Value;
export const inBothHalves = (value: number): number => value * 0x10001;
export const WHOLE_WEIGHT = inBothHalves(SUBTEXELS);

/** Two or three positions in one level. `slice` takes the unwrapped z of a 3D image. */
export interface Footing {
  readonly positions: readonly AxisPosition[];
  slice(z?: Value): Slice;
}

export interface LevelFilter {
  /** A weight of zero removes any texel, even an infinite one. */
  readonly ignoresUnweighted: boolean;
  readonly sumCount: number;
  readonly sumType: 'f32' | 'i32';
  apply(footing: Footing, weight?: Weight): Value[];
  finish(sums: readonly Value[]): Value[];
}

/** What is filtered: a texel's components, or the result of comparing its depth. */
export interface TexelReader {
  readonly componentCount: number;
  readonly type: 'f32' | 'i32';
  /** It never gives infinity or NaN, so a weight of zero removes any texel. */
  readonly finite: boolean;
  read(words: readonly Value[]): Value[];
}

export const componentReader = (b: Builder, format: TexelFormat): TexelReader => ({
  componentCount: format.channels.length,
  type: format.kind === 'float' ? 'f32' : 'i32',
  finite: format.numeric !== 'float',
  read: (words) => decodeTexel(b, format, words).slice(0, format.channels.length),
});

export const floatWeight = (b: Builder, weight: Weight, whole = 1): Value =>
  b.mul(b.toFloat(b.shrU(weight, 16)), whole / SUBTEXELS);

/** Integers are never blended: their weight is whole or none. */
function componentFilter(b: Builder, reader: TexelReader, filter: (footing: Footing) => Value[]): LevelFilter {
  function weigh(component: Value, weight: Weight): Value {
    const term = reader.type === 'i32' ? component : b.mul(component, floatWeight(b, weight));
    return reader.type === 'f32' && reader.finite ? term : b.select(b.eq(weight, 0), 0, term);
  }
  return {
    ignoresUnweighted: reader.finite,
    sumCount: reader.componentCount,
    sumType: reader.type,
    apply: (footing, weight) => filter(footing).map((component) => (weight ? weigh(component, weight) : component)),
    finish: (sums) => [...sums],
  };
}

export const nearestFilter = (b: Builder, reader: TexelReader): LevelFilter =>
  componentFilter(b, reader, ({ positions, slice }) => {
    const [x, y, z] = positions.map((position) => nearestIndex(b, position));
    return reader.read(loadTexel(b, slice(z), x!, y!));
  });

const lerp = (b: Builder, from: readonly Value[], to: readonly Value[], weight: Value): Value[] =>
  from.map((start, component) => b.mulAdd(b.sub(to[component]!, start), weight, start));

export const linearFilter = (b: Builder, reader: TexelReader): LevelFilter =>
  componentFilter(b, reader, ({ positions: [x, y, z], slice }) => {
    function bilinear(within: Slice): Value[] {
      const [column, row] = [linearIndex(b, x!, within.folded), linearIndex(b, y!, within.folded)];
      const texels = loadQuad(b, within, column, row);
      const along = (first: number) =>
        lerp(b, reader.read(texels[first]!), reader.read(texels[first + 1]!), column.fraction);
      return lerp(b, along(0), along(2), row.fraction);
    }
    // Left to itself, V8 loads the texels of all of a shader's samples before it filters any.
    if (!z) return bilinear(slice()).map((component) => b.settle(component));
    const { index, fraction } = linearIndex(b, z);
    return lerp(b, bilinear(slice(index)), bilinear(slice(b.add(index, 1))), fraction);
  });
