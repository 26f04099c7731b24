// Replaces offsets and constants from engine/layout/ by their numbers. A bundle's top-level constants become `var`s,
// which V8 never folds: each `Fence.state` would be a few dependent loads, on paths that have few others.
import { readFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Plugin, transform } from 'esbuild';

const LAYOUT_IMPORT = /^import \{([^}]*)\} from '([./]*\/layout\/[\w-]+\.ts)';$/gm;

/** The numbers that can be read from `value` under the name `local`, by the expressions that read them. */
function numbersIn(local: string, value: unknown): [expression: string, number: string][] {
  if (typeof value === 'number') return [[local, String(value)]];
  if (typeof value !== 'object' || value === null || !Object.isFrozen(value)) return [];
  return Object.entries(value).flatMap(([key, field]) =>
    typeof field === 'number' ? numbersIn(`${local}[${JSON.stringify(key)}]`, field) : [],
  );
}

export const inlineLayouts: Plugin = {
  name: 'inline-layouts',
  setup(bundler) {
    bundler.onLoad({ filter: /[\\/]engine[\\/].*\.ts$/ }, async ({ path, suffix }) => {
      const source = await readFile(path, 'utf8');
      const imports = [...source.matchAll(LAYOUT_IMPORT)];
      if (suffix !== '' || imports.length === 0) return undefined;
      const define: Record<string, string> = {};
      let restored = '';
      for (const [, list, specifier] of imports) {
        const layout = await import(pathToFileURL(resolve(dirname(path), specifier!)).href);
        const names = list!.split(',').map((name) => name.trim());
        const values = names.filter((name) => name !== '' && !name.startsWith('type '));
        for (const [exported, local = exported] of values.map((name) => name.split(' as '))) {
          Object.assign(define, Object.fromEntries(numbersIn(local!, layout[exported!])));
        }
        restored += `import { ${values.join(', ')} } from '${specifier}';\n`;
      }
      // esbuild substitutes only names that are not bound, so the imports are taken out meanwhile.
      const { target, tsconfigRaw } = bundler.initialOptions;
      const options = { loader: 'ts', sourcefile: path, define, target, tsconfigRaw } as const;
      const { code } = await transform(source.replace(LAYOUT_IMPORT, ''), options);
      return { contents: restored + code, loader: 'js' };
    });
  },
};
