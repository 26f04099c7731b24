// What the platforms' loaders give: glslang's WebAssembly build, which reports problems only by printing them.
import type { Stage } from '../shader/interface.ts';

export type SpirvVersion = '1.0' | '1.1' | '1.2' | '1.3' | '1.4' | '1.5';

export interface Glslang {
  compileGLSL(source: string, stage: Stage, debugInfo: boolean, version: SpirvVersion): Uint32Array;
}
