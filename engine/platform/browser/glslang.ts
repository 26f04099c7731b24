import type { Glslang } from '../../glsl/glslang.ts';

export async function loadGlslang(print: (line: string) => void): Promise<Glslang> {
  // This build carries its WebAssembly inside, so bundlers have no second file to lose.
  const { default: create } = await import('@webgpu/glslang/dist/web-devel-onefile/glslang.js');
  // It takes no options, but binds the console's methods once, during this call.
  const { log, warn } = console;
  Object.assign(console, { log: print, warn: print });
  try {
    return (create as unknown as () => Promise<Glslang>)();
  } finally {
    Object.assign(console, { log, warn });
  }
}
