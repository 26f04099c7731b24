// The loops of the two fragment kernels. Each is `(material, frame, list, listEnd, arePixels)`, and returns the number of
// samples that passed if it is the one to count them.
//
// `quads` takes a list of `Fragment`, or of single pixels where quads would be mostly empty; either way a gang may mix
// triangles. `blocks` takes wholly covered blocks: it has no masks, and what belongs to the triangle leaves its loops.
import { BLOCK_SIZE, Fragment, PIXEL_SOURCES, QUAD_BYTES, QUAD_ROW_BYTES, TILE_SIZE } from '../layout/raster.ts';
import { Builder, type Memory, type Value } from '../shader/ir/builder.ts';
import type { IrFunction, Lanes } from '../shader/ir/node.ts';
import { openDraw } from './draw-context.ts';
import type { FragmentContext } from './fragment-inputs.ts';
import { FragmentOperations, type Fragments } from './fragment-operations.ts';
import { type Gang, Interpolator } from './interpolate.ts';
import type { Plan } from './plan.ts';
import type { Varying } from './varyings.ts';

interface List {
  readonly start: Value;
  readonly end: Value;
  readonly arePixels: Value;
}
type Loop = (context: FragmentContext, list: List, shade: (fragments: Fragments) => void) => void;

/** Not `constant`: how an entry may be read depends on the kind of list. */
const entriesAt = (cursor: Value): Memory => ({ base: cursor, access: 'exclusive' });
const zip = (varyings: readonly Varying[], values: readonly Value[]) =>
  new Map(varyings.map((varying, index) => [varying, values[index]!]));

/** The first column and row of the quad at a position, which may be `shift` bits up in its word. */
const columnOf = (b: Builder, position: Value, shift = 0) =>
  b.and(b.shrU(position, Math.log2(QUAD_BYTES / 2) + shift), TILE_SIZE - 2);
const rowOf = (b: Builder, position: Value, shift = 0) =>
  b.and(b.shrU(position, Math.log2(QUAD_ROW_BYTES / 2) + shift), TILE_SIZE - 2);
const laneFloats = (b: Builder, valueInLane: (lane: number) => number) =>
  b.fromLanes(Array.from({ length: b.lanes }, (_, lane) => b.float(valueInLane(lane))));

function perQuad(b: Builder, valueOfQuad: (quad: number) => Value): Value {
  const values = Array.from({ length: b.lanes / 4 }, (_, quad) => valueOfQuad(quad));
  return values.length === 1 ? values[0]! : b.fromLanes(values.flatMap((value) => [value, value, value, value]));
}

function quadAddress({ b, frame }: FragmentContext, cursor: Value): Value {
  const quads = perQuad(b, (quad) =>
    b.add(frame, b.loadNarrow(entriesAt(cursor), quad * Fragment.SIZE + Fragment.position, 2)),
  );
  return b.add(
    quads,
    b.perLane((lane) => 4 * (lane & 3)),
  );
}

/** Coverage in the low half, and position in the high one. */
const quadWord = (b: Builder, cursor: Value) => perQuad(b, (quad) => b.load(entriesAt(cursor), quad * Fragment.SIZE));

function quadGang(b: Builder, cursor: Value, word: Value): Gang {
  return {
    planes: perQuad(b, (quad) => b.load(entriesAt(cursor), quad * Fragment.SIZE + Fragment.source)),
    x: b.add(
      b.toFloat(columnOf(b, word, 16)),
      laneFloats(b, (lane) => lane & 1),
    ),
    y: b.add(
      b.toFloat(rowOf(b, word, 16)),
      laneFloats(b, (lane) => (lane >> 1) & 1),
    ),
  };
}

function quadCoverage({ b, plan }: FragmentContext, word: Value): Value[] {
  return Array.from({ length: plan.state.samples }, (_, sample) => {
    const bit = b.perLane((lane) => 1 << (4 * sample + (lane & 3)));
    return b.eq(b.and(word, bit), bit);
  });
}

const pixelWord = (b: Builder, cursor: Value, offset: number) =>
  b.load(
    entriesAt(cursor),
    b.perLane((lane) => offset + 4 * lane),
  );

function pixelGang(b: Builder, cursor: Value): Gang {
  const position = pixelWord(b, cursor, 0);
  return {
    planes: pixelWord(b, cursor, PIXEL_SOURCES),
    x: b.toFloat(b.or(columnOf(b, position), b.and(b.shrU(position, 2), 1))),
    y: b.toFloat(b.or(rowOf(b, position), b.and(b.shrU(position, 3), 1))),
  };
}

/** Lists are never empty, and their addresses may be negative as integers. */
function forEachStep(b: Builder, { start, end }: List, step: Value | number, body: (cursor: Value) => void): void {
  const next = b.variable(start);
  b.loop((exit) => {
    const cursor = b.get(next);
    body(cursor);
    b.set(next, b.add(cursor, step));
    b.breakIf(b.leU(end, b.add(cursor, step)), exit);
  });
}

