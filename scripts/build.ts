// Usage: build.ts [--kernels release|profile|debug] [--no-types]
import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { buildKernels } from './build-kernels.ts';
import { bundle } from './bundle.ts';
import { generateLayouts } from './generate-layouts.ts';

const { values } = parseArgs({
  options: { kernels: { type: 'string', default: 'release' }, 'no-types': { type: 'boolean' } },
});

await generateLayouts();
buildKernels(values.kernels);
mkdirSync('dist', { recursive: true });
await bundle();
if (!values['no-types']) execFileSync(process.execPath, ['node_modules/typescript/bin/tsc'], { stdio: 'inherit' });
