// Evaluates a triangle's `Planes` at a gang's pixels.
//
// Which kernel shades a pixel can depend on timing, so every way of evaluating here must give the same bits.
import { Planes } from '../layout/raster.ts';
import type { Builder, Memory, Value } from '../shader/ir/builder.ts';
import type { Interpolation, Varying, VaryingLayout } from './varyings.ts';

/** In pixels from the pixel's centre. Undefined is the centre itself. */
export type Offset = readonly [Value, Value] | undefined;

export interface Gang {
  /** The address of each lane's `Planes`. */
  readonly planes: Value;
  /** Which lanes are known to have the same. */
  readonly sharing: 'gang' | 'quad' | 'none';
  /** The pixel's column and row in the tile, as floats. */
  readonly x: Value;
  readonly y: Value;
}

/** The standard positions of four samples. Any index is safe. */
export function sampleOffset(b: Builder, index: Value): readonly [Value, Value] {
  const sample = b.and(index, 3);
  const x = b.sub(b.and(b.shrU(0x5173, b.mul(sample, 4)), 15), 4);
  const y = b.sub(b.mul(sample, 2), 3);
  return [b.mul(b.toFloat(x), 1 / 8), b.mul(b.toFloat(y), 1 / 8)];
}

/** The centre if every sample is covered or none is, and otherwise the first that is. */
export function centroidOffset(b: Builder, covered: readonly Value[]): Offset {
  if (covered.length === 1) return undefined;
  const whole = covered.reduce((all, sample) => b.and(all, sample));
  const along = (axis: 0 | 1) => {
    const first = covered.reduceRight(
      (later, sample, index) => b.select(sample, sampleOffset(b, b.int(index))[axis], later),
      b.float(0),
    );
    return b.select(whole, 0, first);
  };
  return [along(0), along(1)];
}

export class Interpolator {
  private readonly memory: Memory;

  constructor(
    private readonly b: Builder,
    private readonly layout: VaryingLayout,
    readonly gang: Gang,
  ) {
    this.memory = { base: gang.planes, access: 'constant' };
  }

  varying(varying: Varying, offset: Offset): Value {
    if (varying.interpolation === 'flat') return this.coefficient(varying, 0);
    return this.along(varying, this.way(varying.interpolation, offset));
  }

  /** Of the triangle, if the whole gang has one: its divisor is exactly 1, so that can be left out. */
  isAffine(): Value {
    const [, , weightX, weightY] = this.header();
    return this.b.and(this.b.eq(weightX, 0), this.b.eq(weightY, 0));
  }

  affineVarying(varying: Varying): Value {
    return varying.interpolation === 'flat'
      ? this.coefficient(varying, 0)
      : this.along(varying, this.fromOrigin(undefined));
  }

  /** Biased but not clamped. The scan does the same operations in the same order. */
  depth(offset: Offset): Value {
    const { b } = this;
    const [depth, slopeX, slopeY] = this.extras();
    const [dx, dy] = this.fromOrigin(undefined);
    const atCentre = b.add(b.add(depth, b.mul(slopeY, dy)), b.mul(slopeX, dx));
    return offset ? b.add(atCentre, b.add(b.mul(slopeX, offset[0]), b.mul(slopeY, offset[1]))) : atCentre;
  }

  inverseW(offset: Offset): Value {
    return this.b.mul(this.b.abs(this.extras()[3]), this.divisor(offset));
  }

  frontFacing(): Value {
    return this.b.ge(this.b.load(this.memory, Planes.inverseW), 0);
  }

  /** A quad loads them as one vector. V8 hoists every load to the top but spreads a word only where it is used. */
  private words(offset: number, count: number): Value[] {
    const { b, memory } = this;
    if (this.gang.sharing !== 'quad') return b.loadWords(memory, offset, count, 'f32');
    const vector = b.load(
      memory,
      b.perLane((lane) => offset + 4 * (lane & 3)),
      'f32',
    );
    return Array.from({ length: count }, (_, word) => b.quadSwizzle(vector, [word, word, word, word]));
  }
  private header() {
    return this.words(Planes.originX, 4) as [Value, Value, Value, Value];
  }
  private extras() {
    return this.words(Planes.depth, 4) as [Value, Value, Value, Value];
  }
  /** The value at the origin, the slope in x, or the slope in y. */
  private coefficient(varying: Varying, which: 0 | 1 | 2): Value {
    const { members, planesOffset } = this.layout.vectorOf(varying);
    const words = this.words(planesOffset + 16 * which, members.length);
    return this.b.bitcast(words[members.indexOf(varying)]!, varying.type);
  }
  private fromOrigin(offset: Offset): readonly [Value, Value] {
    const { b, gang } = this;
    const [originX, originY] = this.header();
    const [dx, dy] = [b.sub(gang.x, originX), b.sub(gang.y, originY)];
    return offset ? [b.add(dx, offset[0]), b.add(dy, offset[1])] : [dx, dy];
  }
  /** What the slopes are multiplied by. */
  private way(interpolation: Interpolation, offset: Offset): readonly [Value, Value] {
    const { b } = this;
    const [dx, dy] = this.fromOrigin(offset);
    if (interpolation === 'linear') return [dx, dy];
    const w = b.div(1, this.divisor(offset));
    return [b.mul(dx, w), b.mul(dy, w)];
  }
  private along(varying: Varying, [dx, dy]: readonly [Value, Value]): Value {
    const { b } = this;
    const inRow = b.add(this.coefficient(varying, 0), b.mul(this.coefficient(varying, 2), dy));
    return b.add(inRow, b.mul(this.coefficient(varying, 1), dx));
  }
  private divisor(offset: Offset): Value {
    const { b } = this;
    const [dx, dy] = this.fromOrigin(offset);
    const [, , weightX, weightY] = this.header();
    return b.add(b.add(b.mul(weightY, dy), 1), b.mul(weightX, dx));
  }
}
