// `lapilli/gltf`: pictures of glTF 2.0 models, made through the public API alone.
import type { Device } from 'lapilli';
import { Renderer } from './renderer.ts';
import type { GltfRenderer, GltfRendererOptions } from './types.ts';

export { GltfError } from './errors.ts';
export { encodePng } from './images/png.ts';
export type * from './types.ts';

/** Given the promise of `createDevice`, it reads and decodes a first model while the device starts. */
export function createGltfRenderer(device: Device | Promise<Device>, options: GltfRendererOptions = {}): GltfRenderer {
  return new Renderer(device, options);
}
