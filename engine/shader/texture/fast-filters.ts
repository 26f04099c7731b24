// Linear filters for the formats that most textures have. They weigh texels without decoding them one by one.
import { decodeTexel, normalize, unsignedField } from '../../formats/codec.ts';
import { HALF_SCALE, hasUnusualHalf, scaledHalf } from '../../formats/small-float.ts';
import { decodeSrgbPair, SRGB_PAIR_ONE } from '../../formats/srgb.ts';
import { channelNumeric, type TexelFormat } from '../../formats/table.ts';
import type { Builder, Value } from '../ir/builder.ts';
import {
  type AxisPosition,
  fixedLinearIndex,
  type LinearIndex,
  linearIndex,
  SUBTEXEL_BITS,
  SUBTEXELS,
} from './addressing.ts';
import { type Footing, floatWeight, type LevelFilter, WHOLE_WEIGHT } from './filter.ts';
import { loadQuad, type Slice } from './footprint.ts';

/** How a filter keeps its weights. They are only ever split, with nothing lost to rounding, so their sum is exact. */
interface Weighing {
  locate(b: Builder, position: AxisPosition, folded?: boolean): LinearIndex;
  /** The part of `weight` that goes to the second of two texels. */
  share(b: Builder, weight: Value, fraction: Value): Value;
}

const FIXED_POINT: Weighing = {
  locate: fixedLinearIndex,
  share(b, weight, fraction) {
    const factor = b.permuteBytes(fraction, 0, [0, 4, 0, 4]);
    if (b.constantOf(weight) === WHOLE_WEIGHT) return factor;
    return b.packedShift('shrU16', b.add(b.packed('mul16', weight, factor), WHOLE_WEIGHT / 2), SUBTEXEL_BITS);
  },
};

/** A whole weight is `HALF_SCALE`, and every weight a multiple of that number's last place. */
const SCALED_FLOAT: Weighing = {
  locate: linearIndex,
  share: (b, weight, fraction) => b.sub(b.mulAdd(weight, fraction, HALF_SCALE), HALF_SCALE),
};

const addUp = (b: Builder, terms: readonly Value[]) => terms.reduce((sum, term) => b.add(sum, term));

/** `weighQuad` gives the sums for 2 x 2 texels' words and their weights, in row order. */
function weighFooting(
  b: Builder,
  { locate, share }: Weighing,
  { positions: [x, y, z], slice }: Footing,
  weight: Value,
  weighQuad: (texels: Value[][], weights: Value[]) => Value[],
): Value[] {
  function split(total: Value, fraction: Value): Value[] {
    const second = share(b, total, fraction);
    return [b.sub(total, second), second];
  }
  function bilinear(within: Slice, total: Value): Value[] {
    const [column, row] = [locate(b, x!, within.folded), locate(b, y!, within.folded)];
    const texels = loadQuad(b, within, column.index, row.index);
    return weighQuad(
      texels,
      split(total, row.fraction).flatMap((ofRow) => split(ofRow, column.fraction)),
    );
  }
  if (!z) return bilinear(slice(), weight);
  const { index, fraction } = locate(b, z);
  const [near, far] = split(weight, fraction).map((part, step) => bilinear(slice(b.add(index, step)), part));
  return near!.map((sum, which) => b.add(sum, far![which]!));
}

const evenBytes = (b: Builder, word: Value) => b.and(word, 0x00ff00ff);
const oddBytes = (b: Builder, word: Value) => b.packedShift('shrU16', word, 8);

/** Two sums in 8.8 fixed point share each word: those of the even bytes, and those of the odd bytes. */
const unorm8Filter = (b: Builder, format: TexelFormat): LevelFilter => ({
  ignoresUnweighted: true,
  sumCount: 2,
  sumType: 'i32',
  apply: (footing, weight = b.int(WHOLE_WEIGHT)) =>
    weighFooting(b, FIXED_POINT, footing, weight, (texels, weights) =>
      [evenBytes, oddBytes].map((bytesOf) =>
        addUp(
          b,
          texels.map(([word], tap) => b.packed('mul16', bytesOf(b, word!), weights[tap]!)),
        ),
      ),
    ),
  finish: (sums) =>
    format.channels.map(({ offset }) => {
      const sum = unsignedField(b, [sums[(offset >> 3) & 1]!], { offset: offset & 16, bits: 16 });
      return normalize(b, b.toFloat(sum), 255 * SUBTEXELS);
    }),
});

