import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

const OUTPUT = new URL('../out/bench/', import.meta.url);

/**
 * Turns a file of scripts/ into plain JavaScript that imports the built package, and gives its path. A process or
 * thread that is measured must not carry a TypeScript loader.
 */
export function bundleScript(name: string): string {
  const outfile = fileURLToPath(new URL(`${name}.mjs`, OUTPUT));
  const entryPoints = [fileURLToPath(new URL(`scripts/${name}.ts`, import.meta.url))];
  buildSync({
    entryPoints,
    outfile,
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    tsconfigRaw: {},
  });
  return outfile;
}
