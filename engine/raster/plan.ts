// Decides how a pipeline's work is shared between the fixed kernels and the generated ones.
import { type EntryShader, MAX_COST_FOR_8_LANES } from '../shader/interface.ts';
import type { Lanes } from '../shader/ir/node.ts';
import type { BindingKinds } from '../shader/texture/kinds.ts';
import { findConstantInputs } from './constant-inputs.ts';
import { readsDestination } from './fixed/blend.ts';
import { writesDepthStencil } from './fixed/depth-stencil.ts';
import type { GraphicsState } from './state.ts';
import { VaryingLayout } from './varyings.ts';

export interface GraphicsSource {
  readonly state: GraphicsState;
  readonly vertex: EntryShader;
  readonly fragment?: EntryShader;
  readonly kinds: BindingKinds;
}

export interface Plan extends GraphicsSource {
  /** Left out if running it could have no effect. */
  readonly fragment?: EntryShader;
  readonly varyings: VaryingLayout;
  readonly clipDistances: number;
  readonly cullDistances: number;
  readonly hasPointSize: boolean;

  /** Who runs the depth and stencil tests: the scan, or the fragment kernel before or after the shader. */
  readonly tests: 'none' | 'scan' | 'early' | 'late';
  /** The scan drops samples that are sure to fail the kernel's depth test. */
  readonly screensDepth: boolean;
  /** The fragment kernel may drop samples. */
  readonly removesCoverage: boolean;
  readonly hasFragmentKernel: boolean;
  /** Every sample that reaches the fragment kernel replaces its targets' old contents, and does nothing else. */
  readonly opaque: boolean;
  /** Gangs may be single pixels of different triangles. */
  readonly packsPixels: boolean;
  readonly hasBlockKernel: boolean;
  /** The block kernel has an unrolled loop for triangles without perspective. */
  readonly hasAffineLoop: boolean;
  /** Of the fragment kernels. */
  readonly lanes: Lanes;
}

// In the units of `EntryShader.cost`.
/** Beyond this a second copy of the shader takes longer to compile than blocks would save in many frames. */
const MAX_COST_FOR_BLOCKS = 1500;
/** Up to this, interpolation and the loop itself are a large part of a block's time. */
const MAX_COST_FOR_AFFINE_LOOP = 80;

export const allSamples = (state: GraphicsState): number => (1 << state.samples) - 1;

const shaderRemovesCoverage = (state: GraphicsState, fragment: EntryShader): boolean =>
  fragment.discards || fragment.builtInOutputs.has('SampleMask') || state.alphaToCoverage;

export const writesFragDepth = (fragment: EntryShader | undefined): boolean =>
  fragment?.builtInOutputs.has('FragDepth') === true && !fragment.earlyFragmentTests;

function placeTests(state: GraphicsState, fragment: EntryShader | undefined): Pick<Plan, 'tests' | 'screensDepth'> {
  const { depthStencil } = state;
  if (!depthStencil) return { tests: 'none', screensDepth: false };
  const shaderFirst = fragment !== undefined && !fragment.earlyFragmentTests;
  const mustRun = shaderFirst && (writesFragDepth(fragment) || fragment.hasSideEffects);
  const late = mustRun || (shaderFirst && shaderRemovesCoverage(state, fragment) && writesDepthStencil(depthStencil));
  // A shader that looks at its samples must see those that fail the depth test, too.
  const seesSamples = state.samples > 1 && fragment?.builtInInputs.has('SampleMask') === true;
  const scannable = !depthStencil.stencil && !seesSamples && !mustRun;
  if (scannable && !late && state.sampleMask === allSamples(state)) return { tests: 'scan', screensDepth: false };
  // The scan sees depths that are a few triangles old, which only ever get harder to pass, except with `not-equal`.
  return { tests: late ? 'late' : 'early', screensDepth: scannable && depthStencil.depthCompare !== 'not-equal' };
}

function hasEffect(state: GraphicsState, fragment: EntryShader): boolean {
  return (
    state.targets.length > 0 ||
    fragment.hasSideEffects ||
    shaderRemovesCoverage(state, fragment) ||
    (writesFragDepth(fragment) && state.depthStencil !== undefined)
  );
}

export function planPipeline(source: GraphicsSource): Plan {
  const { state, vertex } = source;
  const fragment = source.fragment && hasEffect(state, source.fragment) ? source.fragment : undefined;
  const drawsPoints = state.topology === 'point-list' || state.polygonMode === 'point';
  const { tests, screensDepth } = placeTests(state, fragment);
  const removesCoverage =
    tests === 'early' ||
    tests === 'late' ||
    state.sampleMask !== allSamples(state) ||
    (fragment !== undefined && shaderRemovesCoverage(state, fragment));
  const opaque =
    fragment !== undefined && !removesCoverage && !fragment.hasSideEffects && !state.targets.some(readsDestination);
  const seesCoverage = (['HelperInvocation', 'SampleMask'] as const).some((name) => fragment?.builtInInputs.has(name));
  const cost = fragment?.cost ?? 0;
  return {
    ...source,
    fragment,
    varyings: new VaryingLayout(fragment, drawsPoints, findConstantInputs(source)),
    clipDistances: vertex.builtInOutputs.has('ClipDistance') ? vertex.clipDistances : 0,
    cullDistances: vertex.builtInOutputs.has('CullDistance') ? vertex.cullDistances : 0,
    hasPointSize: drawsPoints && vertex.builtInOutputs.has('PointSize'),
    tests,
    screensDepth,
    removesCoverage,
    hasFragmentKernel: fragment !== undefined || removesCoverage,
    opaque,
    packsPixels: opaque && state.samples === 1 && !fragment.needsQuads && !seesCoverage,
    hasBlockKernel: fragment !== undefined && cost <= MAX_COST_FOR_BLOCKS && !fragment.hasLoops && !state.sampleShading,
    hasAffineLoop: cost <= MAX_COST_FOR_AFFINE_LOOP && state.samples === 1 && state.targets.length === 1,
    lanes: cost <= MAX_COST_FOR_8_LANES ? 8 : 4,
  };
}
