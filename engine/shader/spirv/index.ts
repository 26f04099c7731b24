// The SPIR-V front end.
import type { SpecializationConstants } from '../../api/shader.ts';
import { ShaderError } from '../../device/errors.ts';
import type { EntryShader, Stage } from '../interface.ts';

export interface EntrySelection {
  readonly stage: Stage;
  /** Default: the stage's only entry point, or else `main`. */
  readonly entryPoint?: string | undefined;
  readonly constants?: SpecializationConstants | undefined;
}

/** Throws every ShaderError that the entry point can cause, so `emit` throws none. `words` must not change. */
export function loadEntryShader(_words: Uint32Array, _selection: EntrySelection): EntryShader {
  throw new ShaderError('SPIR-V cannot be compiled yet.');
}
