// The shape of all the JSON that the renderer relies on. glTF-Transform trusts its input, so this comes first.
import { fail, quote } from '../errors.ts';
import { checkLimit } from '../limits.ts';
import type { Json } from './container.ts';

/** Throws if `value`, found at `path`, is wrong. */
type Rule = (value: unknown, path: string, json: Json) => void;

const refuse = (path: string, value: unknown, wanted: string): never =>
  fail(`The model is invalid: ${path} is ${quote(value)}, but must be ${wanted}.`);

const satisfying =
  (wanted: string, test: (value: unknown) => boolean): Rule =>
  (value, path) =>
    void (test(value) || refuse(path, value, wanted));

const whole = (least: number, most = Number.MAX_SAFE_INTEGER) =>
  satisfying(
    `a whole number from ${least}${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : ' up'}`,
    (value) => Number.isInteger(value) && (value as number) >= least && (value as number) <= most,
  );
const oneOf = (...choices: unknown[]) => satisfying(`one of ${choices.join(', ')}`, (value) => choices.includes(value));
const number = satisfying('a number', Number.isFinite);
const text = satisfying('a string', (value) => typeof value === 'string');
const flag = oneOf(true, false);
const numbers = (length?: number) =>
  satisfying(
    `${length ?? 'a list of'} numbers`,
    (value) => Array.isArray(value) && value.length === (length ?? value.length) && value.every(Number.isFinite),
  );

const indexIn =
  (name: string, listOf = (json: Json): unknown => json[name as keyof Json]): Rule =>
  (value, path, json) => {
    const entries = listOf(json);
    const count = Array.isArray(entries) ? entries.length : 0;
    if (Number.isInteger(value) && (value as number) >= 0 && (value as number) < count) return;
    refuse(path, value, `the index of one of the ${count} ${name}`);
  };

const list =
  (rule: Rule): Rule =>
  (value, path, json) => {
    const entries: unknown[] = Array.isArray(value) ? value : refuse(path, value, 'a list');
    checkLimit(`The list ${path}`, entries.length, 'entries in one list');
    for (const [index, entry] of entries.entries()) rule(entry, `${path}[${index}]`, json);
  };

const membersOf = (value: unknown, path: string) =>
  (typeof value === 'object' && value !== null && !Array.isArray(value)
    ? value
    : refuse(path, value, 'an object')) as Record<string, unknown>;

const each =
  (rule: Rule): Rule =>
  (value, path, json) => {
    for (const [key, member] of Object.entries(membersOf(value, path))) rule(member, `${path}[${quote(key)}]`, json);
  };

/** Some exporters write null for what they leave out; such members are removed. */
function object(optional: Record<string, Rule>, required: Record<string, Rule> = {}): Rule {
  const rules = Object.entries({ name: text, ...optional, ...required });
  return (value, path, json) => {
    const members = membersOf(value, path);
    for (const [key, rule] of rules) {
      if (members[key] === null) delete members[key];
      if (members[key] !== undefined || key in required) rule(members[key], path ? `${path}.${key}` : key, json);
    }
  };
}

const accessor = indexIn('accessors');
const bufferView = indexIn('bufferViews');
const node = indexIn('nodes');
const size = whole(0);
const bytes = { buffer: indexIn('buffers'), byteLength: size };

const meshopt = object(
  { byteOffset: size, filter: oneOf('NONE', 'OCTAHEDRAL', 'QUATERNION', 'EXPONENTIAL', 'COLOR') },
  { ...bytes, byteStride: whole(1, 256), count: size, mode: oneOf('ATTRIBUTES', 'TRIANGLES', 'INDICES') },
);

const sparse = object(
  {},
  {
    count: size,
    indices: object({ byteOffset: size }, { bufferView, componentType: oneOf(5121, 5123, 5125) }),
    values: object({ byteOffset: size }, { bufferView }),
  },
);

const transform = object({ offset: numbers(2), rotation: number, scale: numbers(2), texCoord: size });
const textureInfo = object(
  { texCoord: size, scale: number, strength: number, extensions: object({ KHR_texture_transform: transform }) },
  { index: indexIn('textures') },
);

