// The blend equation on floats, as the Vulkan specification's "Blend Factors" and "Blend Operations" give it.
import type { Blend, BlendFactor } from '../../api/graphics.ts';
import type { Builder, Value } from '../../shader/ir/builder.ts';
import type { ColorTargetState } from '../state.ts';

export const ALPHA = 3;
/** Where the front end reports a fragment output with `index = 1`. */
export const SECOND_SOURCE_LOCATION = 32;

export type BlendState = NonNullable<ColorTargetState['blend']>;
export type BlendColor = 'src' | 'src1' | 'dst' | 'constant';
/** Each colour's channels, built only when asked for. */
export type BlendColors = Record<BlendColor, (channel: number) => Value>;

/** A factor is one of a colour's channels, or 0 without a colour; `inverted` takes that from 1. */
export interface FactorParts {
  readonly color?: BlendColor;
  readonly alpha: boolean;
  readonly inverted: boolean;
}

export function partsOf(factor: Exclude<BlendFactor, 'src-alpha-saturated'>): FactorParts {
  const color = /src1|src|dst|constant/.exec(factor)?.[0] as BlendColor | undefined;
  return { color, alpha: factor.endsWith('-alpha'), inverted: factor.startsWith('one') };
}

export const equationOf = (blend: BlendState, channel: number): Required<Blend> =>
  channel === ALPHA ? blend.alpha : blend.color;

export const factorsRead = (blend: BlendState, color: BlendColor): boolean =>
  [blend.color, blend.alpha]
    .flatMap(({ srcFactor, dstFactor }) => [srcFactor, dstFactor])
    .some((factor) =>
      factor === 'src-alpha-saturated' ? color === 'src' || color === 'dst' : partsOf(factor).color === color,
    );

export function factorValue(b: Builder, factor: BlendFactor, channel: number, colors: BlendColors): Value {
  if (factor === 'src-alpha-saturated') {
    return channel === ALPHA ? b.float(1) : b.min(colors.src(ALPHA), b.sub(1, colors.dst(ALPHA)));
  }
  const { color, alpha, inverted } = partsOf(factor);
  const value = color ? colors[color](alpha ? ALPHA : channel) : b.float(0);
  return inverted ? b.sub(1, value) : value;
}

export function blendChannel(b: Builder, blend: BlendState, channel: number, colors: BlendColors): Value {
  const { srcFactor, dstFactor, operation } = equationOf(blend, channel);
  if (operation === 'min' || operation === 'max') return b[operation](colors.src(channel), colors.dst(channel));
  // A factor of zero drops its term even when that is infinite.
  const term = (color: BlendColor, factor: BlendFactor) =>
    factor === 'zero' ? b.float(0) : b.mul(colors[color](channel), factorValue(b, factor, channel, colors));
  const [source, destination] = [term('src', srcFactor), term('dst', dstFactor)];
  if (operation === 'add') return b.add(source, destination);
  return operation === 'subtract' ? b.sub(source, destination) : b.sub(destination, source);
}
