// Sorts the state that commands can set into what a pipeline fixes, what it needs set, and what it ignores.
// Binding a pipeline leaves the state that it ignores as it was.
import type { GraphicsPipelineOptions, StencilFace } from '../api/graphics.ts';
import { checkArray, checkFinite, checkNumber, checkOptions, checkU32 } from '../device/checks.ts';
import { DynamicItem, DynamicState } from '../layout/pipeline.ts';
import { factorsRead } from '../raster/fixed/blend-factors.ts';
import { operationsOf } from '../raster/fixed/stencil.ts';
import type { GraphicsState, StencilFaceState } from '../raster/state.ts';
import type { PipelineChecks } from './pipeline-checks.ts';
import { type Problem, scissorProblem, viewportProblem } from './pipeline-viewport.ts';

export const MAX_LINE_WIDTH = 1024;

export class DynamicUse {
  /** Masks of `1 << DynamicItem`. */
  needed = 0;
  fixed = 0;
  /** A `DynamicState`, and a bit for each of its words that is fixed. */
  readonly values = new Uint32Array(DynamicState.SIZE / 4);
  fixedWords = 0;

  need(item: number): void {
    this.needed |= 1 << item;
  }

  fix(item: number, offset: number, values: Float32Array | Uint32Array): void {
    this.fixed |= 1 << item;
    this.values.set(new Uint32Array(values.buffer), offset / 4);
    this.fixedWords |= ((1 << values.length) - 1) << (offset / 4);
  }
}

export function describeDynamicUse(
  checks: PipelineChecks,
  options: GraphicsPipelineOptions,
  state: GraphicsState,
): DynamicUse {
  const use = new DynamicUse();
  if (state.rasterizerDiscard) return use;
  addViewport(use, checks, options);
  if (state.depthBias) addDepthBias(use, checks, options.depthBias!);
  if (state.topology.startsWith('line') || state.polygonMode === 'line') addLineWidth(use, checks, options);
  if (state.targets.some(({ blend }) => blend && factorsRead(blend, 'constant')))
    addBlendConstants(use, checks, options);
  const faces = state.depthStencil?.stencil;
  if (faces) {
    const { front, back = front } = options.stencil!;
    addStencilFace(use, checks, 0, front, faces.front);
    addStencilFace(use, checks, 1, back, faces.back);
  }
  return use;
}

function addViewport(use: DynamicUse, checks: PipelineChecks, { viewport, scissor }: GraphicsPipelineOptions): void {
  const refuseIf = (problem: Problem | undefined) => problem && checks.refuse(problem.reason, problem.vuid);
  if (viewport) {
    const { x, y, width, height, minDepth = 0, maxDepth = 1 } = viewport;
    refuseIf(viewportProblem(x, y, width, height, minDepth, maxDepth));
    use.fix(DynamicItem.viewport, DynamicState.viewport, Float32Array.of(x, y, width, height, minDepth, maxDepth));
  } else {
    use.need(DynamicItem.viewport);
  }
  if (scissor) {
    const { x, y, width, height } = scissor;
    refuseIf(scissorProblem(x, y, width, height));
    const sides = Uint32Array.from([x, y, width, height], (side) =>
      checkU32(side, checks.action, 'each part of the scissor'),
    );
    use.fix(DynamicItem.scissor, DynamicState.scissor, sides);
  } else {
    use.need(DynamicItem.scissor);
  }
}

function addDepthBias(
  use: DynamicUse,
  checks: PipelineChecks,
  bias: NonNullable<GraphicsPipelineOptions['depthBias']>,
): void {
  if (bias === 'dynamic') {
    use.need(DynamicItem.depthBias);
    return;
  }
  checkOptions(bias, checks.action, 'depthBias');
  const parts = ['constant', 'clamp', 'slope'] as const;
  const values = Float32Array.from(parts, (part) => checkFinite(bias[part] ?? 0, checks.action, `depthBias.${part}`));
  if (bias.clamp) {
    checks.requireFeature(
      'depthBiasClamp',
      'depthBias.clamp',
      'VUID-VkGraphicsPipelineCreateInfo-pDynamicStates-00754',
    );
  }
  use.fix(DynamicItem.depthBias, DynamicState.depthBiasConstant, values);
}

function addLineWidth(use: DynamicUse, checks: PipelineChecks, { lineWidth = 1 }: GraphicsPipelineOptions): void {
  if (lineWidth === 'dynamic') {
    use.need(DynamicItem.lineWidth);
    return;
  }
  const width = checkNumber(lineWidth, 0, MAX_LINE_WIDTH, checks.action, 'lineWidth');
  use.fix(DynamicItem.lineWidth, DynamicState.lineWidth, Float32Array.of(width));
}

function addBlendConstants(use: DynamicUse, checks: PipelineChecks, { blendConstants }: GraphicsPipelineOptions): void {
  if (!blendConstants) {
    use.need(DynamicItem.blendConstants);
    return;
  }
  const given = checkArray(blendConstants, checks.action, 'blendConstants');
  const values = Float32Array.from([0, 1, 2, 3], (i) => checkFinite(given[i], checks.action, `blendConstants[${i}]`));
  use.fix(DynamicItem.blendConstants, DynamicState.blendConstants, values);
}

/** `side` is 0 for the front and 1 for the back. */
function addStencilFace(
  use: DynamicUse,
  checks: PipelineChecks,
  side: number,
  given: StencilFace,
  face: StencilFaceState,
): void {
  const add = (frontItem: number, frontOffset: number, part: string, value: number | 'dynamic') => {
    if (value === 'dynamic') return use.need(frontItem + side);
    const byte = checkU32(value, checks.action, `stencil.${side ? 'back' : 'front'}.${part}`) & 255;
    return use.fix(frontItem + side, frontOffset + 4 * side, Uint32Array.of(byte));
  };
  const compares = face.compare !== 'always' && face.compare !== 'never';
  if (compares || operationsOf(face).includes('replace')) {
    add(DynamicItem.frontStencilReference, DynamicState.stencilReference, 'reference', given.reference ?? 'dynamic');
  }
  add(DynamicItem.frontStencilCompareMask, DynamicState.stencilCompareMask, 'compareMask', given.compareMask ?? 255);
  add(DynamicItem.frontStencilWriteMask, DynamicState.stencilWriteMask, 'writeMask', given.writeMask ?? 255);
}
