// Usage: build.ts [--kernels release|profile|debug] [--no-types [--browser]]
// --no-types is the quick build: it makes the Node bundle alone, or with --browser both bundles.
import { execFileSync } from 'node:child_process';
import { parseArgs } from 'node:util';
import { buildKernels } from './build-kernels.ts';
import { bundleForBrowsers, bundleForNode } from './bundle.ts';
import { generateLayouts } from './generate-layouts.ts';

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
await bundleForNode();
if (!quick || values.browser) await bundleForBrowsers();
if (!quick) execFileSync(process.execPath, ['node_modules/typescript/bin/tsc'], { stdio: 'inherit' });