const quadLoop: Loop = (context, list, shade) => {
  const { b, plan } = context;
  forEachStep(b, list, (b.lanes / 4) * Fragment.SIZE, (cursor) => {
    const word = quadWord(b, cursor);
    const address = quadAddress(context, cursor);
    shade({
      interpolator: new Interpolator(b, plan.varyings, quadGang(b, cursor, word)),
      known: new Map(),
      coverage: quadCoverage(context, word),
      address,
      whereCovered: (covered, store) => b.if(covered, () => store(address)),
    });
  });
};

/** Quads and pixels differ only in how inputs come in and colours go out, so they share one copy of the shader. */
const quadOrPixelLoop: Loop = (context, list, shade) => {
  const { b, plan, frame } = context;
  const { varyings } = plan.varyings;
  const arePixels = b.ne(list.arePixels, 0);
  const evaluate = (gang: Gang, covered: Value) => {
    const interpolator = new Interpolator(b, plan.varyings, gang);
    return [
      gang.planes,
      gang.x,
      gang.y,
      covered,
      ...varyings.map((varying) => interpolator.varying(varying, undefined)),
    ];
  };
  forEachStep(b, list, b.select(arePixels, 4 * b.lanes, (b.lanes / 4) * Fragment.SIZE), (cursor) => {
    const [planes, x, y, covered, ...values] = b.choose(
      arePixels,
      () => evaluate(pixelGang(b, cursor), b.bool(true)),
      () => {
        const word = quadWord(b, cursor);
        return evaluate(quadGang(b, cursor, word), quadCoverage(context, word)[0]!);
      },
    ) as [Value, Value, Value, Value, ...Value[]];
    shade({
      interpolator: new Interpolator(b, plan.varyings, { planes, x, y }),
      known: zip(varyings, values),
      coverage: [covered],
      // Opaque fragments read no destination.
      address: frame,
      whereCovered: (covered, store) =>
        b.if(
          arePixels,
          () => store(b.add(frame, pixelWord(b, cursor, 0))),
          () => {
            const address = quadAddress(context, cursor);
            b.if(covered, () => store(address));
          },
        ),
    });
  });
};

const blockLoop: Loop = (context, list, shade) => {
  const { b, plan, frame } = context;
  const { varyings } = plan.varyings;
  const rowBytes = (BLOCK_SIZE / 2) * QUAD_BYTES;
  forEachStep(b, list, Fragment.SIZE, (cursor) => {
    const position = b.loadNarrow(entriesAt(cursor), Fragment.position, 2);
    const planes = b.load(entriesAt(cursor), Fragment.source);
    const firstX = b.add(
      b.toFloat(columnOf(b, position)),
      laneFloats(b, (lane) => 2 * (lane >> 2) + (lane & 1)),
    );
    const nextY = b.variable(
      b.add(
        b.toFloat(rowOf(b, position)),
        laneFloats(b, (lane) => (lane >> 1) & 1),
      ),
    );
    const start = b.add(frame, position);
    forEachStep(b, { ...list, start, end: b.add(start, (BLOCK_SIZE / 2) * QUAD_ROW_BYTES) }, QUAD_ROW_BYTES, (row) => {
      const y = b.get(nextY);
      const nextX = b.variable(firstX);
      forEachStep(b, { ...list, start: row, end: b.add(row, rowBytes) }, 4 * b.lanes, (quads) => {
        const x = b.get(nextX);
        const interpolator = new Interpolator(b, plan.varyings, { planes, x, y });
        const address = b.add(quads, b.mul(b.laneIndex(), 4));
        shade({
          interpolator,
          known: zip(varyings, interpolator.varyingsOfOneTriangle(varyings)),
          coverage: Array<Value>(plan.state.samples).fill(b.bool(true)),
          address,
          whereCovered: (covered, store) => b.if(covered, () => store(address)),
        });
        b.set(nextX, b.add(x, b.lanes / 2));
      });
      b.set(nextY, b.add(y, 2));
    });
  });
};

function buildKernel(name: string, lanes: Lanes, plan: Plan, loop: Loop, observeCoverage: () => void): IrFunction {
  return Builder.function({ name, lanes, paramCount: 5 }, (b, material, frame, start, end, arePixels) => {
    const context = { ...openDraw(b, material, plan.fragment, plan.kinds), b, plan, frame, observeCoverage };
    const samplesPassed = plan.removesCoverage ? b.variable('i32') : undefined;
    loop(context, { start, end, arePixels }, (fragments) =>
      new FragmentOperations(context, fragments, samplesPassed).run(),
    );
    if (!samplesPassed) return b.int(0);
    const counts = b.get(samplesPassed);
    return Array.from({ length: lanes }, (_, lane) => b.extractLane(counts, lane)).reduce((sum, count) =>
      b.add(sum, count),
    );
  });
}

export function buildFragmentKernels(plan: Plan): { kernels: IrFunction[]; observesCoverage: boolean } {
  const kernels: IrFunction[] = [];
  let observesCoverage = false;
  const observe = () => {
    observesCoverage = true;
  };
  if (plan.hasFragmentKernel) {
    kernels.push(buildKernel('quads', plan.quadLanes, plan, plan.packsPixels ? quadOrPixelLoop : quadLoop, observe));
  }
  if (plan.hasBlockKernel) kernels.push(buildKernel('blocks', plan.blockLanes, plan, blockLoop, observe));
  return { kernels, observesCoverage };
}
