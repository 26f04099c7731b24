// `import spirv from './name.frag'` gives the compiled shader, so that the package's own shaders need no glslang.
import { readFileSync } from 'node:fs';
import type { Plugin } from 'esbuild';
import { compileGlsl } from '../engine/glsl/index.ts';

export const precompiledShaders: Plugin = {
  name: 'precompiled-shaders',
  setup(bundler) {
    bundler.onLoad({ filter: /\.(vert|frag)$/ }, async ({ path }) => {
      const stage = path.endsWith('.vert') ? 'vertex' : 'fragment';
      const words = await compileGlsl(readFileSync(path, 'utf8'), stage, { label: path });
      return { contents: new Uint8Array(words.buffer, words.byteOffset, words.byteLength), loader: 'binary' };
    });
  },
};
