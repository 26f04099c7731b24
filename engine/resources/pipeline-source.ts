// All that a pipeline is compiled from. It keeps its own copy in shared memory, so that any thread can compile a
// variant after the shader modules and the render pass are gone.
import type { ShaderStageOptions } from '../api/graphics.ts';
import { compileCompute } from '../compute/compile.ts';
import { checkOptions } from '../device/checks.ts';
import type { DeviceContext } from '../device/context.ts';
import { TraceKind } from '../layout/trace.ts';
import { compileGraphics } from '../raster/compile.ts';
import type { GraphicsState } from '../raster/state.ts';
import type { CompiledProgram } from '../shader/compile.ts';
import type { EntryShader, Stage } from '../shader/interface.ts';
import { ShaderMemo } from '../shader/memo.ts';
import { loadEntryShader } from '../shader/spirv/index.ts';
import type { BindingKinds } from '../shader/texture/kinds.ts';
import type { PipelineChecks } from './pipeline-checks.ts';
import { naming, spirvOf } from './shader-module.ts';

export interface StageSelection {
  readonly stage: Stage;
  readonly entryPoint: string | undefined;
  /** Numbers are spelled as text, because JSON has no NaN, infinity or negative zero. */
  readonly constants: Readonly<Record<string, string | boolean>>;
}

export interface LoadedStage {
  readonly selection: StageSelection;
  readonly spirv: Uint32Array;
  readonly shader: EntryShader;
}

const mapValues = <T, U>(record: Readonly<Record<string, T>>, change: (value: T) => U): Record<string, U> =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));

const spell = (value: number | boolean) =>
  typeof value === 'boolean' ? value : Object.is(value, -0) ? '-0' : `${value}`;

const loaded = new ShaderMemo<Uint32Array, EntryShader>();

export function loadStage(checks: PipelineChecks, stage: Stage, options: ShaderStageOptions): LoadedStage {
  const { shader: module, entryPoint, constants = {} } = checkOptions(options, checks.action, stage);
  const spirv = spirvOf(checks.context, module);
  checkOptions(constants, checks.action, 'constants');
  const selection = { stage, entryPoint, constants: mapValues(constants, spell) };
  const load = () => naming(module.label, () => loadEntryShader(spirv, { stage, entryPoint, constants }));
  // The types are part of the key, since the text "1" is to be refused even after the number has been taken.
  const key = JSON.stringify([selection, typeof entryPoint, Object.values(constants).map((value) => typeof value)]);
  return { selection, spirv, shader: loaded.get(spirv, key, load) };
}

export function reloadStage(selection: StageSelection, spirv: Uint32Array): EntryShader {
  const constants = mapValues(selection.constants, (value) => (typeof value === 'string' ? Number(value) : value));
  return loadEntryShader(spirv, { ...selection, constants });
}

export interface VariantSource {
  readonly label: string | undefined;
  /** The compute shader, or else the vertex shader and any fragment shader, with their `state`. */
  readonly shaders: readonly EntryShader[];
  readonly state: GraphicsState | undefined;
  readonly kinds: BindingKinds;
}

export interface CompiledVariant {
  readonly program: CompiledProgram;
  readonly info: Uint8Array;
}

export function compileVariant(
  { tracer }: DeviceContext,
  { label, shaders, state, kinds }: VariantSource,
): CompiledVariant {
  const start = tracer?.now() ?? 0;
  const compiled = state
    ? compileGraphics({ state, vertex: shaders[0]!, fragment: shaders[1], kinds })
    : compileCompute({ shader: shaders[0]!, kinds });
  tracer?.span(TraceKind.compile, start, label);
  return compiled;
}
