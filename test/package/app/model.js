import { createGltfRenderer } from 'lapilli/gltf';

const TRIANGLE = {
  asset: { version: '2.0' },
  extensionsUsed: ['KHR_materials_unlit'],
  scenes: [{ nodes: [0] }],
  nodes: [{ mesh: 0 }],
  meshes: [{ primitives: [{ attributes: { POSITION: 0 }, material: 0 }] }],
  materials: [{ pbrMetallicRoughness: { baseColorFactor: [0, 1, 0, 1] }, extensions: { KHR_materials_unlit: {} } }],
  accessors: [{ bufferView: 0, componentType: 5126, count: 3, type: 'VEC3', min: [-1, -1, 0], max: [1, 1, 0] }],
  bufferViews: [{ buffer: 0, byteLength: 36 }],
  buffers: [{ uri: 'corners.bin', byteLength: 36 }],
};

/** The middle pixel of a picture of a green triangle. */
export async function renderModel(device) {
  const files = { 'corners.bin': new Uint8Array(Float32Array.of(-1, -1, 0, 1, -1, 0, 0, 1, 0).buffer) };
  const model = await createGltfRenderer(device).load(new TextEncoder().encode(JSON.stringify(TRIANGLE)), { files });
  const { data } = await model.render({ width: 17, height: 17 });
  const middle = (8 * 17 + 8) * 4;
  return data.subarray(middle, middle + 4).join(' ');
}