/** One look-up makes a channel of two neighbours linear, and one dot product weighs them. */
function srgbFilter(b: Builder, format: TexelFormat): LevelFilter {
  const isAlpha = (component: number) => channelNumeric(format, component) !== 'srgb';
  function weighRow(left: Value, right: Value, weights: Value): Value[] {
    const interleaved = [
      b.or(evenBytes(b, left), b.packedShift('shl16', right, 8)),
      b.or(oddBytes(b, left), b.and(right, 0xff00ff00)),
    ];
    return format.channels.map(({ offset }, component) => {
      const codes = interleaved[(offset >> 3) & 1]!;
      const pair = isAlpha(component) ? b.permuteBytes(codes, 0, [2, 4, 3, 4]) : decodeSrgbPair(b, codes, offset >> 4);
      return b.packed('dot16', pair, weights);
    });
  }
  return {
    ignoresUnweighted: true,
    sumCount: format.channels.length,
    sumType: 'i32',
    apply: (footing, weight = b.int(WHOLE_WEIGHT)) =>
      weighFooting(b, FIXED_POINT, footing, weight, (texels, weights) => {
        const [top, bottom] = [0, 2].map((tap) =>
          weighRow(
            texels[tap]![0]!,
            texels[tap + 1]![0]!,
            b.permuteBytes(weights[tap]!, weights[tap + 1]!, [0, 1, 6, 7]),
          ),
        );
        return top!.map((sum, component) => b.add(sum, bottom![component]!));
      }),
    finish: (sums) =>
      sums.map((sum, component) =>
        normalize(b, b.toFloat(sum), (isAlpha(component) ? 255 : SRGB_PAIR_ONE) * SUBTEXELS),
      ),
  };
}

/** The weights carry the halves' exponent bias. Rare values take the full decoding, which gives the same products. */
function halfFilter(b: Builder, format: TexelFormat): LevelFilter {
  const sumsOf = (term: (tap: number, component: number) => Value) =>
    format.channels.map((_, component) =>
      addUp(
        b,
        [0, 1, 2, 3].map((tap) => term(tap, component)),
      ),
    );
  function weighQuad(texels: Value[][], weights: Value[]): Value[] {
    const anyValues = () => {
      const decoded = texels.map((words) => decodeTexel(b, format, words));
      return sumsOf((tap, component) =>
        b.select(b.eq(weights[tap]!, 0), 0, b.mul(decoded[tap]![component]!, b.div(weights[tap]!, HALF_SCALE))),
      );
    };
    const usualValues = () =>
      sumsOf((tap, component) => b.mul(scaledHalf(b, texels[tap]![component >> 1]!, component & 1), weights[tap]!));
    return b.choose(b.any(hasUnusualHalf(b, texels.flat())), anyValues, usualValues);
  }
  return {
    ignoresUnweighted: true,
    sumCount: format.channels.length,
    sumType: 'f32',
    apply: (footing, weight) =>
      weighFooting(
        b,
        SCALED_FLOAT,
        footing,
        weight ? floatWeight(b, weight, HALF_SCALE) : b.float(HALF_SCALE),
        weighQuad,
      ),
    finish: (sums) => [...sums],
  };
}

export function fastLinearFilter(b: Builder, format: TexelFormat): LevelFilter | undefined {
  const { numeric, channels } = format;
  const { bits } = channels[0]!;
  if (numeric === 'srgb') return srgbFilter(b, format);
  if (numeric === 'unorm' && bits === 8) return unorm8Filter(b, format);
  return numeric === 'float' && bits === 16 ? halfFilter(b, format) : undefined;
}
