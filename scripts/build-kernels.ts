// Compiles wasm/ with AssemblyScript. Results are cached by content, because optimising takes most of a build.
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { fingerprint } from './fingerprint.ts';

const OUTPUT = 'build/kernels.wasm';
const CACHE = 'node_modules/.cache/lapilli';
const INPUTS = ['asconfig.json', 'scripts/inline-transform.mjs', 'node_modules/assemblyscript/package.json', 'wasm'];

function compile(target: string): void {
  console.error('Compiling the kernels...');
  // Binaryen runs once, so optimising its own WASM costs more than it saves.
  const flags = ['--wasm-tiering-budget=2000000000'];
  execFileSync(
    process.execPath,
    [
      ...flags,
      'node_modules/assemblyscript/bin/asc.js',
      '--target',
      target,
      '--transform',
      './scripts/inline-transform.mjs',
    ],
    {
      stdio: 'inherit',
    },
  );
  refuseStaticData();
}

/** Every thread instantiates the kernels on one memory, and static data would overwrite it each time. */
function refuseStaticData(): void {
  const memory = new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true });
  const table = new WebAssembly.Table({ initial: 1, element: 'anyfunc' });
  const module = new WebAssembly.Module(readFileSync(OUTPUT));
  const imports: Record<string, WebAssembly.ModuleImports> = { env: { memory, table } };
  for (const wanted of WebAssembly.Module.imports(module)) {
    if (wanted.kind === 'function') imports[wanted.module] = { ...imports[wanted.module], [wanted.name]: () => 0 };
  }
  new WebAssembly.Instance(module, imports);
  if (new Uint8Array(memory.buffer).some((byte) => byte !== 0)) {
    throw new Error('The kernels have static data. Use no strings, arrays, function values or table-driven Math.');
  }
}

/** `target` is one of asconfig.json's. Leaves the module in build/kernels.wasm. */
export function buildKernels(target: string): void {
  const cached = join(CACHE, `${fingerprint(target, INPUTS)}.wasm`);
  mkdirSync('build', { recursive: true });
  if (existsSync(cached)) {
    copyFileSync(cached, OUTPUT);
    return;
  }
  compile(target);
  mkdirSync(CACHE, { recursive: true });
  copyFileSync(OUTPUT, `${cached}.${process.pid}`);
  renameSync(`${cached}.${process.pid}`, cached);
}
