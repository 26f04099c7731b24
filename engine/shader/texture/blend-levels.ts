// The loops around a filter. Each has one copy of the filter's code, however many levels or samples it takes.
import type { Builder, Value } from '../ir/builder.ts';
import { powerOfTwo } from '../math/float-bits.ts';
import { SUBTEXEL_BITS, SUBTEXELS } from './addressing.ts';
import { inBothHalves, type LevelFilter, type Weight, WHOLE_WEIGHT } from './filter.ts';
import type { Anisotropy } from './level-of-detail.ts';

/** Where each lane stands among the levels. */
export interface LevelChoice {
  /** In 8.8 fixed point, in both halves of a word. */
  readonly level: Value;
  /** Uniform: bit n is set if some lane needs level n. */
  readonly needed: Value;
}

/**
 * The same uniform value, but read from where the last gang left it. When it has not changed, the processor predicts
 * the branch, and starts on the texels without waiting for the long calculation of the level of detail.
 */
function predicted(b: Builder, value: Value): Value {
  const memory = b.stackMemory(4);
  b.if(b.ne(b.load(memory, 0), value), () => b.store(memory, 0, value));
  return b.load(memory, 0);
}

/** `level` is a float within the view's levels. `perQuad` promises that it is the same throughout each quad. */
export function chooseLevels(b: Builder, level: Value, perQuad: boolean): LevelChoice {
  // The addition leaves the fixed-point value in the low half.
  const bits = b.bitcast(b.add(level, 2 ** (23 - SUBTEXEL_BITS)), 'i32');
  const around = (fixed: Value, bitOf: (index: Value) => Value) => {
    const [below, above] = [0, SUBTEXELS - 1].map((up) => bitOf(b.and(b.shrU(b.add(fixed, up), SUBTEXEL_BITS), 15)));
    return b.or(below!, above!);
  };
  let ofQuad = (quad: number) => around(b.extractLane(bits, 4 * quad), (index) => b.shl(1, index));
  if (!perQuad) {
    const own = b.select(
      b.active(),
      around(bits, (index) => b.roundToInt(powerOfTwo(b, index))),
      0,
    );
    const ofPair = b.or(own, b.quadSwizzle(own, [1, 0, 3, 2]));
    ofQuad = (quad) => b.extractLane(b.or(ofPair, b.quadSwizzle(ofPair, [2, 3, 0, 1])), 4 * quad);
  }
  return {
    level: b.permuteBytes(bits, b.shl(bits, 16), [0, 1, 6, 7]),
    needed: Array.from({ length: b.lanes / 4 }, (_, quad) => ofQuad(quad)).reduce((all, quad) => b.or(all, quad)),
  };
}

const withoutLowest = (b: Builder, bits: Value) => b.and(bits, b.sub(bits, 1));

/** Adds up what `step` gives, until it says that it was the last. */
function accumulate(
  b: Builder,
  count: number,
  type: 'f32' | 'i32',
  step: () => { terms: Value[]; isLast: Value },
): Value[] {
  const sums = Array.from({ length: count }, () => b.variable(type));
  b.loop((exit) => {
    const { terms, isLast } = step();
    for (const [index, sum] of sums.entries()) b.set(sum, b.add(b.get(sum), terms[index]!));
    b.breakIf(isLast, exit);
  });
  return sums.map((sum) => b.get(sum));
}

/**
 * Visits each level that some lane needs, and no other. Every lane filters the same level at a time, so its address,
 * pitch and size are scalars, and a lane that does not need it gives it no weight.
 */
export function blendLevels(
  b: Builder,
  filter: LevelFilter,
  choice: LevelChoice,
  filterLevel: (index: Value, weight?: Weight) => Value[],
): Value[] {
  const blend = () => weighEachLevel(b, filter, choice, filterLevel);
  if (!b.isInShaderLoop || !filter.ignoresUnweighted) return blend();
  // One level needs no weights, and its address and size can leave the shader's loop.
  const { needed } = choice;
  return b.choose(b.eq(withoutLowest(b, needed), 0), () => filterLevel(b.trailingZeros(needed)), blend);
}

function weighEachLevel(
  b: Builder,
  { sumCount, sumType }: LevelFilter,
  { level, needed }: LevelChoice,
  filterLevel: (index: Value, weight: Weight) => Value[],
): Value[] {
  const remaining = b.variable(predicted(b, needed));
  const less = (x: Value | number, y: Value) => b.packed('subSaturate16', x, y);
  return accumulate(b, sumCount, sumType, () => {
    const levels = b.get(remaining);
    const index = b.trailingZeros(levels);
    const here = b.mul(index, inBothHalves(SUBTEXELS));
    const rest = withoutLowest(b, levels);
    b.set(remaining, rest);
    return {
      terms: filterLevel(index, less(less(WHOLE_WEIGHT, less(level, here)), less(here, level))),
      isLast: b.eq(rest, 0),
    };
  });
}

/** Averages evenly spaced samples along the footprint's long axis. */
export function blendAlongAxis(
  b: Builder,
  componentCount: number,
  { count, axis }: Anisotropy,
  coordinates: readonly Value[],
  filterAt: (coordinates: Value[]) => Value[],
): Value[] {
  const spacing = b.div(1, b.add(count, 1));
  const counter = b.variable(b.float(1));
  const sums = accumulate(b, componentCount, 'f32', () => {
    const sample = b.get(counter);
    const distance = b.sub(b.mul(b.min(sample, count), spacing), 0.5);
    const components = filterAt(coordinates.map((centre, index) => b.mulAdd(axis[index]!, distance, centre)));
    b.set(counter, b.add(sample, 1));
    return {
      terms: components.map((component) => b.select(b.le(sample, count), component, 0)),
      isLast: b.not(b.any(b.lt(sample, count))),
    };
  });
  return sums.map((sum) => b.div(sum, count));
}
