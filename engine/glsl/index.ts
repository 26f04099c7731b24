// `lapilli/glsl`: GLSL to SPIR-V with no native tool.
import type { ShaderStage } from '../api/shader.ts';
import { type GlslCompiler, type GlslOptions, loadCompiler } from './compiler.ts';

export type { GlslOptions };

let compiler: Promise<GlslCompiler> | undefined;

/**
 * Compiles Vulkan GLSL (`#version 450`, or `310 es` and later) for `device.createShaderModule`.
 * The first call loads glslang. Rejects with a ShaderError that gives each error's line.
 */
export async function compileGlsl(source: string, stage: ShaderStage, options?: GlslOptions): Promise<Uint32Array> {
  const forget = () => {
    compiler = undefined;
  };
  compiler ??= loadCompiler(forget).catch((error) => {
    forget();
    throw error;
  });
  return (await compiler)(source, stage, options);
}
