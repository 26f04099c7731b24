// The model for when none is given: a knot of 98,400 triangles in five materials, each with three textures.
import { Document, NodeIO } from '@gltf-transform/core';
import { encode } from 'fast-png';
import { vec3 } from 'gl-matrix';

const PARTS = 5;
const STEPS_PER_PART = 205;
const SIDES = 48;
const TEXTURE_SIDE = 512;
const TURN = 2 * Math.PI;

function knot(t: number): vec3 {
  const radius = 2 + Math.cos(3 * t);
  return [radius * Math.cos(2 * t), radius * Math.sin(2 * t), 1.4 * Math.sin(3 * t)];
}

function tube(part: number): Record<'POSITION' | 'NORMAL' | 'TEXCOORD_0' | 'indices', number[]> {
  const [POSITION, NORMAL, TEXCOORD_0, indices]: [number[], number[], number[], number[]] = [[], [], [], []];
  for (let step = 0; step <= STEPS_PER_PART; step++) {
    const t = (TURN * (part + step / STEPS_PER_PART)) / PARTS;
    const along = vec3.normalize([], vec3.subtract([], knot(t + 1e-4), knot(t)));
    const across = vec3.normalize([], vec3.cross([], along, [0, 0, 1]));
    const up = vec3.cross([], along, across);
    for (let side = 0; side <= SIDES; side++) {
      const angle = (TURN * side) / SIDES;
      const normal = vec3.scaleAndAdd([], vec3.scale([], across, Math.cos(angle)), up, Math.sin(angle));
      POSITION.push(...vec3.scaleAndAdd([], knot(t), normal, 0.4));
      NORMAL.push(...normal);
      TEXCOORD_0.push((2 * step) / STEPS_PER_PART, side / SIDES);
      const [here, next] = [step * (SIDES + 1) + side, (step + 1) * (SIDES + 1) + side];
      if (step < STEPS_PER_PART && side < SIDES) indices.push(here, here + 1, next, next, here + 1, next + 1);
    }
  }
  return { POSITION, NORMAL, TEXCOORD_0, indices };
}

/** Waves about `mean`, with a little noise so that the file is as hard to inflate as a painted one. */
function texture(mean: readonly number[]): Uint8Array {
  const data = new Uint8Array(3 * TEXTURE_SIDE ** 2).map((_, at) => {
    const [texel, channel] = [Math.floor(at / 3), at % 3];
    const wave = Math.sin((TURN * 12 * (channel === 1 ? texel / TEXTURE_SIDE : texel)) / TEXTURE_SIDE);
    return mean[channel]! + 24 * wave + (Math.imul(at * at, 0x9e3779b1) >>> 30);
  });
  return encode({ width: TEXTURE_SIDE, height: TEXTURE_SIDE, channels: 3, data });
}

export function generateModel(): Promise<Uint8Array> {
  const document = new Document();
  const buffer = document.createBuffer();
  const image = (...mean: number[]) => document.createTexture().setMimeType('image/png').setImage(texture(mean));
  const accessor = (type: 'SCALAR' | 'VEC2' | 'VEC3', array: Float32Array<ArrayBuffer> | Uint16Array<ArrayBuffer>) =>
    document.createAccessor('', buffer).setType(type).setArray(array);
  const mesh = document.createMesh();
  for (let part = 0; part < PARTS; part++) {
    const { indices, ...attributes } = tube(part);
    const material = document
      .createMaterial()
      .setBaseColorTexture(image(220 - 40 * part, 120, 50 + 40 * part))
      .setMetallicRoughnessTexture(image(220, 110, 30 + 48 * part))
      .setNormalTexture(image(126, 126, 226));
    const primitive = document.createPrimitive().setMaterial(material);
    for (const [name, values] of Object.entries(attributes)) {
      primitive.setAttribute(name, accessor(name === 'TEXCOORD_0' ? 'VEC2' : 'VEC3', Float32Array.from(values)));
    }
    mesh.addPrimitive(primitive.setIndices(accessor('SCALAR', Uint16Array.from(indices))));
  }
  document.getRoot().setDefaultScene(document.createScene().addChild(document.createNode().setMesh(mesh)));
  return new NodeIO().writeBinary(document);
}
