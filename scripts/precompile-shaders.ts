// `import spirv from './name.frag'` gives the compiled shader, so that the package's own shaders need no glslang.
import { readFileSync } from 'node:fs';
import type { Plugin } from 'esbuild';
import { compileGlsl } from '../engine/glsl/index.ts';

const STAGES = { vert: 'vertex', frag: 'fragment', comp: 'compute' } as const;

export const precompiledShaders: Plugin = {
  name: 'precompiled-shaders',
  setup(bundler) {
    bundler.onLoad({ filter: /\.(vert|frag|comp)$/ }, async ({ path }) => {
      const stage = STAGES[path.slice(-4) as keyof typeof STAGES];
      const words = await compileGlsl(readFileSync(path, 'utf8'), stage, { label: path });
      return { contents: new Uint8Array(words.buffer, words.byteOffset, words.byteLength), loader: 'binary' };
    });
  },
};
