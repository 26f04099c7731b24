import type { Document, Primitive } from '@gltf-transform/core';
import type { Asset } from '../read/asset.ts';
import { type Indices, readIndices } from './indices.ts';
import { type Material, readMaterial } from './materials.ts';
import { memoize } from './memoize.ts';
import { readVertices, type Vertices } from './vertices.ts';

/** A primitive that has something to draw. */
export interface Surface {
  readonly vertices: Vertices;
  readonly indices: Indices;
  readonly material: Material;
}

/** Gives a function from a mesh's index to its surfaces, which reads each mesh once. */
export function surfaceReader({ json, warnings }: Asset, document: Document): (mesh: number) => Surface[] {
  const root = document.getRoot();
  const meshes = root.listMeshes();
  const images = new Map(root.listTextures().map((texture, index) => [texture, index]));
  const defaultMaterial = document.createMaterial();
  const materialOf = memoize((source: typeof defaultMaterial) =>
    readMaterial(source, (texture) => images.get(texture)!),
  );
  // Primitives often differ only in their indices, and then share their vertices.
  const sharedVertices = new Map<string, Vertices>();

  function readSurface(primitive: Primitive, mesh: number, index: number): Surface[] {
    const subject = `meshes[${mesh}].primitives[${index}]`;
    if (!primitive.getAttribute('POSITION')) {
      warnings.push(`${subject} has no positions, and is left out.`);
      return [];
    }
    const material = materialOf(primitive.getMaterial() ?? defaultMaterial);
    const { attributes, targets } = json.meshes![mesh]!.primitives[index]!;
    const key = JSON.stringify([attributes, targets, material.coordinates, material.unlit, !material.textures.NORMAL]);
    const vertices = sharedVertices.get(key) ?? readVertices(primitive, material, subject, warnings);
    sharedVertices.set(key, vertices);
    const indices = readIndices(primitive, vertices.count, subject);
    return indices.length > 0 ? [{ vertices, indices, material }] : [];
  }
  return memoize((mesh: number) =>
    meshes[mesh]!.listPrimitives().flatMap((primitive, at) => readSurface(primitive, mesh, at)),
  );
}
