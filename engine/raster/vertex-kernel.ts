// The vertex kernel: `(draw, indices, count, firstInstance, instances, vertices, clipWords)` shades the listed vertices
// of each instance, padded to whole gangs. It returns 1 if any of them may be outside a clipping plane.
import { DrawSnapshot, GUARD_HIGH, GUARD_LOW, WINDOW_BIAS } from '../layout/raster.ts';
import type { ShaderOutputs } from '../shader/interface.ts';
import { Builder, type Value, type Variable } from '../shader/ir/builder.ts';
import { floatBits } from '../shader/ir/constants.ts';
import type { IrFunction } from '../shader/ir/node.ts';
import { type DrawContext, openDraw } from './draw-context.ts';
import type { Plan } from './plan.ts';
import { emitVertexShader } from './vertex-inputs.ts';

const LANES = 4;
const GREATEST_INVERSE_W = 1e19;

export const clipWordCount = (plan: Plan): number =>
  4 + plan.clipDistances + plan.cullDistances + Number(plan.hasPointSize);

/** Notices floats that leave a non-negative range, NaN included, at the price of one or two integer operations each. */
class RangeWatch {
  private readonly furthest: Variable;

  constructor(
    private readonly b: Builder,
    private readonly low: number,
    private readonly high: number,
  ) {
    this.furthest = b.variable('i32');
  }
  note(value: Value): void {
    const { b } = this;
    b.set(this.furthest, b.maxU(b.get(this.furthest), b.sub(b.bitcast(value, 'i32'), floatBits(this.low))));
  }
  wasLeft(): Value {
    return this.b.ltU(floatBits(this.high) - floatBits(this.low), this.b.get(this.furthest));
  }
}

type Watches = Record<'window' | 'depth' | 'inverseW' | 'distance', RangeWatch>;

function storeVertex(
  b: Builder,
  plan: Plan,
  { snapshot }: DrawContext,
  outputs: ShaderOutputs,
  to: { vertex: Value; clipWords: Value },
  watches: Watches,
): void {
  const floats = (name: 'Position' | 'ClipDistance' | 'CullDistance' | 'PointSize', length: number) =>
    Array.from({ length }, (_, index) => outputs.builtIn(name, index) ?? b.float(0));
  const position = floats('Position', 4);
  const [x, y, z, w] = position as [Value, Value, Value, Value];
  const distances = [...floats('ClipDistance', plan.clipDistances), ...floats('CullDistance', plan.cullDistances)];
  const inverseW = b.div(1, w);
  // A true division keeps the depth of z = w at exactly 1.
  const normalised = [b.mul(x, inverseW), b.mul(y, inverseW), b.div(z, w)];
  const window = normalised.map((value, axis) =>
    b.mulAdd(
      value,
      b.field(snapshot, DrawSnapshot.scale + 4 * axis, 'f32'),
      b.field(snapshot, DrawSnapshot.offset + 4 * axis, 'f32'),
    ),
  );
  watches.window.note(window[0]!);
  watches.window.note(window[1]!);
  watches.depth.note(plan.state.depthClamp ? b.abs(normalised[2]!) : normalised[2]!);
  watches.inverseW.note(inverseW);
  for (const distance of distances) watches.distance.note(distance);

  [...position, ...distances, ...floats('PointSize', Number(plan.hasPointSize))].forEach((word, index) => {
    b.store(
      { base: to.clipWords, access: 'exclusive' },
      b.perLane((lane) => 4 * (index * LANES + lane)),
      word,
    );
  });
  const { vectors, vertexBytes } = plan.varyings;
  const storeVector = (offset: number, words: readonly Value[]) =>
    b.storeWords(
      { base: to.vertex, access: 'exclusive' },
      b.perLane((lane) => lane * vertexBytes + offset),
      words,
    );
  storeVector(0, [...window, inverseW]);
  for (const { members, vertexOffset } of vectors) {
    const words = members.map((varying) => b.bitcast(varying.output(outputs) ?? b.float(0), 'f32'));
    // Unused words go through float arithmetic too, where leftovers could be slow denormals.
    storeVector(vertexOffset, [...words, ...Array<Value>(4 - words.length).fill(b.float(0))]);
  }
}

export function buildVertexKernel(plan: Plan): IrFunction {
  const signature = { name: 'vertices', lanes: LANES, paramCount: 7 } as const;
  return Builder.function(signature, (b, draw, indices, count, firstInstance, instances, vertices, clipWords) => {
    const context = openDraw(b, draw, plan.vertex, plan.kinds);
    const watches: Watches = {
      window: new RangeWatch(b, WINDOW_BIAS + GUARD_LOW, WINDOW_BIAS + GUARD_HIGH),
      depth: new RangeWatch(b, 0, plan.state.depthClamp ? 2 ** 64 : 1),
      inverseW: new RangeWatch(b, 2 ** -149, GREATEST_INVERSE_W),
      distance: new RangeWatch(b, 0, Number.POSITIVE_INFINITY),
    };
    const nextVertex = b.variable(vertices);
    const nextClipWords = b.variable(clipWords);
    b.for(0, instances, 1, (instance) => {
      b.for(0, count, LANES, (first) => {
        const to = { vertex: b.get(nextVertex), clipWords: b.get(nextClipWords) };
        const place = b.add(first, b.laneIndex());
        const index = b.load({ base: indices, access: 'constant' }, b.mul(place, 4));
        const shade = () => {
          const outputs = emitVertexShader(b, plan, draw, context, index, b.add(firstInstance, instance));
          storeVertex(b, plan, context, outputs, to, watches);
        };
        if (plan.vertex.hasSideEffects) b.if(b.lt(place, count), shade);
        else shade();
        b.set(nextVertex, b.add(to.vertex, LANES * plan.varyings.vertexBytes));
        b.set(nextClipWords, b.add(to.clipWords, LANES * 4 * clipWordCount(plan)));
      });
    });
    const left = Object.values(watches).reduce((any, watch) => b.or(any, watch.wasLeft()), b.bool(false));
    return b.select(b.any(left), 1, 0);
  });
}
