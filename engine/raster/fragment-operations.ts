// Everything that happens to one gang of fragments, in the specification's order: sample mask, early tests, the shader,
// its effects on coverage, late tests, counting, and blending.
import { findImageFormat, wordCount } from '../formats/table.ts';
import {
  COLOR_PLANES,
  COLOR_STRIDE,
  DEPTH_PLANES,
  SAMPLE_STRIDE,
  STENCIL_PLANES,
  TileFrame,
  WORD_STRIDE,
} from '../layout/raster.ts';
import type { ShaderOutputs } from '../shader/interface.ts';
import type { Builder, Memory, Value, Variable } from '../shader/ir/builder.ts';
import { blendTarget } from './fixed/blend.ts';
import { alphaToCoverage } from './fixed/coverage.ts';
import { testDepthStencil } from './fixed/depth-stencil.ts';
import { clampDepth, type FragmentContext, fragmentEnvironment, type Invocation } from './fragment-inputs.ts';
import { sampleOffset } from './interpolate.ts';
import { writesFragDepth } from './plan.ts';

export interface Fragments extends Pick<Invocation, 'interpolator' | 'known' | 'coverage'> {
  /** Each lane's address in the tile's first sample plane, less `TileFrame.planes`. */
  readonly address: Value;
  /** Runs `store` in the covered lanes. */
  whereCovered(covered: Value, store: (address: Value) => void): void;
}

/** One of the samples that an invocation stands for. */
interface Sample {
  readonly index: Value;
  readonly covered: Value;
}

export const anyOf = (b: Builder, conditions: readonly Value[]): Value =>
  conditions.reduce((any, next) => b.or(any, next));
const anyCovered = (b: Builder, samples: readonly Sample[]) =>
  anyOf(
    b,
    samples.map(({ covered }) => covered),
  );
const hasBit = (b: Builder, mask: Value, index: Value) => b.ne(b.and(mask, b.shl(1, index)), 0);
const tileAt = (address: Value): Memory => ({ base: address, access: 'exclusive' });

export class FragmentOperations {
  private readonly b: Builder;

  /** `samplesPassed` counts in each lane, if the kernel is the one to count. */
  constructor(
    private readonly context: FragmentContext,
    private readonly fragments: Fragments,
    private readonly samplesPassed: Variable | undefined,
  ) {
    this.b = context.b;
  }

  run(): void {
    const { b } = this;
    const { state } = this.context.plan;
    const coverage = this.fragments.coverage.map((covered, index) =>
      state.sampleMask & (1 << index) ? covered : b.bool(false),
    );
    if (!state.sampleShading) {
      this.invoke(
        coverage,
        coverage.map((covered, index) => ({ index: b.int(index), covered })),
      );
      return;
    }
    b.for(0, state.samples, 1, (index) => {
      const covered = anyOf(
        b,
        coverage.map((sample, at) => b.and(sample, b.eq(index, at))),
      );
      b.if(b.any(covered), () => this.invoke(coverage, [{ index, covered }], index));
    });
  }

  private invoke(coverage: readonly Value[], samples: readonly Sample[], sample?: Value): void {
    const { b } = this;
    const { fragment, tests } = this.context.plan;
    const tested = tests === 'early' ? this.test(samples) : samples;
    if (!fragment) {
      this.count(tested);
      return;
    }
    const live = anyCovered(b, tested);
    const shade = () => {
      const environment = fragmentEnvironment(this.context, { ...this.fragments, coverage, sample, live });
      this.finish(tested, fragment.emit(b, environment));
    };
    // Outside its primitive a lane's inputs can be anything, and so could the length of its loops.
    if (!fragment.needsQuads && fragment.hasLoops) b.if(live, shade);
    else if (tests === 'early') b.if(b.any(live), shade);
    else shade();
  }

  private finish(samples: readonly Sample[], outputs: ShaderOutputs): void {
    const { b } = this;
    const { state, fragment, tests } = this.context.plan;
    const masks = [outputs.builtIn('SampleMask', 0)];
    if (state.alphaToCoverage) masks.push(alphaToCoverage(b, outputs, state.samples));
    const kept = samples.map(({ index, covered }) => ({
      index,
      covered: masks.reduce<Value>(
        (rest, mask) => (mask ? b.and(rest, hasBit(b, mask, index)) : rest),
        b.and(covered, b.not(outputs.discarded)),
      ),
    }));
    const depth = writesFragDepth(fragment) ? outputs.builtIn('FragDepth', 0) : undefined;
    const passed = tests === 'late' ? this.test(kept, depth) : kept;
    this.count(passed);
    for (const sample of passed) this.writeColors(sample, outputs);
  }

  private test(samples: readonly Sample[], fragDepth?: Value): Sample[] {
    const { b, context } = this;
    const { depthStencil, samples: sampleCount } = context.plan.state;
    const { interpolator } = this.fragments;
    const { hasDepth, hasStencil } = findImageFormat(depthStencil!.format)!;
    const planes = [...(hasDepth ? [DEPTH_PLANES] : []), ...(hasStencil ? [STENCIL_PLANES] : [])];
    return samples.map(({ index, covered }) => {
      const depth = fragDepth ?? interpolator.depth(sampleCount > 1 ? sampleOffset(b, index) : undefined);
      const stored = this.load(planes, index);
      const { passed, words } = testDepthStencil(b, depthStencil!, {
        depth: clampDepth(context, depth),
        frontFacing: interpolator.frontFacing(),
        covered,
        stored,
        dynamic: context.dynamic,
      });
      const changed = planes.map((_, at) => at).filter((at) => words[at] !== stored[at]);
      this.store(
        changed.map((at) => planes[at]!),
        { index, covered },
        changed.map((at) => words[at]!),
      );
      return { index, covered: passed };
    });
  }

  private count(samples: readonly Sample[]): void {
    const { b, samplesPassed } = this;
    if (!samplesPassed) return;
    b.set(
      samplesPassed,
      samples.reduce((sum, { covered }) => b.sub(sum, b.select(covered, -1, 0)), b.get(samplesPassed)),
    );
  }

  private writeColors(sample: Sample, outputs: ShaderOutputs): void {
    const { b, context } = this;
    for (const target of context.plan.state.targets) {
      const planes = Array.from(
        { length: wordCount(findImageFormat(target.format)!) },
        (_, word) => COLOR_PLANES + target.location * COLOR_STRIDE + word * WORD_STRIDE,
      );
      const destination = () => this.load(planes, sample.index);
      this.store(planes, sample, blendTarget(b, target, { outputs, destination, dynamic: context.dynamic }));
    }
  }

  private offsetOf(plane: number, sample: Value): Value {
    return this.b.mulAdd(sample, SAMPLE_STRIDE, TileFrame.planes + plane);
  }

  private load(planes: readonly number[], sample: Value): Value[] {
    return planes.map((plane) => this.b.load(tileAt(this.fragments.address), this.offsetOf(plane, sample)));
  }

  private store(planes: readonly number[], { index, covered }: Sample, words: readonly Value[]): void {
    if (planes.length === 0) return;
    this.fragments.whereCovered(covered, (address) => {
      for (const [at, plane] of planes.entries())
        this.b.store(tileAt(address), this.offsetOf(plane, index), words[at]!);
    });
  }
}
