// The loops around a filter. Each has one copy of the filter's code, however many levels or samples it takes.
import type { Builder, Value } from '../ir/builder.ts';
import { powerOfTwo } from '../math/float-bits.ts';
import type { Anisotropy } from './level-of-detail.ts';

export interface Blending {
  readonly componentCount: number;
  readonly type: 'f32' | 'i32';
  /** Texels can be infinite or NaN, so a weight of zero does not remove them. */
  readonly unbounded: boolean;
}

class Sum {
  private readonly totals: Value[];

  constructor(
    private readonly b: Builder,
    private readonly blending: Blending,
  ) {
    this.totals = Array.from({ length: blending.componentCount }, () => b.variable(blending.type));
  }

  add(components: readonly Value[], weight: Value): void {
    const { b } = this;
    this.update((total, index) => {
      const term = b.mul(components[index]!, weight);
      return b.add(total, this.blending.unbounded ? b.select(b.gt(weight, 0), term, 0) : term);
    });
  }
  take(components: readonly Value[], condition: Value): void {
    this.update((total, index) => this.b.select(condition, components[index]!, total));
  }
  result(): Value[] {
    return this.totals.map((total) => this.b.get(total));
  }
  private update(next: (total: Value, index: number) => Value): void {
    for (const [index, total] of this.totals.entries()) this.b.set(total, next(this.b.get(total), index));
  }
}

/** Uniform: bit n is set if an active lane needs level n. */
function neededLevels(b: Builder, level: Value, blended: boolean): Value {
  const first = blended ? b.floor(level) : level;
  const bit = b.roundToInt(powerOfTwo(b, b.roundToInt(first)));
  const own = b.select(b.active(), blended ? b.or(bit, b.select(b.gt(level, first), b.add(bit, bit), 0)) : bit, 0);
  const ofPair = b.or(own, b.quadSwizzle(own, [1, 0, 3, 2]));
  const ofQuad = b.or(ofPair, b.quadSwizzle(ofPair, [2, 3, 0, 1]));
  const quads = Array.from({ length: b.lanes / 4 }, (_, quad) => b.extractLane(ofQuad, 4 * quad));
  return quads.reduce((all, quad) => b.or(all, quad));
}

/**
 * Visits each level that some lane needs, and no other. Every lane filters the same level at a time, so its address,
 * pitch and size are scalars, and a lane that does not need it gives it no weight.
 */
export function blendLevels(
  b: Builder,
  blending: Blending,
  { level, blended }: { level: Value; blended: boolean },
  filterLevel: (index: Value) => Value[],
): Value[] {
  const sum = new Sum(b, blending);
  const remaining = b.variable(neededLevels(b, level, blended));
  b.loop((exit) => {
    const levels = b.get(remaining);
    const index = b.trailingZeros(levels);
    const components = filterLevel(index);
    if (blended) sum.add(components, b.max(b.sub(1, b.abs(b.sub(level, b.toFloat(index)))), 0));
    else sum.take(components, b.eq(level, b.toFloat(index)));
    const rest = b.and(levels, b.sub(levels, 1));
    b.set(remaining, rest);
    b.breakIf(b.eq(rest, 0), exit);
  });
  return sum.result();
}

/** Averages evenly spaced samples along the footprint's long axis. */
export function blendAlongAxis(
  b: Builder,
  blending: Blending,
  { count, axis }: Anisotropy,
  coordinates: readonly Value[],
  filterAt: (coordinates: Value[]) => Value[],
): Value[] {
  const sum = new Sum(b, blending);
  const spacing = b.div(1, b.add(count, 1));
  const counter = b.variable(b.float(1));
  b.loop((exit) => {
    const sample = b.get(counter);
    const distance = b.sub(b.mul(b.min(sample, count), spacing), 0.5);
    const components = filterAt(coordinates.map((centre, index) => b.mulAdd(axis[index]!, distance, centre)));
    sum.add(components, b.select(b.le(sample, count), b.float(1), 0));
    b.set(counter, b.add(sample, 1));
    b.breakIf(b.not(b.any(b.lt(sample, count))), exit);
  });
  return sum.result().map((total) => b.div(total, count));
}
