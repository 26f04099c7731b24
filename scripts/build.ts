// Usage: build.ts [--kernels release|profile|debug] [--no-types [--browser]]
// --no-types is the quick build: it makes the Node bundle alone, or with --browser both bundles.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { buildKernels } from './build-kernels.ts';
import { bundleForBrowsers, bundleForNode } from './bundle.ts';
import { fingerprint } from './fingerprint.ts';
import { generateLayouts } from './generate-layouts.ts';

const SOURCES = [
  'engine',
  'workers',
  'gltf',
  'cli',
  'bench',
  'examples',
  'scripts',
  'package.json',
  'package-lock.json',
];

const { values } = parseArgs({
  options: {
    kernels: { type: 'string', default: 'release' },
    'no-types': { type: 'boolean' },
    browser: { type: 'boolean' },
  },
});
const quick = values['no-types'];

await generateLayouts();
buildKernels(values.kernels);
const inputs = fingerprint('', [...SOURCES, 'build/kernels.wasm']);

/** Makes dist/`folder`, unless it was last made from these very inputs. */
async function make(folder: string, action: () => Promise<void>): Promise<void> {
  const stamp = `build/${folder}.stamp`;
  if (existsSync(`dist/${folder}`) && existsSync(stamp) && readFileSync(stamp, 'utf8') === inputs) return;
  for (const stale of [stamp, `dist/${folder}`]) rmSync(stale, { recursive: true, force: true });
  await action();
  writeFileSync(stamp, inputs);
}

await make('node', bundleForNode);
if (!quick || values.browser) await make('browser', bundleForBrowsers);
if (!quick) await make('types', async () => (await import('./build-types.ts')).buildTypes());
