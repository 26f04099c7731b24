// Loaded only for a model that uses extensions, and each decoder only for a model that needs it.
import type { PlatformIO } from '@gltf-transform/core';
import {
  EXTMeshoptCompression,
  KHRDracoMeshCompression,
  KHRMaterialsEmissiveStrength,
  KHRMaterialsUnlit,
  KHRTextureTransform,
} from '@gltf-transform/extensions';
import { DRACO, MESHOPT } from './extensions.ts';

export async function registerExtensions(io: PlatformIO, used: readonly string[]): Promise<void> {
  io.registerExtensions([
    EXTMeshoptCompression,
    KHRDracoMeshCompression,
    KHRMaterialsEmissiveStrength,
    KHRMaterialsUnlit,
    KHRTextureTransform,
  ]);
  if (used.includes(DRACO)) {
    // An instance for each model: its memory never shrinks, and a damaged stream may leave it unusable.
    const { createDracoDecoder } = await import('#gltf/draco');
    io.registerDependencies({ 'draco3d.decoder': await createDracoDecoder() });
  }
  if (used.includes(MESHOPT)) {
    const { MeshoptDecoder } = await import('meshoptimizer/decoder');
    await MeshoptDecoder.ready;
    io.registerDependencies({ 'meshopt.decoder': MeshoptDecoder });
  }
}
