// Tells the fixed kernels about a pipeline, as a `RasterInfo`.
import type { CompareFunction } from '../api/resources.ts';
import { findImageFormat } from '../formats/table.ts';
import { CLEAR_DEPTH, CLEAR_STENCIL } from '../layout/draw.ts';
import {
  CULL_CLOCKWISE,
  CULL_COUNTERCLOCKWISE,
  RasterInfo,
  RasterPolygonMode,
  RasterTopology,
  ScanDepth,
  Shading,
} from '../layout/raster.ts';
import { writesStencil } from './fixed/stencil.ts';
import type { GraphicsSource, Plan } from './plan.ts';
import type { GraphicsState } from './state.ts';
import { builtInKey } from './varyings.ts';
import { clipWordCount } from './vertex-kernel.ts';

type Fields = Record<Exclude<keyof typeof RasterInfo, 'SIZE' | symbol>, number | boolean>;

const LEAST = -(2 ** 31);
const GREATEST = 2 ** 31 - 1;
/** `depthBase` and `depthLimit`. Wrapping around moves the differences that pass to the bottom of the integers. */
const DEPTH_RANGES: Record<CompareFunction, readonly [number, number]> = {
  never: [0, LEAST],
  less: [0, 0],
  'less-equal': [0, 1],
  equal: [LEAST, LEAST + 1],
  'not-equal': [GREATEST, GREATEST],
  greater: [GREATEST, 0],
  'greater-equal': [LEAST, 0],
  always: [0, GREATEST],
};

function cullBits({ cullMode, frontFace }: GraphicsState): number {
  const both = CULL_CLOCKWISE | CULL_COUNTERCLOCKWISE;
  const front = frontFace === 'cw' ? CULL_CLOCKWISE : CULL_COUNTERCLOCKWISE;
  return { none: 0, front, back: both ^ front, 'front-and-back': both }[cullMode];
}

function writtenAttachments({ targets, depthStencil }: GraphicsState): number {
  const colors = targets.reduce((mask, { location }) => mask | (1 << location), 0);
  const changesStencil = Object.values(depthStencil?.stencil ?? {}).some(writesStencil);
  return colors | (depthStencil?.depthWrite ? CLEAR_DEPTH : 0) | (changesStencil ? CLEAR_STENCIL : 0);
}

function scanFields({ state, tests, screensDepth }: Plan) {
  const { depthCompare = 'always', depthWrite = false, format } = state.depthStencil ?? {};
  const depthIsUnorm16 = format !== undefined && findImageFormat(format)!.numeric === 'unorm';
  const scanWritesDepth = tests === 'scan' && depthWrite;
  const scans = scanWritesDepth || ((tests === 'scan' || screensDepth) && depthCompare !== 'always');
  let scanDepth = scans ? ScanDepth.general : ScanDepth.none;
  if (scanWritesDepth && !depthIsUnorm16 && !state.depthClamp) {
    if (depthCompare === 'less') scanDepth = ScanDepth.less;
    if (depthCompare === 'less-equal') scanDepth = ScanDepth.lessEqual;
  }
  const [depthBase, depthLimit] = DEPTH_RANGES[depthCompare];
  return { scanDepth, depthBase, depthLimit, scanWritesDepth, depthIsUnorm16 };
}

/** The share of covered pixels, in sixteenths, at which a gang of single pixels costs what its quads would. */
function packingThreshold({ packsPixels, fragment, varyings }: Plan): number {
  if (!packsPixels) return 0;
  const words = varyings.varyings.length;
  const quadCost = fragment!.cost + 30 + 8 * words;
  const gatherCost = 50 + 9 * words;
  return Math.floor((16 * quadCost) / (quadCost + gatherCost));
}

export function describePipeline(source: GraphicsSource, plan: Plan, observesCoverage: boolean): Uint8Array {
  const { state, vertex, fragment, varyings } = plan;
  const deferred = plan.opaque && !observesCoverage;
  const fields: Fields = {
    topology: RasterTopology[state.topology],
    corners: state.topology.startsWith('triangle') ? 3 : state.topology.startsWith('line') ? 2 : 1,
    restarts: state.primitiveRestart,
    polygonMode: RasterPolygonMode[state.polygonMode],
    cull: cullBits(state),
    frontIsClockwise: state.frontFace === 'cw',
    discardsPrimitives: state.rasterizerDiscard,
    clampsDepth: state.depthClamp,
    biasesDepth: state.depthBias,
    samples: state.samples,

    vertexBindings: Math.max(0, ...state.attributes.map(({ binding }) => binding + 1)),
    pushConstantBytes: Math.max(vertex.pushConstantBytes, fragment?.pushConstantBytes ?? 0),
    vertexHasSideEffects: vertex.hasSideEffects,
    fragmentReadsPushConstants: (fragment?.pushConstantBytes ?? 0) > 0,

    vertexBytes: varyings.vertexBytes,
    perspectiveVectors: varyings.countVectors('perspective'),
    linearVectors: varyings.countVectors('linear'),
    flatVectors: varyings.countVectors('flat'),
    pointCoordOffset: varyings.vertexOffsetOf(builtInKey('PointCoord', 0)),
    primitiveIdOffset: varyings.vertexOffsetOf(builtInKey('PrimitiveId', 0)),
    clipWords: clipWordCount(plan),
    clipDistances: plan.clipDistances,
    cullDistances: plan.cullDistances,
    hasPointSize: plan.hasPointSize,
    ...scanFields(plan),

    shading: deferred ? Shading.deferred : plan.hasFragmentKernel ? Shading.immediate : Shading.never,
    writes: writtenAttachments(state),
    invocationsPerPixel: source.fragment ? (state.sampleShading ? state.samples : 1) : 0,
    kernelCountsSamples: plan.removesCoverage,
    hasBlockKernel: plan.hasBlockKernel,
    packingThreshold: deferred ? packingThreshold(plan) : 0,
    planesBytes: varyings.planesBytes,
    needsPlaneExtras:
      plan.tests === 'early' ||
      plan.tests === 'late' ||
      (['FragCoord', 'FrontFacing'] as const).some((name) => fragment?.builtInInputs.has(name)),
  };
  const words = new Int32Array(RasterInfo.SIZE / 4);
  for (const [name, value] of Object.entries(fields)) words[RasterInfo[name as keyof Fields] / 4] = Number(value);
  return new Uint8Array(words.buffer);
}
