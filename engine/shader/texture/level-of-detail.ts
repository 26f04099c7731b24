// The specification's scale factor, level of detail and level selection.
import { LIMITS } from '../../device/features.ts';
import { Descriptor } from '../../layout/descriptor.ts';
import type { SampleRequest } from '../interface.ts';
import type { Builder, Value } from '../ir/builder.ts';
import { derivativeX, derivativeY } from '../math/derivatives.ts';
import type { CubePoint } from './cube.ts';
import type { BoundSampler } from './descriptors.ts';
import type { BoundView } from './view.ts';

/** A request whose descriptors have been found. */
export type Sampling = Omit<SampleRequest, 'image' | 'sampler'>;

/** Where an anisotropic filter takes its samples: `count` of them, spread along `axis` about the coordinates. */
export interface Anisotropy {
  readonly count: Value;
  readonly axis: readonly Value[];
}

export interface LevelOfDetail {
  /** Biased, but not clamped. */
  readonly lod: Value;
  readonly anisotropy?: Anisotropy;
}

/** Half of log2(x), within 0.007, and exact for powers of two. A float's bits are nearly its logarithm already. */
function halfLog2(b: Builder, x: Value): Value {
  const bits = b.bitcast(x, 'i32');
  // The rest is close to a quarter of the mantissa's distance from a whole number, up to 0.078.
  const bulge = b.minU(b.shrU(b.abs(b.shl(bits, 9)), 11), Math.round(0.078 * 2 ** 23));
  return b.mul(b.toFloat(b.add(b.sub(bits, 127 << 23), bulge)), 2 ** -24);
}

export function levelOfDetail(
  b: Builder,
  view: BoundView,
  sampler: BoundSampler,
  { level, coordinates }: Sampling,
  cube: CubePoint | undefined,
): LevelOfDetail {
  const samplerBias = b.field(sampler.descriptor, Descriptor.lodBias, 'f32');
  if (level.kind === 'explicit') return { lod: b.add(level.lod, samplerBias) };
  const shaderBias = level.kind === 'implicit' && level.bias;
  const bias = shaderBias
    ? b.clamp(b.add(samplerBias, shaderBias), -LIMITS.maxSamplerLodBias, LIMITS.maxSamplerLodBias)
    : samplerBias;

  const base = view.level();
  const squaredLength = (gradient: readonly Value[]) =>
    gradient
      .map((change, axis) => b.mul(change, base.floatSize(axis)))
      .map((texels) => b.mul(texels, texels))
      .reduce((sum, square) => b.add(sum, square));
  // Taps at uniform offsets from one point then share a level of detail.
  const position = coordinates.slice(0, cube ? 3 : view.axes).map((value) => b.varyingPart(value));

  if (level.kind === 'implicit' && !cube && !sampler.anisotropic) {
    // A quad shares its derivatives, so its even lanes can work on x while the odd ones work on y.
    const both = squaredLength(
      position.map((value) => b.sub(b.quadSwizzle(value, [1, 2, 1, 2]), b.quadSwizzle(value, [0, 0, 0, 0]))),
    );
    return { lod: b.add(halfLog2(b, b.max(b.quadSwizzle(both, [1, 0, 3, 2]), both)), bias) };
  }

  const gradients =
    level.kind === 'gradient'
      ? [level.dx, level.dy]
      : [derivativeX, derivativeY].map((derivative) => position.map((value) => derivative(b, value, 'coarse')));
  const [dx, dy] = gradients.map((gradient) => cube?.derivative(gradient) ?? gradient) as [Value[], Value[]];
  const [lengthX, lengthY] = [squaredLength(dx), squaredLength(dy)];
  const longest = b.max(lengthX, lengthY);
  if (!sampler.anisotropic) return { lod: b.add(halfLog2(b, longest), bias) };

  const limit = b.field(sampler.descriptor, Descriptor.maxAnisotropy, 'f32');
  const ratio = b.clamp(b.sqrt(b.div(longest, b.min(lengthX, lengthY))), 1, limit);
  const alongX = b.gt(lengthX, lengthY);
  return {
    lod: b.add(halfLog2(b, b.div(longest, b.mul(ratio, ratio))), bias),
    anisotropy: {
      // Rounding in the derivatives must not double the samples of a square footprint.
      count: b.ceil(b.sub(ratio, 1 / 64)),
      axis: dx.map((change, axis) => b.select(alongX, change, dy[axis]!)),
    },
  };
}

function lodLimits(b: Builder, { descriptor }: BoundSampler, minLod: Value | undefined): [Value, Value] {
  const low = b.field(descriptor, Descriptor.minLod, 'f32');
  return [minLod ? b.max(low, minLod) : low, b.field(descriptor, Descriptor.maxLod, 'f32')];
}

export function isMinified(b: Builder, sampler: BoundSampler, lod: Value, minLod: Value | undefined): Value {
  return b.gt(b.clamp(lod, ...lodLimits(b, sampler, minLod)), 0);
}

/** The level to read, from 0 to the view's last: a whole number unless levels are `blended`. */
export function selectLevel(
  b: Builder,
  view: BoundView,
  sampler: BoundSampler,
  { lod, minLod, blended }: { lod: Value; minLod: Value | undefined; blended: boolean },
): Value {
  const last = b.toFloat(b.sub(view.levelCount, 1));
  const [low, high] = lodLimits(b, sampler, minLod).map((limit) => b.clamp(limit, 0, last));
  const level = b.clamp(lod, low!, high!);
  return blended ? level : b.sub(b.ceil(b.add(level, 0.5)), 1);
}
