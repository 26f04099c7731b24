// A model on disk. It reads regular files, and only inside its own folder and those that the user allows.
// The calls are synchronous: a trip to libuv's threads for each would take longer than the reads do.
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { getSystemErrorMap } from 'node:util';
import { fail, GltfError, quote, reasonOf } from '../errors.ts';
import { budget } from '../limits.ts';
import { matchName, type OpenedModel } from '../read/uris.ts';
import type { GltfLoadOptions } from '../types.ts';

function explained<T>(subject: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    if (cause instanceof GltfError) throw cause;
    const reason = getSystemErrorMap().get((cause as NodeJS.ErrnoException).errno ?? 0)?.[1] ?? reasonOf(cause);
    return fail(`${subject} cannot be read: ${reason}.`, cause);
  }
}

function holds(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

export function openPath(name: string, { allowRead = [] }: GltfLoadOptions): OpenedModel {
  if (/^https?:\/\//i.test(name)) fail('Models are not fetched from a network. Download the file first.');
  const paths: string[] = [];
  const add = budget('bytes of files');
  function readRegular(realPath: string, subject: string): Uint8Array {
    const stats = statSync(realPath);
    if (!stats.isFile()) fail(`${subject} is ${stats.isDirectory() ? 'a folder' : 'not a regular file'}.`);
    add(stats.size);
    paths.push(realPath);
    return readFileSync(realPath);
  }

  const path = explained('The file', () => (/^file:/i.test(name) ? fileURLToPath(name) : name));
  const bytes = explained('The file', () => readRegular(realpathSync(path), 'The file'));
  const home = realpathSync(dirname(path));
  const realRoots = [
    home,
    ...allowRead.map((folder) => explained(`The folder ${quote(folder)}`, () => realpathSync(folder))),
  ];
  const roots = [...realRoots, ...[dirname(path), ...allowRead].map((folder) => resolve(folder))];

  /** Looks at nothing outside the roots, not even to see whether it exists. A link may lead only into a root. */
  function locate(spelling: string, subject: string): string | undefined {
    const outside = () =>
      fail(`${subject} is outside the model's folder. Allow its folder with --allow-read, or the allowRead option.`);
    const wanted = resolve(home, spelling);
    const root = roots.find((folder) => holds(folder, wanted));
    if (root === undefined || (sep === '/' && /^[a-z]:\//i.test(spelling))) return outside();
    let found = realpathSync(root);
    for (const part of relative(root, wanted).split(sep).filter(Boolean)) {
      if (!statSync(found).isDirectory()) return undefined;
      const entry = existsSync(join(found, part)) ? part : matchName(part, readdirSync(found));
      if (entry === undefined) return undefined;
      found = realpathSync(join(found, entry));
      if (!realRoots.some((folder) => holds(folder, found))) return outside();
    }
    return found;
  }

  return {
    bytes,
    paths,
    read: async (spellings, subject) =>
      explained(subject, () => {
        for (const spelling of spellings) {
          const found = locate(spelling, subject);
          if (found !== undefined) return readRegular(found, subject);
        }
        return undefined;
      }),
  };
}
