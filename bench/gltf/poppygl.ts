import { readFile } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import { createSceneFromGLTF, loadGLTFWithResourcesFromURL } from 'poppygl';

/** poppygl loads by `fetch`, which reads no files. */
export async function loadWithPoppygl(path: string): Promise<ReturnType<typeof createSceneFromGLTF>> {
  const { gltf, resources } = await loadGLTFWithResourcesFromURL(pathToFileURL(path).href, {
    fetchImpl: async (url) => {
      const bytes = await readFile(new URL(url));
      const arrayBuffer = async () => bytes.buffer.slice(bytes.byteOffset, bytes.byteOffset + bytes.length);
      return { ok: true, status: 200, statusText: 'OK', arrayBuffer };
    },
  });
  return createSceneFromGLTF(gltf, resources);
}
