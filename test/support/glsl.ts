import { loadCompiler } from '../../engine/glsl/compiler.ts';

const compile = await loadCompiler();

/** SPIR-V for a GLSL source, which may leave out `#version 450`. */
export function glsl(stage: 'vertex' | 'fragment' | 'compute', source: string, options = {}): Uint32Array {
  return compile(source.includes('#version') ? source : `#version 450\n${source}`, stage, options);
}
