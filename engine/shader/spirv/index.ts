// The SPIR-V front end.
//
//   parse         words -> instructions, blocks and functions          once per module
//   declarations  types and constants, specialised                     once per pipeline stage
//   structure     blocks -> a tree of statements, then regions         once per function
//   survey        a build against a stand-in: errors, and what is used once per pipeline stage
//   emission      statements -> IR, with calls inlined                 once per variant
import type { SpecializationConstants } from '../../api/shader.ts';
import { ShaderError } from '../../device/errors.ts';
import type { EntryShader, InterfaceSlot, OutputBuiltIn, Stage } from '../interface.ts';
import { missingCapabilities } from './capabilities.ts';
import { Declarations } from './declarations.ts';
import { Emission } from './emission.ts';
import { Entry } from './entry.ts';
import { entryOf } from './entry-of.ts';
import type { EntryPoint, SpirvModule } from './module.ts';
import { parseModule } from './parse.ts';
import { reflect } from './reflection.ts';
import { survey } from './survey.ts';

export interface EntrySelection {
  readonly stage: Stage;
  /** Default: the stage's only entry point, or else `main`. */
  readonly entryPoint?: string | undefined;
  readonly constants?: SpecializationConstants | undefined;
}

const modules = new WeakMap<Uint32Array, SpirvModule>();

/** `words` must not change afterwards. */
export const loadModule = (words: Uint32Array): SpirvModule => entryOf(modules, words, () => readModule(words));

/** Compilers declare capabilities that they go on not to use. Building every entry point shows whether they did. */
function readModule(words: Uint32Array): SpirvModule {
  const lacking = new Set<string>();
  try {
    const module = parseModule(words, lacking);
    if (lacking.size > 0) reflect(module);
    return module;
  } catch (error) {
    throw lacking.size > 0 && error instanceof ShaderError ? missingCapabilities([...lacking]) : error;
  }
}

/** Throws every ShaderError that the entry point can cause, so `emit` throws none. */
export function loadEntryShader(words: Uint32Array, selection: EntrySelection): EntryShader {
  const module = loadModule(words);
  const point = findEntryPoint(module, selection);
  const entry = new Entry(new Declarations(module, selection.constants), point, true);
  const cost = survey(entry);
  const outputs = [...entry.outputs];
  const builtInOutputs = new Set(
    outputs.flatMap((each) => (each.kind === 'built-in' ? (each.name as OutputBuiltIn) : [])),
  );
  const declared = [...entry.interfaces.values()].flat();
  const distances = (name: 'ClipDistance' | 'CullDistance') =>
    builtInOutputs.has(name) || entry.builtInInputs.has(name)
      ? declared.filter((each) => each.kind === 'built-in' && each.name === name).length
      : 0;
  return {
    stage: point.stage,
    name: point.name,
    resources: [...new Set([...entry.descriptors.values()].map(({ binding }) => binding))].sort(
      (a, b) => a.set - b.set || a.binding - b.binding,
    ),
    pushConstantBytes: entry.pushConstantBytes,
    requiredPushBytes: entry.requiredPushBytes,
    inputs: [...entry.inputs].sort(bySlot),
    outputs: outputs.flatMap((each) => (each.kind === 'slot' ? each.slot : [])).sort(bySlot),
    builtInInputs: entry.builtInInputs,
    builtInOutputs,
    clipDistances: distances('ClipDistance'),
    cullDistances: distances('CullDistance'),
    workgroupSize: entry.workgroupSize,
    workgroupBytes: entry.workgroupBytes,
    earlyFragmentTests: point.modes.has('EarlyFragmentTests'),
    discards: entry.discards,
    hasSideEffects: entry.hasSideEffects,
    needsQuads: entry.needsQuads,
    hasLoops: entry.hasLoops,
    cost,
    emit: (b, environment) => new Emission(b, entry, environment).run(),
  };
}

const bySlot = (a: InterfaceSlot, b: InterfaceSlot) => a.location - b.location || a.component - b.component;

function findEntryPoint({ entryPoints }: SpirvModule, { stage, entryPoint }: EntrySelection): EntryPoint {
  const ofStage = entryPoints.filter((point) => point.stage === stage);
  const isOnlyChoice = entryPoint === undefined && ofStage.length === 1;
  const found = isOnlyChoice ? ofStage[0] : ofStage.find(({ name }) => name === (entryPoint ?? 'main'));
  if (found) return found;
  const wanted = entryPoint === undefined && ofStage.length === 0 ? '' : ` named "${String(entryPoint ?? 'main')}"`;
  const present = entryPoints.map((point) => `"${point.name}" (${point.stage})`).join(', ');
  throw new ShaderError(`The shader module has no ${stage} entry point${wanted}. It has ${present}.`);
}
