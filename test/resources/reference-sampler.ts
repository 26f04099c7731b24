// Sampling by the specification's equations, one texel at a time, in doubles.
import { clamp, decode, parseFormat, randomTexels } from './reference-formats.ts';

/** Random contents for `createImage` options. Each level is `{ size: [width, height, slices or layers], bytes }`. */
export function randomImage(options, seed = 1) {
  const { width, height = 1, depth = 1, mipLevels = 1, dimension = depth > 1 ? '3d' : '2d' } = options;
  const { arrayLayers = dimension === 'cube' ? 6 : 1 } = options;
  const levels = Array.from({ length: mipLevels }, (_, level) => {
    const [x, y, z] = [width, height, depth].map((size) => Math.max(1, size >> level));
    return {
      size: [x, y, z * arrayLayers],
      bytes: randomTexels(options.format, x * y * z * arrayLayers, seed + level),
    };
  });
  return { options, dimension, format: parseFormat(options.format), levels };
}

export function texelAt({ format, levels }, level, [x, y = 0, z = 0]) {
  const { size, bytes } = levels[level];
  return decode(format, bytes, ((z * size[1] + y) * size[0] + x) * format.bytes);
}

const modulo = (x, n) => ((x % n) + n) % n;
const mirror = (n) => (n >= 0 ? n : -(1 + n));
const WRAP = {
  repeat: modulo,
  'mirror-repeat': (i, size) => size - 1 - mirror(modulo(i, 2 * size) - size),
  'clamp-to-edge': (i, size) => clamp(i, 0, size - 1),
  'clamp-to-border': (i, size) => clamp(i, -1, size),
  'mirror-clamp-to-edge': (i, size) => clamp(mirror(i), 0, size - 1),
};
const BORDERS = { 'transparent-black': [0, 0, 0, 0], 'opaque-black': [0, 0, 0, 1], 'opaque-white': [1, 1, 1, 1] };
const COMPARE = {
  never: () => false,
  less: (x, y) => x < y,
  equal: (x, y) => x === y,
  'less-equal': (x, y) => x <= y,
  greater: (x, y) => x > y,
  'not-equal': (x, y) => x !== y,
  'greater-equal': (x, y) => x >= y,
  always: () => true,
};

export const mix = (terms) =>
  [0, 1, 2, 3].map((component) => terms.reduce((sum, [texel, weight]) => sum + texel[component] * weight, 0));

/** For each face, its (sc, tc, rc) from a direction, and the direction from (sc, tc, 1). */
const FACES = [
  [([x, y, z]) => [-z, -y, x], (s, t) => [1, -t, -s]],
  [([x, y, z]) => [z, -y, -x], (s, t) => [-1, -t, s]],
  [([x, y, z]) => [x, z, y], (s, t) => [s, 1, t]],
  [([x, y, z]) => [x, -z, -y], (s, t) => [s, -1, -t]],
  [([x, y, z]) => [x, -y, z], (s, t) => [s, -t, 1]],
  [([x, y, z]) => [-x, -y, -z], (s, t) => [-s, -t, -1]],
];

function onCube(direction) {
  const major = [2, 1, 0].reduce((best, axis) => (Math.abs(direction[axis]) > Math.abs(direction[best]) ? axis : best));
  const face = 2 * major + (direction[major] < 0 ? 1 : 0);
  const [sc, tc, rc] = FACES[face][0](direction);
  return { face, coordinates: [(0.5 * sc) / rc + 0.5, (0.5 * tc) / rc + 0.5] };
}

/** A texel off the face is the one that a direction just past the edge points at. */
function cubeTexel(image, level, { face, layer }, [i, j]) {
  const [size] = image.levels[level].size;
  const inside = [i, j].map((index) => clamp(index, 0, size - 1));
  if (inside[0] !== i && inside[1] !== j) {
    const three = [inside, [i, inside[1]], [inside[0], j]];
    return mix(three.map((at) => [cubeTexel(image, level, { face, layer }, at), 1 / 3]));
  }
  const [s, t] = [i, j].map((index) => clamp((2 * index + 1) / size - 1, -1.000001, 1.000001));
  const found = onCube(FACES[face][1](s, t));
  return texelAt(image, level, [...found.coordinates.map((value) => Math.floor(value * size)), layer * 6 + found.face]);
}

const axesOf = (image) => ({ '1d': 1, '3d': 3 })[image.dimension] ?? 2;

