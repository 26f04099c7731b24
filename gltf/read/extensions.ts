import { fail, quote } from '../errors.ts';
import type { Json } from './container.ts';

export const DRACO = 'KHR_draco_mesh_compression';
export const MESHOPT = 'EXT_meshopt_compression';
/** Later than `MESHOPT`, with the same JSON and a stream that the same decoder reads. */
const RATIFIED_MESHOPT = 'KHR_meshopt_compression';

const SUPPORTED = new Set([
  DRACO,
  MESHOPT,
  RATIFIED_MESHOPT,
  'KHR_lights_punctual',
  'KHR_materials_emissive_strength',
  'KHR_materials_unlit',
  'KHR_mesh_quantization',
  'KHR_texture_transform',
  'EXT_mesh_gpu_instancing',
  'EXT_texture_webp',
]);

/** Leaves only supported extensions declared, and gives a warning for each of the others. */
export function selectExtensions(json: Json): string[] {
  const { extensionsUsed = [], extensionsRequired = [] } = json;
  const lacking = extensionsRequired.filter((name) => !SUPPORTED.has(name));
  if (lacking.length > 0)
    fail(`The model requires an extension that is not supported: ${lacking.map(quote).join(', ')}.`);

  const declared = new Set([...extensionsUsed, ...extensionsRequired]);
  // Compressed data would pass for zeros if its extension were left undeclared.
  for (const { extensions } of json.bufferViews ?? []) {
    if (extensions?.[RATIFIED_MESHOPT]) extensions[MESHOPT] = extensions[RATIFIED_MESHOPT];
    if (extensions?.[MESHOPT]) declared.add(MESHOPT);
  }
  if (json.meshes?.some(({ primitives }) => primitives.some(({ extensions }) => extensions?.[DRACO])))
    declared.add(DRACO);
  declared.delete(RATIFIED_MESHOPT);

  json.extensionsRequired = [];
  json.extensionsUsed = [...declared].filter((name) => SUPPORTED.has(name));
  return [...declared]
    .filter((name) => !SUPPORTED.has(name))
    .map((name) => `The optional extension ${quote(name)} is not supported, and is ignored.`);
}
