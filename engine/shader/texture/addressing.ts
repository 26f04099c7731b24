// From a coordinate to texel indices, for one axis. A coordinate is first brought within a period of the image as a
// float; an index is then at most one texel outside that period, so wrapping it takes no division.
import type { AddressMode } from '../../api/resources.ts';
import type { Builder, Value } from '../ir/builder.ts';
import { floatBits } from '../ir/constants.ts';

export const SUBTEXEL_BITS = 8;
export const SUBTEXELS = 1 << SUBTEXEL_BITS;

export interface AxisPosition {
  readonly mode: AddressMode;
  /** The level's size along the axis, as a float. */
  readonly size: Value;
  /** The position in texels is `value` times `scale`. The scale is uniform, so constants can be folded into it. */
  readonly value: Value;
  readonly scale: Value;
}

/** The first of a linear filter's two texels, and the weight of the second. */
export interface LinearIndex {
  readonly index: Value;
  readonly fraction: Value;
  /** If given, the middle two bytes of `fraction` are the index plus this, which is a shorter way to it. */
  readonly bias?: number;
}

const isPeriodic = (mode: AddressMode) => mode === 'repeat' || mode === 'mirror-repeat';

/**
 * Whether a linear filter gives the same when its position is folded to lie between the first and last texel centres.
 * It then needs no wrapping: the only texel past the edge that it reads has a weight of zero.
 */
export const canFold = (mode: AddressMode): boolean => mode !== 'repeat' && mode !== 'clamp-to-border';

/** `offset` is an integer, in texels. */
export function axisPosition(
  b: Builder,
  mode: AddressMode,
  coordinate: Value,
  size: Value,
  offset?: Value,
): AxisPosition {
  if (!isPeriodic(mode)) {
    return offset
      ? { mode, size, value: b.mulAdd(coordinate, size, b.toFloat(offset)), scale: b.float(1) }
      : { mode, size, value: coordinate, scale: size };
  }
  const shifted = offset ? b.add(coordinate, b.div(b.toFloat(offset), size)) : coordinate;
  const periods = mode === 'repeat' ? b.floor(shifted) : b.mul(b.round(b.mul(shifted, 0.5)), 2);
  return { mode, size, value: b.sub(shifted, periods), scale: size };
}

/** In the lanes of `condition`, moves to the centre of the texel, where a linear filter acts as a nearest one. */
export function snapToCentre(b: Builder, position: AxisPosition, condition: Value): AxisPosition {
  const texels = b.mul(position.value, position.scale);
  return { ...position, value: b.select(condition, b.add(b.floor(texels), 0.5), texels), scale: b.float(1) };
}

/** In `steps` per texel, and at most one texel outside the period. */
function bounded(b: Builder, { mode, size, value, scale }: AxisPosition, steps: number, folded: boolean): Value {
  const position = b.mul(value, b.mul(scale, steps));
  const end = b.mul(size, steps);
  if (folded) return b.clamp(mode === 'clamp-to-edge' ? position : b.abs(position), steps / 2, b.sub(end, steps / 2));
  if (isPeriodic(mode)) return position;
  return b.clamp(position, mode === 'mirror-clamp-to-edge' ? b.neg(end) : -steps, b.add(end, steps));
}

export function nearestIndex(b: Builder, position: AxisPosition): Value {
  return b.roundToInt(b.floor(bounded(b, position, 1, false)));
}

/** The fraction is a float. */
export function linearIndex(b: Builder, position: AxisPosition, folded = false): LinearIndex {
  const corner = b.sub(bounded(b, position, 1, folded), 0.5);
  const whole = b.floor(corner);
  return { index: b.roundToInt(whole), fraction: b.sub(corner, whole) };
}

/** Rounded to a subtexel: the fraction is the lowest byte of an integer. */
export function fixedLinearIndex(b: Builder, position: AxisPosition, folded = false): LinearIndex {
  // Floats from 2^23 to 2^24 are the integers. The widest level takes half of them, on both sides of zero if mirrored.
  const bias = folded ? 0 : position.mode.startsWith('mirror') ? 0x4000 : 0x2000;
  const zero = 2 ** 23 + bias * SUBTEXELS;
  const corner = b.bitcast(b.add(bounded(b, position, SUBTEXELS, folded), zero - SUBTEXELS / 2), 'i32');
  return { index: b.sub(b.shr(corner, SUBTEXEL_BITS), floatBits(zero) >> SUBTEXEL_BITS), fraction: corner, bias };
}

/** Always gives an index below `size`, whatever it is given: a NaN coordinate leaves an arbitrary one. */
export function wrapIndex(b: Builder, mode: AddressMode, index: Value, size: Value): Value {
  const last = b.sub(size, 1);
  switch (mode) {
    case 'repeat':
      return b.minU(b.select(b.eq(index, size), 0, index), last);
    case 'mirror-repeat':
    case 'mirror-clamp-to-edge':
      return b.min(b.xor(index, b.shr(index, 31)), last);
    default:
      return b.clamp(index, 0, last);
  }
}

export const isBorder = (b: Builder, mode: AddressMode, index: Value, size: Value): Value =>
  mode === 'clamp-to-border' ? b.not(b.ltU(index, size)) : b.bool(false);
