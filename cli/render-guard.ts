// Keeps pictures from replacing the files of models: a texture often has a model's name.
import { realpath } from 'node:fs/promises';
import { dirname, sep } from 'node:path';
import type { GltfLoadOptions, GltfRenderer } from 'lapilli/gltf';

async function existing(paths: readonly string[]): Promise<string[]> {
  const found = await Promise.all(paths.map((path) => realpath(path).catch(() => undefined)));
  return found.filter((path) => path !== undefined);
}

/** The files of a batch's models. It loads only those that could read a file that the batch would replace. */
export async function filesAtRisk(
  renderer: GltfRenderer,
  inputs: readonly string[],
  outputs: readonly string[],
  options: GltfLoadOptions,
): Promise<string[]> {
  const replaced = inputs.length > 1 ? await existing(outputs) : [];
  const files: string[] = [];
  for (const input of replaced.length > 0 ? inputs : []) {
    const folders = await existing([dirname(input), ...(options.allowRead ?? [])]);
    if (!replaced.some((path) => folders.some((folder) => path.startsWith(folder + sep)))) continue;
    // A model that cannot be loaded is reported when its turn comes.
    await using model = await renderer.load(input, options).catch(() => undefined);
    files.push(...(model?.paths ?? []));
  }
  return files;
}

export async function refuseToReplace(modelFiles: readonly string[], outputs: readonly string[]): Promise<void> {
  for (const output of outputs) {
    const [path] = await existing([output]);
    if (path !== undefined && modelFiles.includes(path)) {
      throw new Error(`Cannot write ${output}: it is one of a model's own files. Choose another name with -o.`);
    }
  }
}
