// From a coordinate to texel indices, for one axis. A coordinate is first brought within a period of the image as a
// float; an index is then at most one texel outside that period, so wrapping it takes no division.
import type { AddressMode } from '../../api/resources.ts';
import type { Builder, Value } from '../ir/builder.ts';

export const SUBTEXEL_BITS = 8;
export const SUBTEXELS = 1 << SUBTEXEL_BITS;

export interface AxisPosition {
  readonly mode: AddressMode;
  /** The position in texels is `value` times `scale`. The scale is uniform, so callers can fold constants into it. */
  readonly value: Value;
  readonly scale: Value;
}

/** `size` is a float, and `offset` an integer in texels. */
export function reducePosition(
  b: Builder,
  mode: AddressMode,
  coordinate: Value,
  size: Value,
  offset?: Value,
): AxisPosition {
  const shift = offset && b.toFloat(offset);
  const shifted = () => (shift ? b.add(coordinate, b.div(shift, size)) : coordinate);
  if (mode === 'repeat') return { mode, value: b.sub(shifted(), b.floor(shifted())), scale: size };
  if (mode === 'mirror-repeat') {
    return { mode, value: b.sub(shifted(), b.mul(b.round(b.mul(shifted(), 0.5)), 2)), scale: size };
  }
  return clampPosition(b, mode, b.mulAdd(coordinate, size, shift ?? 0), size);
}

/** For the clamping modes, from a position in texels. */
export function clampPosition(b: Builder, mode: AddressMode, texels: Value, size: Value): AxisPosition {
  const low = mode === 'mirror-clamp-to-edge' ? b.neg(size) : -1;
  return { mode, value: b.clamp(texels, low, b.add(size, 1)), scale: b.float(1) };
}

/** In the lanes of `condition`, moves to the centre of the texel, where a linear filter acts as a nearest one. */
export function snapToCentre(b: Builder, { mode, value, scale }: AxisPosition, condition: Value): AxisPosition {
  const texels = b.mul(value, scale);
  return { mode, value: b.select(condition, b.add(b.floor(texels), 0.5), texels), scale: b.float(1) };
}

export function nearestIndex(b: Builder, { value, scale }: AxisPosition): Value {
  return b.roundToInt(b.floor(b.mul(value, scale)));
}

/** The first of a linear filter's two texels, and the float weight of the second. */
export function linearIndex(b: Builder, { value, scale }: AxisPosition): { index: Value; fraction: Value } {
  const corner = b.sub(b.mul(value, scale), 0.5);
  const whole = b.floor(corner);
  return { index: b.roundToInt(whole), fraction: b.sub(corner, whole) };
}

/** `linearIndex` rounded to a subtexel: the lowest byte of `fraction` is the weight. */
export function fixedLinearIndex(b: Builder, { value, scale }: AxisPosition): { index: Value; fraction: Value } {
  const fixed = b.sub(b.roundToInt(b.mul(value, b.mul(scale, SUBTEXELS))), SUBTEXELS / 2);
  return { index: b.shr(fixed, SUBTEXEL_BITS), fraction: fixed };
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
