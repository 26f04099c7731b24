// Compiles one variant of a graphics pipeline. docs/rasterizer.md shows where its kernels run.
import { type CompiledProgram, compile } from '../shader/compile.ts';
import { buildFragmentKernels } from './fragment-kernels.ts';
import { describePipeline } from './info.ts';
import { type GraphicsSource, planPipeline } from './plan.ts';
import { buildVertexKernel } from './vertex-kernel.ts';

export function compileGraphics(source: GraphicsSource): { program: CompiledProgram; info: Uint8Array } {
  const plan = planPipeline(source);
  const { kernels, observesCoverage } = buildFragmentKernels(plan);
  return {
    program: compile([buildVertexKernel(plan), ...kernels]),
    info: describePipeline(source, plan, observesCoverage),
  };
}
