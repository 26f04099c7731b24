import { execFileSync } from 'node:child_process';

/** Runs a tool that writes SPIR-V to its standard output. */
export function runTool(tool, args, input) {
  return new Uint32Array(new Uint8Array(execFileSync(tool, args, { input, maxBuffer: 64 << 20 })).buffer);
}

export const optimize = (words, passes = ['-O']) => runTool('spirv-opt', [...passes, '-', '-o', '-'], words);
export const assemble = (text, version = '1.3') =>
  runTool('spirv-as', ['--target-env', `spv${version}`, '-', '-o', '-'], text);