const material = object({
  pbrMetallicRoughness: object({
    baseColorFactor: numbers(4),
    baseColorTexture: textureInfo,
    metallicFactor: number,
    roughnessFactor: number,
    metallicRoughnessTexture: textureInfo,
  }),
  normalTexture: textureInfo,
  occlusionTexture: textureInfo,
  emissiveTexture: textureInfo,
  emissiveFactor: numbers(3),
  alphaMode: oneOf('OPAQUE', 'MASK', 'BLEND'),
  alphaCutoff: number,
  doubleSided: flag,
  extensions: object({ KHR_materials_emissive_strength: object({ emissiveStrength: number }) }),
});

const primitive = object(
  {
    indices: accessor,
    material: indexIn('materials'),
    mode: whole(0, 6),
    targets: list(each(accessor)),
    extensions: object({ KHR_draco_mesh_compression: object({}, { bufferView, attributes: each(size) }) }),
  },
  { attributes: each(accessor) },
);

const camera: Rule = (value, path, json) => {
  const kinds = {
    perspective: object({ aspectRatio: number, zfar: number }, { yfov: number, znear: number }),
    orthographic: object({}, { xmag: number, ymag: number, znear: number, zfar: number }),
  };
  object({}, { type: oneOf(...Object.keys(kinds)) })(value, path, json);
  const { type } = value as { type: keyof typeof kinds };
  object({}, { [type]: kinds[type] })(value, path, json);
};

const light = object(
  {
    color: numbers(3),
    intensity: number,
    range: number,
    spot: object({ innerConeAngle: number, outerConeAngle: number }),
  },
  { type: oneOf('directional', 'point', 'spot') },
);
const lightsOf = (json: Json) => (json.extensions?.KHR_lights_punctual as { lights?: unknown } | undefined)?.lights;

const channel = object({}, { sampler: size, target: object({ node }, { path: text }) });
const keyframes = object(
  { interpolation: oneOf('LINEAR', 'STEP', 'CUBICSPLINE') },
  { input: accessor, output: accessor },
);
const wrap = oneOf(10497, 33071, 33648);

const root = object({
  extensionsUsed: list(text),
  extensionsRequired: list(text),
  extensions: object({ KHR_lights_punctual: object({ lights: list(light) }) }),
  buffers: list(object({ uri: text }, { byteLength: size })),
  bufferViews: list(
    object(
      {
        byteOffset: size,
        byteStride: whole(0, 252),
        extensions: object({ EXT_meshopt_compression: meshopt, KHR_meshopt_compression: meshopt }),
      },
      bytes,
    ),
  ),
  accessors: list(
    object(
      { bufferView, byteOffset: size, normalized: flag, sparse },
      {
        componentType: oneOf(5120, 5121, 5122, 5123, 5125, 5126),
        count: size,
        type: oneOf('SCALAR', 'VEC2', 'VEC3', 'VEC4', 'MAT2', 'MAT3', 'MAT4'),
      },
    ),
  ),
  images: list(object({ uri: text, bufferView })),
  samplers: list(object({ magFilter: whole(0), minFilter: whole(0), wrapS: wrap, wrapT: wrap })),
  textures: list(
    object({
      source: indexIn('images'),
      sampler: indexIn('samplers'),
      extensions: object({ EXT_texture_webp: object({}, { source: indexIn('images') }) }),
    }),
  ),
  materials: list(material),
  meshes: list(object({ weights: numbers() }, { primitives: list(primitive) })),
  cameras: list(camera),
  nodes: list(
    object({
      children: list(node),
      mesh: indexIn('meshes'),
      skin: indexIn('skins'),
      camera: indexIn('cameras'),
      matrix: numbers(16),
      translation: numbers(3),
      rotation: numbers(4),
      scale: numbers(3),
      weights: numbers(),
      extensions: object({
        KHR_lights_punctual: object({}, { light: indexIn('lights', lightsOf) }),
        EXT_mesh_gpu_instancing: object({}, { attributes: each(accessor) }),
      }),
    }),
  ),
  skins: list(object({ inverseBindMatrices: accessor, skeleton: node }, { joints: list(node) })),
  animations: list(object({ channels: list(channel), samplers: list(keyframes) })),
  scenes: list(object({ nodes: list(node) })),
  scene: indexIn('scenes'),
});

export const checkSchema = (json: Json): void => root(json, '', json);
