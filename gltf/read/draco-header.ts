// A Draco stream declares its own sizes, and the decoder allocates by them, whatever the accessors say.
import { Accessor } from '@gltf-transform/core';
import { fail } from '../errors.ts';
import { budget } from '../limits.ts';
import { hasText, type Json } from './container.ts';

const HEADER_BYTES = 11;
const HAS_METADATA = 0x80;
const SEQUENTIAL = 0;

function declaredSizes(bytes: Uint8Array, subject: string): { faces: number; vertices: number } {
  if (!hasText(bytes, 0, 'DRACO\x02\x02\x01')) fail(`${subject} is not a mesh in version 2.2 of the Draco format.`);
  let at = HEADER_BYTES;
  const byte = () => bytes[at++] ?? fail(`${subject} is truncated.`);
  function varint(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const next = byte();
      value += (next & 127) * scale;
      if (next < 128) return value;
    }
  }
  function skip(count: number): void {
    at += count;
  }
  function skipMetadata(): void {
    for (let nested = 0; ; nested--) {
      for (let entries = varint(); entries > 0; entries--) {
        skip(byte());
        skip(varint());
      }
      nested += varint();
      if (nested === 0) return;
      skip(byte());
    }
  }

  if (bytes[HEADER_BYTES - 1]! & HAS_METADATA) {
    for (let attributes = varint(); attributes > 0; attributes--) {
      varint();
      skipMetadata();
    }
    skipMetadata();
  }
  if (bytes[8] === SEQUENTIAL) return { faces: varint(), vertices: varint() };
  skip(1);
  return { vertices: varint(), faces: varint() };
}

export function checkDracoSizes({ meshes = [], accessors = [] }: Json, viewBytes: (index: number) => Uint8Array): void {
  const add = budget('bytes of decompressed data');
  for (const { extensions, attributes } of meshes.flatMap((mesh) => mesh.primitives)) {
    const draco = extensions?.KHR_draco_mesh_compression as { bufferView: number } | undefined;
    if (!draco) continue;
    const { faces, vertices } = declaredSizes(
      viewBytes(draco.bufferView),
      `The Draco data in bufferViews[${draco.bufferView}]`,
    );
    const components = Object.values(attributes).reduce(
      (sum, index) => sum + Accessor.getElementSize(accessors[index]!.type),
      0,
    );
    add(4 * (3 * faces + components * vertices));
  }
}
