// Writes small glTF files by hand, so that tests can make what no exporter would.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { encode } from 'fast-png';

export const UNLIT = { extensions: { KHR_materials_unlit: {} } };
export const flat = (...color) => ({ ...UNLIT, pbrMetallicRoughness: { baseColorFactor: [...color, 1].slice(0, 4) } });

const COMPONENT_TYPES = { Int8Array: 5120, Uint8Array: 5121, Int16Array: 5122, Uint16Array: 5123, Uint32Array: 5125 };
const TYPES = { 1: 'SCALAR', 2: 'VEC2', 3: 'VEC3', 4: 'VEC4', 16: 'MAT4' };
const SIZES = { POSITION: 3, NORMAL: 3, TANGENT: 4, TEXCOORD: 2, COLOR: 4, JOINTS: 4, WEIGHTS: 4 };

/** Top left, bottom left, bottom right, top right. */
export const CORNERS = [-1, 1, 0, -1, -1, 0, 1, -1, 0, 1, 1, 0];
export const UVS = [0, 0, 0, 1, 1, 1, 1, 0];
export const four = (...values) => [...values, ...values, ...values, ...values];

const pad = (bytes, filler = 0) => Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3, filler)]);
const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);

export class Gltf {
  json = { asset: { version: '2.0' } };
  binary = Buffer.alloc(0);

  add(list, entry) {
    this.json[list] ??= [];
    return this.json[list].push(entry) - 1;
  }

  view(array, more = {}) {
    const byteOffset = this.binary.length;
    this.binary = pad(Buffer.concat([this.binary, Buffer.from(array.buffer, array.byteOffset, array.byteLength)]));
    return this.add('bufferViews', { buffer: 0, byteOffset, byteLength: array.byteLength, ...more });
  }

  accessor(values, size, more = {}) {
    const array = Array.isArray(values) ? Float32Array.from(values) : values;
    const componentType = COMPONENT_TYPES[array.constructor.name] ?? 5126;
    const entry = { bufferView: this.view(array), componentType, type: TYPES[size], count: array.length / size };
    return this.add('accessors', { ...entry, ...more });
  }

  /** Values are arrays, or the indices of accessors. */
  attributes(byName) {
    const indexOf = (name, values) =>
      typeof values === 'number' ? values : this.accessor(values, SIZES[name.split('_')[0]]);
    return Object.fromEntries(Object.entries(byName).map(([name, values]) => [name, indexOf(name, values)]));
  }

  /** Gives a texture info. `image` is a file's bytes or a URI. By default texels are sharp. */
  texture(image, sampler = { magFilter: 9728, minFilter: 9728 }) {
    const source = this.add(
      'images',
      typeof image === 'string'
        ? { uri: image }
        : { bufferView: this.view(image), mimeType: image[0] === 255 ? 'image/jpeg' : 'image/png' },
    );
    return { index: this.add('textures', { source, sampler: this.add('samplers', sampler) }) };
  }

  node(node) {
    this.add('nodes', node);
    return node;
  }

  /** Gives the node of a mesh with one primitive. */
  mesh({ material, indices, mode, targets, node, ...attributes }) {
    const primitive = {
      attributes: this.attributes(attributes),
      indices: indices && this.accessor(Uint16Array.from(indices), 1),
      material: material && this.add('materials', material),
      targets: targets?.map((target) => this.attributes(target)),
      mode,
    };
    return this.node({ mesh: this.add('meshes', { primitives: [primitive] }), ...node });
  }

  /** A square from -1 to 1 that faces +Z. */
  quad(options = {}) {
    return this.mesh({ POSITION: CORNERS, TEXCOORD_0: UVS, indices: [0, 1, 2, 0, 2, 3], ...options });
  }

  light(light, node = {}) {
    this.json.extensions ??= { KHR_lights_punctual: { lights: [] } };
    const index = this.json.extensions.KHR_lights_punctual.lights.push(light) - 1;
    this.node({ ...node, extensions: { KHR_lights_punctual: { light: index } } });
  }

  animate(node, path, times, values, { interpolation, name } = {}) {
    const size = { rotation: 4, weights: 1 }[path] ?? 3;
    const samplers = [{ input: this.accessor(times, 1), output: this.accessor(values, size), interpolation }];
    this.add('animations', {
      name,
      samplers,
      channels: [{ sampler: 0, target: { node: this.json.nodes.indexOf(node), path } }],
    });
  }

  /** By default the buffer is embedded. */
  text(uri = `data:application/octet-stream;base64,${this.binary.toString('base64')}`) {
    const { nodes = [] } = this.json;
    const children = new Set(nodes.flatMap((node) => node?.children ?? []));
    const used = new Set(JSON.stringify(this.json).match(/(?<=")(KHR|EXT)_\w+(?=":)/g));
    return JSON.stringify(
      {
        extensionsUsed: used.size > 0 ? [...used] : undefined,
        scenes: [{ nodes: [...nodes.keys()].filter((index) => !children.has(index)) }],
        buffers: [{ uri: uri ?? undefined, byteLength: this.binary.length }],
        ...this.json,
      },
      null,
      1,
    );
  }

  glb() {
    const text = pad(Buffer.from(this.text(null)), 32);
    const chunks = [
      words(text.length),
      Buffer.from('JSON'),
      text,
      words(this.binary.length),
      Buffer.from('BIN\0'),
      this.binary,
    ];
    return Buffer.concat([Buffer.from('glTF'), words(2, 28 + text.length + this.binary.length), ...chunks]);
  }
}

const pixelsOf = (width, height, colorAt) =>
  Uint8Array.from(
    { length: 4 * width * height },
    (_, at) => colorAt((at >> 2) % width, Math.floor(at / 4 / width))[at & 3] ?? 255,
  );

/** A PNG of rows of colours. */
export const png = (...rows) =>
  encode({
    width: rows[0].length,
    height: rows.length,
    data: pixelsOf(rows[0].length, rows.length, (x, y) => rows[y][x]),
  });

export async function encodeWith(codec, width, height, colorAt, options = {}) {
  const { default: encodeImage, init } = await import(`@jsquash/${codec}/encode.js`);
  const wasm = { jpeg: 'mozjpeg_enc.wasm', webp: 'webp_enc_simd.wasm' }[codec];
  await init(
    new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve(`@jsquash/${codec}/codec/enc/${wasm}`))),
  );
  return new Uint8Array(
    await encodeImage({ width, height, data: pixelsOf(width, height, colorAt) }, { quality: 100, ...options }),
  );
}

/** Gives a .glb, compressed by the reference encoder. */
export async function compress(gltf, method) {
  const { NodeIO } = await import('@gltf-transform/core');
  const { ALL_EXTENSIONS, EXTMeshoptCompression, KHRDracoMeshCompression } = await import('@gltf-transform/extensions');
  const { MeshoptEncoder } = await import('meshoptimizer/encoder');
  await MeshoptEncoder.ready;
  const draco = method === 'draco' && (await (await import('draco3dgltf')).default.createEncoderModule());
  const io = new NodeIO().registerExtensions(ALL_EXTENSIONS);
  io.registerDependencies({ 'draco3d.encoder': draco, 'meshopt.encoder': MeshoptEncoder });
  const document = await io.readBinary(new Uint8Array(gltf.glb()));
  document.createExtension(draco ? KHRDracoMeshCompression : EXTMeshoptCompression).setRequired(true);
  return Buffer.from(await io.writeBinary(document));
}
