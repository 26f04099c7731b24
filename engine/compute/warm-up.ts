// V8 compiles a function at its first call, and that is most of what a process's first pipeline costs.
import { loadEntryShader } from '../shader/spirv/index.ts';
import { NO_KINDS } from '../shader/texture/kinds.ts';
import { compileCompute } from './compile.ts';
import spirv from './warm-up.comp';

let isWarm = false;

/** Compiles a small shader and drops the result, so that some of that cost overlaps the executors' boot. */
export function warmUpCompiler(): void {
  if (isWarm) return;
  isWarm = true;
  const shader = loadEntryShader(new Uint32Array(spirv.slice().buffer), { stage: 'compute' });
  compileCompute({ shader, kinds: NO_KINDS });
}
