// The loops of the two fragment kernels. Each is `(material, frame, list, listEnd, planes, arePixels)`, and returns the
// number of samples that passed if it is the one to count them.
//
// `quads` takes a list of quads, or of single pixels where quads would be mostly empty; either way a gang may mix
// triangles. `blocks` takes wholly covered blocks of one triangle: it has no masks, and most of its interpolation leaves
// its loops.
import {
  BLOCK_SIZE,
  FRAGMENT_PIXEL_SHIFT,
  FRAGMENT_QUAD_SHIFT,
  FRAGMENT_TRIANGLE_SHIFT,
  PLANE_BYTES,
  QUAD_BYTES,
  QUAD_ROW_BYTES,
  TILE_SIZE,
} from '../layout/raster.ts';
import { Builder, type Memory, type Value } from '../shader/ir/builder.ts';
import type { IrFunction } from '../shader/ir/node.ts';
import { openDraw } from './draw-context.ts';
import type { FragmentContext } from './fragment-inputs.ts';
import { FragmentOperations, type Fragments } from './fragment-operations.ts';
import { type Gang, Interpolator } from './interpolate.ts';
import type { Plan } from './plan.ts';
import type { Varying } from './varyings.ts';

interface List {
  readonly start: Value;
  readonly end: Value;
  /** Those of the batch's first triangle. */
  readonly planes: Value;
  readonly arePixels: Value;
}
type Loop = (context: FragmentContext, list: List, shade: (fragments: Fragments) => void) => void;

/** Any word of either kind of list names some planes and some pixel of the tile, so the loads may move freely. */
const entriesAt = (cursor: Value): Memory => ({ base: cursor, access: 'constant' });
const zip = (varyings: readonly Varying[], values: readonly Value[]) =>
  new Map(varyings.map((varying, index) => [varying, values[index]!]));
const laneFloats = (b: Builder, valueInLane: (lane: number) => number) =>
  b.fromLanes(Array.from({ length: b.lanes }, (_, lane) => b.float(valueInLane(lane))));

// The fields of a fragment. The column and row are those of its quad's first pixel.
const columnOf = (b: Builder, fragment: Value) => b.and(b.shrU(fragment, FRAGMENT_QUAD_SHIFT - 1), TILE_SIZE - 2);
const rowOf = (b: Builder, fragment: Value) =>
  b.and(b.shrU(fragment, FRAGMENT_QUAD_SHIFT + Math.log2(TILE_SIZE / 2) - 1), TILE_SIZE - 2);
const addressOf = ({ b, frame }: FragmentContext, fragment: Value, alignment: number) =>
  b.add(frame, b.and(b.shrU(fragment, FRAGMENT_PIXEL_SHIFT - 2), PLANE_BYTES - alignment));
const planesOf = ({ b, plan }: FragmentContext, list: List, fragment: Value) =>
  b.mulAdd(b.shrU(fragment, FRAGMENT_TRIANGLE_SHIFT), plan.varyings.planesBytes, list.planes);

/** Something worked out, in scalars, from each quad's fragment. */
function perQuad(b: Builder, cursor: Value, derive = (fragment: Value) => fragment): Value {
  const values = Array.from({ length: b.lanes / 4 }, (_, quad) => derive(b.load(entriesAt(cursor), 4 * quad)));
  return values.length === 1 ? values[0]! : b.fromLanes(values.flatMap((value) => [value, value, value, value]));
}

function quadAddress(context: FragmentContext, cursor: Value): Value {
  const { b } = context;
  const quads = perQuad(b, cursor, (fragment) => addressOf(context, fragment, QUAD_BYTES));
  return b.add(
    quads,
    b.perLane((lane) => 4 * (lane & 3)),
  );
}

function readQuads(context: FragmentContext, list: List, cursor: Value): { gang: Gang; coverage: Value[] } {
  const { b, plan } = context;
  const fragments = perQuad(b, cursor);
  const gang: Gang = {
    planes: perQuad(b, cursor, (fragment) => planesOf(context, list, fragment)),
    sharing: 'quad',
    x: b.add(
      b.toFloat(columnOf(b, fragments)),
      laneFloats(b, (lane) => lane & 1),
    ),
    y: b.add(
      b.toFloat(rowOf(b, fragments)),
      laneFloats(b, (lane) => (lane >> 1) & 1),
    ),
  };
  const coverage = Array.from({ length: plan.state.samples }, (_, sample) => {
    const bit = b.perLane((lane) => 1 << (4 * sample + (lane & 3)));
    return b.eq(b.and(fragments, bit), bit);
  });
  return { gang, coverage };
}

const pixelsAt = (b: Builder, cursor: Value) => b.load(entriesAt(cursor), b.mul(b.laneIndex(), 4));

function readPixels(context: FragmentContext, list: List, cursor: Value): Gang {
  const { b } = context;
  const pixels = pixelsAt(b, cursor);
  const inQuad = (axis: number) => b.and(b.shrU(pixels, FRAGMENT_PIXEL_SHIFT + axis), 1);
  return {
    planes: planesOf(context, list, pixels),
    sharing: 'none',
    x: b.toFloat(b.or(columnOf(b, pixels), inQuad(0))),
    y: b.toFloat(b.or(rowOf(b, pixels), inQuad(1))),
  };
}

