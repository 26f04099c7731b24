// Bundles each entry point for Node and for browsers. Few files keep start-up short.
import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { type BuildOptions, build, type Plugin } from 'esbuild';
import { LIBRARIES } from './entry-points.ts';
import { inlineLayouts } from './inline-layouts.ts';
import { precompiledShaders } from './precompile-shaders.ts';

/** A Node worker script is any `*.worker.ts` in these folders; it lands beside the libraries as `*.worker.js`. */
const WORKERS = ['workers/recorders', 'gltf', 'cli'].filter(existsSync).map((folder) => `${folder}/**/*.worker.ts`);
const QUEUE_WORKER = 'workers/queue.worker.ts';

/** Every bundle that holds any of the engine needs these. */
const SOURCE_PLUGINS = [inlineLayouts, precompiledShaders];

const COMMON: BuildOptions = {
  bundle: true,
  format: 'esm',
  target: 'es2022',
  tsconfigRaw: { compilerOptions: { useDefineForClassFields: true } },
  chunkNames: 'chunk-[hash]',
  entryNames: '[name]',
  logLevel: 'error',
};
const BROWSER: BuildOptions = { ...COMMON, platform: 'browser', minify: true, loader: { '.wasm': 'base64' } };

const libraryName = (specifier: string) => specifier.split('/')[1] ?? 'index';

/** The package's own name becomes a sibling file, so a page needs no import map and there is one engine. */
const siblingLibraries: Plugin = {
  name: 'sibling-libraries',
  setup(bundler) {
    bundler.onResolve({ filter: /^lapilli(\/\w+)?$/ }, ({ path }) => ({
      path: `./${libraryName(path)}.js`,
      external: true,
    }));
  },
};

/** Packages that stay imports in the browser bundle: large, and loaded on demand by the user's bundler. */
const onDemandPackages: Plugin = {
  name: 'on-demand-packages',
  setup(bundler) {
    bundler.onResolve({ filter: /^[@\w]/ }, ({ path, kind }) =>
      kind === 'dynamic-import' ? { path, external: true } : undefined,
    );
  },
};

/** `import source from './x.ts?source'` gives that script, bundled whole, as a string. No bundler can lose it. */
const embeddedScripts: Plugin = {
  name: 'embedded-scripts',
  setup(bundler) {
    bundler.onResolve({ filter: /\?source$/ }, ({ path, resolveDir }) => ({
      path: resolve(resolveDir, path.replace('?source', '')),
      suffix: '?source',
    }));
    bundler.onLoad({ filter: /\.ts$/ }, async ({ path, suffix }) => {
      if (suffix !== '?source') return undefined;
      const alias = { lapilli: `./${LIBRARIES.index}` };
      const plugins = [embeddedScripts, ...SOURCE_PLUGINS];
      const script = await build({ ...BROWSER, entryPoints: [path], alias, plugins, write: false });
      return { contents: script.outputFiles[0]!.text, loader: 'text' };
    });
  },
};

export async function bundleForNode(): Promise<void> {
  const node: BuildOptions = {
    ...COMMON,
    platform: 'node',
    packages: 'external',
    // Resolving and loading a package would be a noticeable share of each thread's start-up.
    alias: {
      comlink: './node_modules/comlink/dist/esm/comlink.mjs',
      'gl-matrix': './node_modules/gl-matrix/esm/index.js',
    },
    outdir: 'dist/node',
    plugins: [siblingLibraries, ...SOURCE_PLUGINS],
  };
  await Promise.all([
    build({ ...node, splitting: true, entryPoints: { ...LIBRARIES, cli: 'cli/main.ts' } }),
    build({ ...node, entryPoints: WORKERS }),
    // As CommonJS, an executor starts without Node's module loader, which would take it about 10 ms.
    build({ ...node, entryPoints: [QUEUE_WORKER], format: 'cjs', outExtension: { '.js': '.cjs' } }),
  ]);
  copyFileSync('build/kernels.wasm', 'dist/node/kernels.wasm');
}

/** Minifying drops the comments that tell users' bundlers to leave the import of a record module alone. */
function restoreImportHints(file: string): void {
  const hinted = 'import(/* @vite-ignore */ /* webpackIgnore: true */ $1)';
  writeFileSync(file, readFileSync(file, 'utf8').replace(/\bimport\(([\w$]+)\)/g, hinted));
}

export async function bundleForBrowsers(): Promise<void> {
  const plugins = [siblingLibraries, onDemandPackages, embeddedScripts, ...SOURCE_PLUGINS];
  // The Draco decoder requires this module, but only once it has found itself in Node.
  const alias = { 'node:fs': './gltf/browser/no-files.ts' };
  const browser: BuildOptions = { ...BROWSER, outdir: 'dist/browser', plugins, alias };
  await Promise.all([
    build({ ...browser, splitting: true, entryPoints: LIBRARIES }),
    build({ ...browser, entryPoints: [QUEUE_WORKER] }),
  ]);
  restoreImportHints('dist/browser/recorders.js');
}
