// The names of the pictures that `lapilli render` writes.
import { statSync } from 'node:fs';
import { basename, extname, join, resolve } from 'node:path';

const isFolder = (path: string) => /[/\\]$/.test(path) || !!statSync(path, { throwIfNoEntry: false })?.isDirectory();

function patternFor(output: string | undefined, inputCount: number, numbered: boolean): string {
  let pattern = output ?? '{name}.png';
  const named = pattern.includes('{name}');
  if (!named && pattern !== '' && (isFolder(pattern) || (inputCount > 1 && !/\.png$/i.test(pattern)))) {
    pattern = join(pattern, '{name}.png');
  } else if (!named && inputCount > 1) {
    throw new Error(`${inputCount} models cannot all go to ${pattern}. Give -o a folder, or a pattern with {name}.`);
  }
  if (/\.(jpe?g|webp|gif|bmp|tiff?|avif|glb|gltf|bin)$/i.test(pattern)) {
    throw new Error(`Cannot write ${pattern}: the pictures are PNG files.`);
  }
  return numbered && !pattern.includes('{frame}')
    ? pattern.replace(/(\.png)?$/i, (suffix) => `-{frame}${suffix || '.png'}`)
    : pattern;
}

/** For each input, the path of each frame. Models of one name, from different folders, get -2, -3 and so on. */
export function planOutputs(
  inputs: readonly string[],
  output: string | undefined,
  frames: number | undefined,
): string[][] {
  const pattern = patternFor(output, inputs.length, frames !== undefined);
  const digits = Math.max(3, String((frames ?? 1) - 1).length);
  const pathOf = (name: string, frame: number) =>
    pattern.replace(/\{(name|frame)\}/g, (_, field) => (field === 'name' ? name : String(frame).padStart(digits, '0')));
  // Some file systems tell no case apart.
  const keyOf = (name: string) => resolve(pathOf(name, 0)).normalize('NFC').toLowerCase();
  const taken = new Set<string>();
  return inputs.map((input) => {
    const stem = basename(input, extname(input));
    let name = stem;
    for (let copy = 2; taken.has(keyOf(name)); copy++) {
      if (keyOf(`${stem}-${copy}`) === keyOf(stem)) throw new Error(`In ${pattern}, {name} makes no difference.`);
      name = `${stem}-${copy}`;
    }
    taken.add(keyOf(name));
    return Array.from({ length: frames ?? 1 }, (_, frame) => pathOf(name, frame));
  });
}