/** There is always a first step, and addresses may be negative as integers. */
function forEachStep(b: Builder, start: Value, end: Value, step: Value | number, body: (cursor: Value) => void): void {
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
  forEachStep(b, list.start, list.end, b.lanes, (cursor) => {
    const { gang, coverage } = readQuads(context, list, cursor);
    const address = quadAddress(context, cursor);
    shade({
      interpolator: new Interpolator(b, plan.varyings, gang),
      known: new Map(),
      coverage,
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
    const values = varyings.map((varying) => interpolator.varying(varying, undefined));
    return [gang.planes, gang.x, gang.y, covered, ...values];
  };
  forEachStep(b, list.start, list.end, b.select(arePixels, 4 * b.lanes, b.lanes), (cursor) => {
    const [planes, x, y, covered, ...values] = b.choose(
      arePixels,
      () => evaluate(readPixels(context, list, cursor), b.bool(true)),
      () => {
        const { gang, coverage } = readQuads(context, list, cursor);
        return evaluate(gang, coverage[0]!);
      },
    ) as [Value, Value, Value, Value, ...Value[]];
    shade({
      interpolator: new Interpolator(b, plan.varyings, { planes, sharing: 'none', x, y }),
      known: zip(varyings, values),
      coverage: [covered],
      // Opaque fragments read no destination.
      address: frame,
      whereCovered: (covered, store) =>
        b.if(
          arePixels,
          () => store(addressOf(context, pixelsAt(b, cursor), 4)),
          () => {
            const address = quadAddress(context, cursor);
            b.if(covered, () => store(address));
          },
        ),
    });
  });
};

/** It goes down each column of gangs: the quads of a row share its terms, and the columns' are hoisted. */
const blockLoop: Loop = (context, list, shade) => {
  const { b, plan } = context;
  const { varyings } = plan.varyings;
  const planes = planesOf(context, list, b.load(entriesAt(list.start), 0));
  const interpolatorAt = (x: Value, y: Value) => new Interpolator(b, plan.varyings, { planes, sharing: 'gang', x, y });
  const gangWidth = b.lanes / 2;

  function shadeGang(quads: Value, column: Value, row: Value, affine: boolean): void {
    const interpolator = interpolatorAt(
      b.toFloat(
        b.add(
          column,
          b.perLane((lane) => 2 * (lane >> 2) + (lane & 1)),
        ),
      ),
      b.toFloat(
        b.add(
          row,
          b.perLane((lane) => (lane >> 1) & 1),
        ),
      ),
    );
    const address = b.add(quads, b.mul(b.laneIndex(), 4));
    shade({
      interpolator,
      known: affine
        ? zip(
            varyings,
            varyings.map((varying) => interpolator.affineVarying(varying)),
          )
        : new Map(),
      coverage: Array<Value>(plan.state.samples).fill(b.bool(true)),
      address,
      whereCovered: (covered, store) => b.if(covered, () => store(address)),
    });
  }

  const shadeBlocks = (affine: boolean, gangsAbreast: number) =>
    forEachStep(b, list.start, list.end, 4, (cursor) => {
      const block = b.load(entriesAt(cursor), 0);
      forEachStep(b, b.int(0), b.int(BLOCK_SIZE), gangsAbreast * gangWidth, (along) => {
        const top = b.mulAdd(along, QUAD_BYTES / 2, addressOf(context, block, QUAD_BYTES));
        const nextRow = b.variable(rowOf(b, block));
        forEachStep(b, top, b.add(top, (BLOCK_SIZE / 2) * QUAD_ROW_BYTES), QUAD_ROW_BYTES, (quads) => {
          const row = b.get(nextRow);
          for (let gang = 0; gang < gangsAbreast; gang++) {
            const column = b.add(b.add(columnOf(b, block), along), gang * gangWidth);
            shadeGang(b.add(quads, 4 * b.lanes * gang), column, row, affine);
          }
          b.set(nextRow, b.add(row, 2));
        });
      });
    });

  const inPerspective = () => shadeBlocks(false, 1);
  if (!plan.hasAffineLoop) inPerspective();
  else b.if(interpolatorAt(b.float(0), b.float(0)).isAffine(), () => shadeBlocks(true, 2), inPerspective);
};

function buildKernel(name: string, plan: Plan, loop: Loop, observeCoverage: () => void): IrFunction {
  const { lanes } = plan;
  return Builder.function({ name, lanes, paramCount: 6 }, (b, material, frame, start, end, planes, arePixels) => {
    const context = { ...openDraw(b, material, plan.fragment, plan.kinds), b, plan, frame, observeCoverage };
    const samplesPassed = plan.removesCoverage ? b.variable('i32') : undefined;
    loop(context, { start, end, planes, arePixels }, (fragments) =>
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
    kernels.push(buildKernel('quads', plan, plan.packsPixels ? quadOrPixelLoop : quadLoop, observe));
  }
  if (plan.hasBlockKernel) kernels.push(buildKernel('blocks', plan, blockLoop, observe));
  return { kernels, observesCoverage };
}
