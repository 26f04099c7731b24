// What importing `lapilli` costs.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { expect, test } from 'vitest';

/** Bundles a built entry point again, which finds all that it imports, on demand or not. */
const trace = (entry, platform) =>
  build({
    entryPoints: [entry],
    bundle: true,
    format: 'esm',
    platform,
    packages: 'external',
    metafile: true,
    write: false,
  });
const packagesOf = ({ metafile }) =>
  Object.values(metafile.outputs)
    .flatMap(({ imports }) => imports.map(({ path }) => path))
    .filter((path) => !path.startsWith('node:'));

test('the browser core, with its kernels and its worker, is under 250 KB gzipped and needs no package', async () => {
  const traced = await trace('dist/browser/index.js', 'browser');
  const files = Object.keys(traced.metafile.inputs).map((file) => readFileSync(file, 'utf8'));
  expect(files.join('')).toContain(readFileSync('dist/node/kernels.wasm', 'base64'));
  expect(files.reduce((bytes, file) => bytes + gzipSync(file).length, 0)).toBeLessThan(250_000);
  expect(packagesOf(traced)).toEqual([]);
});

test('in Node, the core reaches no glTF, GLSL, image, chart or command-line code', async () => {
  const traced = await trace('dist/node/index.js', 'node');
  expect(packagesOf(traced).filter((name) => !name.startsWith('comlink'))).toEqual([]);
  // The unminified bundle marks each part with its source file.
  const text = Object.keys(traced.metafile.inputs).map((file) => readFileSync(file, 'utf8'));
  const sources = text.join('').match(/(?<=^\/\/ )\S+\.ts$/gm);
  expect(sources).toContain('engine/device/errors.ts');
  expect(
    sources.filter((source) => /^(gltf|cli|bench|examples|workers\/recorders)\/|glsl(ang)?[/.]/.test(source)),
  ).toEqual([]);
});
