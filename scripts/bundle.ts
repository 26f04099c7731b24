// Bundles each entry point for Node and for browsers. Few files keep start-up short.
import { copyFileSync, existsSync, rmSync } from 'node:fs';
import { type BuildOptions, build } from 'esbuild';

const LIBRARIES = {
  index: 'engine/index.ts',
  recorders: 'workers/recorders/index.ts',
  glsl: 'engine/glsl/index.ts',
  gltf: 'gltf/index.ts',
  strategies: 'engine/memory/strategies.ts',
};

const present = (entries: Record<string, string>) =>
  Object.fromEntries(Object.entries(entries).filter(([, file]) => existsSync(file)));

/** A worker script is any `*.worker.ts`; it lands beside the libraries as `*.worker.js`. */
const WORKERS = ['workers', 'gltf', 'cli'].filter(existsSync).map((folder) => `${folder}/**/*.worker.ts`);

const COMMON: BuildOptions = {
  bundle: true,
  format: 'esm',
  target: 'es2022',
  packages: 'external',
  tsconfigRaw: { compilerOptions: { useDefineForClassFields: true } },
  chunkNames: 'chunk-[hash]',
  entryNames: '[name]',
  logLevel: 'error',
};

export async function bundle(): Promise<void> {
  rmSync('dist/node', { recursive: true, force: true });
  const node: BuildOptions = { ...COMMON, platform: 'node', outdir: 'dist/node' };
  await Promise.all([
    build({ ...node, splitting: true, entryPoints: present({ ...LIBRARIES, cli: 'cli/main.ts' }) }),
    build({ ...node, entryPoints: WORKERS }),
  ]);
  copyFileSync('build/kernels.wasm', 'dist/node/kernels.wasm');
}