/** `request` has `coordinates`, and may have `layer`, `offset` and `reference`. */
function locate(image, sampler, request) {
  const cube = image.dimension === 'cube' ? onCube(request.coordinates) : undefined;
  const layers = image.levels[0].size[2] / (cube ? 6 : 1);
  const nearestEven = (x) => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x));
  const layer = clamp(nearestEven(request.layer ?? 0), 0, layers - 1);

  function read(level, indices) {
    if (cube) return cubeTexel(image, level, { face: cube.face, layer }, indices);
    const { size } = image.levels[level];
    const fallback = sampler.unnormalizedCoordinates ? 'clamp-to-edge' : 'repeat';
    const wrapped = indices.map((index, axis) =>
      WRAP[sampler[`addressMode${'UVW'[axis]}`] ?? fallback](index, size[axis]),
    );
    if (wrapped.every((index, axis) => index >= 0 && index < size[axis])) {
      return texelAt(image, level, [wrapped[0], wrapped[1] ?? 0, wrapped[2] ?? layer]);
    }
    const border = BORDERS[sampler.borderColor ?? 'transparent-black'];
    return [0, 0, 0, 1].map((missing, component) =>
      component < image.format.widths.length ? border[component] : missing,
    );
  }
  return {
    coordinates: cube?.coordinates ?? request.coordinates.slice(0, axesOf(image)),
    inTexels: (level, coordinates) =>
      coordinates.map(
        (value, axis) =>
          value * (sampler.unnormalizedCoordinates ? 1 : image.levels[level].size[axis]) +
          (request.offset?.[axis] ?? 0),
      ),
    texel(level, indices) {
      const texel = read(level, indices);
      if (request.reference === undefined) return texel;
      const reference = image.format.numeric === 'unorm' ? clamp(request.reference, 0, 1) : request.reference;
      return [Number(COMPARE[sampler.compare](reference, texel[0])), 0, 0, 1];
    },
  };
}

function filterLevel(lookup, level, filter, coordinates) {
  const position = lookup.inTexels(level, coordinates);
  if (filter !== 'linear') return lookup.texel(level, position.map(Math.floor));
  const first = position.map((value) => Math.floor(value - 0.5));
  return mix(
    Array.from({ length: 2 ** position.length }, (_, corner) => {
      const indices = first.map((index, axis) => index + ((corner >> axis) & 1));
      const weights = indices.map((index, axis) => 1 - Math.abs(position[axis] - 0.5 - index));
      return [lookup.texel(level, indices), weights.reduce((x, y) => x * y)];
    }),
  );
}

/** The unbiased level of detail, and the offsets of an anisotropic filter's samples. */
export function footprint(image, sampler, { coordinates, dx, dy }) {
  const onFace = (gradient) => {
    if (image.dimension !== 'cube') return gradient.slice(0, axesOf(image));
    const [toFace] = FACES[onCube(coordinates).face];
    const [point, change] = [toFace(coordinates), toFace(gradient)];
    return [0, 1].map((axis) => (0.5 * (point[2] * change[axis] - point[axis] * change[2])) / point[2] ** 2);
  };
  const gradients = [onFace(dx), onFace(dy)];
  const [x, y] = gradients.map((gradient) =>
    Math.hypot(...gradient.map((value, axis) => value * image.levels[0].size[axis])),
  );
  const ratio = Math.min(Math.max(x, y) / Math.min(x, y), sampler.maxAnisotropy ?? 1);
  const count = Math.ceil(ratio);
  const along = gradients[x > y ? 0 : 1];
  const shifts = Array.from({ length: count }, (_, i) => along.map((value) => value * ((i + 1) / (count + 1) - 0.5)));
  return { lod: Math.log2(Math.max(x, y) / ratio), ratio, shifts };
}

/** The request also has `lod`, or `dx` and `dy` and perhaps `bias`. */
export function sample(image, sampler, request) {
  const lookup = locate(image, sampler, request);
  const { lod, shifts } = request.dx
    ? footprint(image, sampler, request)
    : { lod: request.lod ?? 0, shifts: [[0, 0, 0]] };
  const biased = lod + (sampler.lodBias ?? 0) + (request.bias ?? 0);
  const lambda = clamp(biased, sampler.lodMinClamp ?? 0, sampler.lodMaxClamp ?? Infinity);
  const filter = lambda > 0 ? sampler.minFilter : sampler.magFilter;
  const level = clamp(lambda, 0, image.levels.length - 1);
  const levels =
    sampler.mipmapFilter === 'linear'
      ? [
          [Math.floor(level), 1 - (level % 1)],
          [Math.ceil(level), level % 1],
        ]
      : [[Math.ceil(level + 0.5) - 1, 1]];
  const at = (shift) => lookup.coordinates.map((value, axis) => value + shift[axis]);
  return mix(
    levels.flatMap(([index, weight]) =>
      shifts.map((shift) => [filterLevel(lookup, index, filter, at(shift)), weight / shifts.length]),
    ),
  );
}

export function gather(image, sampler, request, component = 0) {
  const lookup = locate(image, sampler, request);
  const [i, j] = lookup.inTexels(0, lookup.coordinates).map((value) => Math.floor(value - 0.5));
  return [
    [i, j + 1],
    [i + 1, j + 1],
    [i + 1, j],
    [i, j],
  ].map((indices) => lookup.texel(0, indices)[component]);
}
