// Compiles one variant of a graphics pipeline. docs/rasterizer.md shows where its kernels run.
import { type CompiledProgram, compile } from '../shader/compile.ts';
import type { EntryShader } from '../shader/interface.ts';
import { ShaderMemo } from '../shader/memo.ts';
import { buildFragmentKernels } from './fragment-kernels.ts';
import { describePipeline } from './info.ts';
import { type GraphicsSource, planPipeline } from './plan.ts';
import { buildVertexKernel } from './vertex-kernel.ts';

const compiled = new ShaderMemo<
  EntryShader,
  WeakMap<EntryShader, { program: CompiledProgram; observesCoverage: boolean }>
>();

export function compileGraphics(source: GraphicsSource): { program: CompiledProgram; info: Uint8Array } {
  const plan = planPipeline(source);
  const { vertex, fragment = vertex, kinds } = source;
  // Culling and winding are up to the fixed kernels, so pipelines that differ only in them share their code.
  const { cullMode, frontFace, ...state } = source.state;
  const byFragment = compiled.get(vertex, JSON.stringify([state, kinds]), () => new WeakMap());
  if (!byFragment.has(fragment)) {
    const { kernels, observesCoverage } = buildFragmentKernels(plan);
    byFragment.set(fragment, { program: compile([buildVertexKernel(plan), ...kernels]), observesCoverage });
  }
  const { program, observesCoverage } = byFragment.get(fragment)!;
  return { program, info: describePipeline(source, plan, observesCoverage) };
}
