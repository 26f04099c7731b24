// Linear filters for the formats that most textures have. They weigh texels without decoding them one by one.
import { decodeTexel, normalize, unsignedField } from '../../formats/codec.ts';
import { HALF_SCALE, hasUnusualHalf, scaledHalf } from '../../formats/small-float.ts';
import { decodeSrgbPair, SRGB_PAIR_ONE } from '../../formats/srgb.ts';
import { channelNumeric, type TexelFormat } from '../../formats/table.ts';
import type { Builder, Value } from '../ir/builder.ts';
import { fixedLinearIndex, SUBTEXEL_BITS, SUBTEXELS } from './addressing.ts';
import { type Footing, floatWeight, type LevelFilter, type Weight, WHOLE_WEIGHT } from './filter.ts';
import { loadFirstOfQuad, loadQuad, type Slice } from './footprint.ts';

/** How a filter keeps its weights. They are only ever split, with nothing lost to rounding, so their sum is exact. */
interface Weighing {
  /** A weight of the filter's own kind. Without `weight`, a whole one. */
  convert(b: Builder, weight?: Weight): Value;
  /** The part of `weight` that goes to the second of two texels. */
  share(b: Builder, weight: Value, fraction: Value): Value;
}

const FIXED_POINT: Weighing = {
  convert: (b, weight) => weight ?? b.int(WHOLE_WEIGHT),
  share(b, weight, fraction) {
    const factor = b.permuteBytes(fraction, 0, [0, 4, 0, 4]);
    if (b.constantOf(weight) === WHOLE_WEIGHT) return factor;
    return b.packedShift('shrU16', b.add(b.packed('mul16', weight, factor), WHOLE_WEIGHT / 2), SUBTEXEL_BITS);
  },
};

/** A whole weight is `HALF_SCALE`, and every weight a multiple of that number's last place. */
const SCALED_FLOAT: Weighing = {
  convert: (b, weight) => (weight ? floatWeight(b, weight, HALF_SCALE) : b.float(HALF_SCALE)),
  share(b, weight, fraction) {
    const factor = b.mul(b.toFloat(b.and(fraction, SUBTEXELS - 1)), 1 / SUBTEXELS);
    return b.sub(b.mulAdd(weight, factor, HALF_SCALE), HALF_SCALE);
  },
};

const addUp = (b: Builder, terms: readonly Value[]) => terms.reduce((sum, term) => b.add(sum, term));

/** The sums for texels' words and their weights: of 2 x 2 texels in row order, of two, or of one with the whole weight. */
type WeighTexels = (texels: Value[][], weights: Value[]) => Value[];

function weighFooting(
  b: Builder,
  { convert, share }: Weighing,
  { positions: [x, y, z], slice }: Footing,
  levelWeight: Weight | undefined,
  weighTexels: WeighTexels,
): Value[] {
  function split(total: Value, fraction: Value): Value[] {
    const second = share(b, total, fraction);
    return [b.sub(total, second), second];
  }
  function bilinear(within: Slice, total: Value): Value[] {
    const [column, row] = [fixedLinearIndex(b, x!, within.folded), fixedLinearIndex(b, y!, within.folded)];
    const weighQuad = () =>
      weighTexels(
        loadQuad(b, within, column, row),
        split(total, row.fraction).flatMap((ofRow) => split(ofRow, column.fraction)),
      );
    if (levelWeight || z || within.face) return weighQuad();

    // Post-processing mostly samples at texels' centres or on the lines between them, where other texels have no weight.
    const isOffCentre = (fraction: Value) => b.any(b.gt(b.and(fraction, SUBTEXELS - 1), 0));
    const weighFirst = () => weighTexels([loadFirstOfQuad(b, within, column, row)], [total]);
    if (!b.isInShaderLoop || !within.folded) {
      return b.choose(isOffCentre(b.or(column.fraction, row.fraction)), weighQuad, weighFirst);
    }
    const weighPair = (second: number, fraction: Value) => () => {
      const quad = loadQuad(b, within, column, row);
      return weighTexels([quad[0]!, quad[second]!], split(total, fraction));
    };
    const [isAcross, isDown] = [isOffCentre(column.fraction), isOffCentre(row.fraction)];
    return b.choose(
      isDown,
      () => b.choose(isAcross, weighQuad, weighPair(2, row.fraction)),
      () => b.choose(isAcross, weighPair(1, column.fraction), weighFirst),
    );
  }
  const weight = convert(b, levelWeight);
  if (!z) return bilinear(slice(), weight);
  const { index, fraction } = fixedLinearIndex(b, z);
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
  apply: (footing, weight) =>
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
    apply: (footing, weight) =>
      weighFooting(b, FIXED_POINT, footing, weight, (texels, weights) => {
        const weighFrom = (tap: number) =>
          weighRow(
            texels[tap]![0]!,
            texels[tap + 1]?.[0] ?? b.int(0),
            b.permuteBytes(weights[tap]!, weights[tap + 1] ?? 0, [0, 1, 6, 7]),
          );
        const top = weighFrom(0);
        return texels.length <= 2 ? top : weighFrom(2).map((sum, component) => b.add(top[component]!, sum));
      }),
    finish: (sums) =>
      sums.map((sum, component) =>
        normalize(b, b.toFloat(sum), (isAlpha(component) ? 255 : SRGB_PAIR_ONE) * SUBTEXELS),
      ),
  };
}

/** The weights carry the halves' exponent bias. Rare values take the full decoding, which gives the same products. */
function halfFilter(b: Builder, format: TexelFormat): LevelFilter {
  function weighTexels(texels: Value[][], weights: Value[]): Value[] {
    if (texels.length === 1) return decodeTexel(b, format, texels[0]!).slice(0, format.channels.length);
    const sumsOf = (term: (tap: number, component: number) => Value) =>
      format.channels.map((_, component) =>
        addUp(
          b,
          texels.map((_, tap) => term(tap, component)),
        ),
      );
    const anyValues = () => {
      const decoded = texels.map((words) => decodeTexel(b, format, words));
      return sumsOf((tap, component) =>
        b.select(b.eq(weights[tap]!, 0), 0, b.mul(decoded[tap]![component]!, b.div(weights[tap]!, HALF_SCALE))),
      );
    };
    const usualValues = () =>
      sumsOf((tap, component) => b.mul(scaledHalf(b, texels[tap]![component >> 1]!, component & 1), weights[tap]!));
    return b.choose(b.any(hasUnusualHalf(b, texels.flat())), anyValues, usualValues, 'rare');
  }
  return {
    ignoresUnweighted: true,
    sumCount: format.channels.length,
    sumType: 'f32',
    apply(footing, weight) {
      const sums = weighFooting(b, SCALED_FLOAT, footing, weight, weighTexels);
      // The paths agree but for the sign of a zero. Adding 0 settles that, if the compiler cannot see that it is 0.
      const { size } = footing.positions[0]!;
      return weight ? sums : sums.map((sum) => b.add(sum, b.sub(size, size)));
    },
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
