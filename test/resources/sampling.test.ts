import { describe, expect, test } from 'vitest';
import { IMAGE_FORMATS } from '../../engine/formats/table.ts';
import { addressing, expectClose, LINEAR, openRig, TRILINEAR } from './harness.ts';
import { random } from './reference-formats.ts';
import { footprint, gather, randomImage, sample } from './reference-sampler.ts';

const { device, upload, kernel } = await openRig();
const MODES = ['repeat', 'mirror-repeat', 'clamp-to-edge', 'clamp-to-border', 'mirror-clamp-to-edge'];
const EXACT = 2e-5;
/** Fixed-point filters have 8-bit weights, and these images are noise. */
const FIXED_POINT = 0.009;
/** A level from gradients is within 0.007, and is then rounded to a 256th. */
const FROM_GRADIENTS = 0.01;

/** Rows of twelve numbers, each within its own `[low, high]`. Some runs are coherent, as neighbouring pixels are. */
function rowsWithin(ranges, count = 192) {
  const next = random(5);
  const centre = ranges.map(([low, high]) => (low + high) / 2 + 0.013);
  return Array.from({ length: count }, (_, row) =>
    ranges.map(([low, high], i) =>
      Math.fround(row < 32 ? centre[i] + (high - low) * next() * 0.02 : low + (high - low) * next()),
    ),
  );
}
const WIDE = [-2.2, 3.2];
const UNIT = [-1, 1];
const NONE = [0, 0];
const inLodSteps = (rows, at) => rows.map((row) => row.with(at, Math.round(row[at] * 256) / 256));

const programs = new Map();
/** Compares `expression`, which samples `map`, with `expected(image, row)`. */
async function check({ type, expression, image: options, sampler, rows, expected, tolerance = EXACT }) {
  const image = randomImage(options);
  const { prefix } = image.format;
  const key = `${prefix}${type} ${expression}`;
  if (!programs.has(key)) {
    programs.set(
      key,
      await kernel(`layout(binding = 0) uniform ${prefix}${type} map;`, `result = ${expression}`, prefix),
    );
  }
  const actual = programs.get(key)({ 0: { image: upload(image), sampler: device.createSampler(sampler) } }, rows);
  expectClose(
    actual,
    rows.map((row) => expected(image, row)),
    tolerance,
    rows,
  );
}

const checkLod2d = (image, sampler, tolerance?) =>
  check({
    type: 'sampler2D',
    expression: 'textureLod(map, p.xy, p.z)',
    image,
    sampler,
    rows: inLodSteps(rowsWithin([WIDE, WIDE, [-1, 5]]), 2),
    expected: (texels, [u, v, lod]) => sample(texels, sampler, { coordinates: [u, v], lod }),
    tolerance,
  });

describe('formats', () => {
  test.each(IMAGE_FORMATS.map(({ name, kind }) => [name, kind]))('%s', (format, kind) => {
    const sampler = {
      ...(kind === 'float' ? LINEAR : {}),
      addressModeV: 'clamp-to-border',
      borderColor: 'opaque-white',
    };
    if (format === 'rgb9e5ufloat') sampler.borderColor = 'opaque-black';
    return checkLod2d({ format, width: 7, height: 6 }, sampler, /8unorm|16float/.test(format) ? FIXED_POINT : EXACT);
  });

  test('integers are not blended, whatever the sampler says', () =>
    check({
      type: 'sampler2D',
      expression: 'textureLod(map, p.xy, p.z)',
      image: { format: 'rgba8sint', width: 8, height: 8, mipLevels: 3 },
      sampler: { ...TRILINEAR, maxAnisotropy: 4 },
      rows: rowsWithin([WIDE, WIDE, [0, 3]]),
      expected: (image, [u, v, lod]) => sample(image, {}, { coordinates: [u, v], lod }),
    }));

  test('sRGB texels survive a linear filter at their centres', async () => {
    const image = device.createImage({ format: 'rgba8unorm-srgb', width: 256, height: 1 });
    image.write(Uint8Array.from({ length: 1024 }, (_, i) => (i >> 2) * [1, 3, 255, 1][i & 3]));
    const run = await kernel('layout(binding = 0) uniform sampler2D map;', 'result = textureLod(map, p.xy, 0)');
    const rows = Array.from({ length: 256 }, (_, x) => [(x + 0.5) / 256, 0.5]);
    const [filtered, exact] = [LINEAR, {}].map((options) =>
      run({ 0: { image, sampler: device.createSampler(options) } }, rows),
    );
    expectClose(filtered, exact, 2 ** -16 + 1e-7);
  });

  test.each([
    ['rgba8unorm', 'clamp-to-edge'],
    ['r8unorm', 'mirror-repeat'],
    ['bgra8unorm-srgb', 'repeat'],
    ['rgba16float', 'clamp-to-border'],
  ])('%s, %s: a centre gives the same bits whatever its neighbours sample', async (format, mode) => {
    const texels = randomImage({ format, width: 8, height: 4 });
    const options = { ...LINEAR, ...addressing(mode) };
    const bindings = { 0: { image: upload(texels), sampler: device.createSampler(options) } };
    const run = await kernel('layout(binding = 0) uniform sampler2D map;', 'result = textureLod(map, p.xy, 0)');
    const centres = Array.from({ length: 128 }, (_, i) => [((i & 15) - 3.5) / 8, ((i >> 4) - 1.5) / 4]);
    const alone = run(bindings, centres);
    const amongOthers = run(
      bindings,
      centres.flatMap((centre) => [centre, [0.3, 0.3]]),
    );
    expect(alone).toEqual(amongOthers.filter((_, row) => row % 2 === 0));
    const expected = centres.map((coordinates) => sample(texels, options, { coordinates, lod: 0 }));
    expectClose(alone, expected, EXACT);
  });

  test.each([
    ['rgba8unorm', 'clamp-to-edge'],
    ['rgba8unorm-srgb', 'mirror-repeat'],
    ['rg16float', 'repeat'],
    ['rgba16float', 'clamp-to-edge'],
  ])('%s, %s: the short cuts that a loop takes change no bit', async (format, mode) => {
    const image = upload(randomImage({ format, width: 8, height: 4, mipLevels: 2 }));
    const bindings = { 0: { image, sampler: device.createSampler({ ...TRILINEAR, ...addressing(mode) }) } };
    const declaration = 'layout(binding = 0) uniform sampler2D map;';
    const tap = 'result = textureLod(map, p.xy, p.z)';
    const [plain, looped] = [
      await kernel(declaration, tap),
      await kernel(declaration, `for (int i = 1; i < textureQueryLevels(map); i++) ${tap}`),
    ];
    // Each run of rows is off centre along no axis, one, or both.
    const rows = [0, 1, 0.5].flatMap((lod) =>
      [0, 1, 2, 3].flatMap((axes) =>
        Array.from({ length: 32 }, (_, i) => [
          ((i & 7) * 2 - 3.5 + (axes & 1) * 0.3) / 8,
          ((i >> 3) * 2 - 1.5 + (axes >> 1) * 0.6) / 4,
          lod,
        ]),
      ),
    );
    expect(looped(bindings, rows)).toEqual(plain(bindings, rows));
  });

  test.each([
    ['nearest', {}],
    ['linear', LINEAR],
  ])('a short loop of %s taps adds them all up', (_, sampler) =>
    check({
      type: 'sampler2D',
      expression: 'vec4(0); for (int i = 0; i < 3; i++) result += textureLod(map, p.xy + vec2(i, 0) / 8., 0)',
      image: { format: 'rg32float', width: 8, height: 4 },
      sampler,
      rows: rowsWithin([WIDE, WIDE]),
      expected(image, [u, v]) {
        const taps = [0, 1, 2].map((i) => sample(image, sampler, { coordinates: [u + i / 8, v], lod: 0 }));
        return taps[0].map((_, component) => taps.reduce((sum, tap) => sum + tap[component], 0));
      },
    }),
  );

  test('subnormal and infinite halves are filtered, and an infinite one with no weight is left out', async () => {
    const image = device.createImage({ format: 'r16float', width: 8, height: 1 });
    image.write(Uint16Array.of(1, 0x8005, 0, 0, 0x3c00, 0x7c00, 0x4000, 0x7e00));
    const run = await kernel('layout(binding = 0) uniform sampler2D map;', 'result = textureLod(map, p.xy, 0)');
    const sampler = device.createSampler({ ...LINEAR, ...addressing('clamp-to-edge') });
    const values = [1, 3, 4, 4.5, 5, 6.5, 7].map((x) => run({ 0: { image, sampler } }, [[x / 8, 0.5]])[0][0]);
    expect(values).toEqual([-(2 ** -23), 0, 0.5, 1, Infinity, 2, Number.NaN]);
  });

  test('a constant image filters to exactly its colour', async () => {
    const image = randomImage({ format: 'rgba8unorm', width: 16, height: 16, mipLevels: 5 });
    for (const { bytes } of image.levels) new Uint32Array(bytes.buffer).fill(0xff00ff00);
    const run = await kernel('layout(binding = 0) uniform sampler2D map;', 'result = textureLod(map, p.xy, p.z)');
    const rows = rowsWithin([WIDE, WIDE, [0, 4]]);
    expectClose(
      run({ 0: { image: upload(image), sampler: device.createSampler(TRILINEAR) } }, rows),
      rows.map(() => [0, 1, 0, 1]),
      0,
    );
  });
});

describe.each(MODES)('address mode %s', (mode) => {
  const image = { format: 'rgba32float', width: 13, height: 8, mipLevels: 4 };
  test('nearest', () => checkLod2d(image, addressing(mode)));
  test('trilinear', () => checkLod2d(image, { ...TRILINEAR, ...addressing(mode), borderColor: 'opaque-black' }));
  test('trilinear, in fixed point', () =>
    checkLod2d({ ...image, format: 'rgba8unorm' }, { ...TRILINEAR, ...addressing(mode) }, FIXED_POINT));

  test('with an offset larger than the level', () => {
    const sampler = { ...LINEAR, ...addressing(mode) };
    return check({
      type: 'sampler2D',
      expression: 'textureLodOffset(map, p.xy, p.z, ivec2(-8, 7))',
      image,
      sampler,
      rows: rowsWithin([WIDE, WIDE, [0, 3]]),
      expected: (texels, [u, v, lod]) => sample(texels, sampler, { coordinates: [u, v], lod, offset: [-8, 7] }),
    });
  });

  test.each([
    ['rg32float', EXACT],
    ['rg16float', FIXED_POINT],
  ])('in 3D: %s', (format, tolerance) => {
    const sampler = { ...TRILINEAR, ...addressing(mode) };
    return check({
      type: 'sampler3D',
      expression: 'textureLod(map, p.xyz, p.w)',
      image: { format, width: 5, height: 4, depth: 6, mipLevels: 3 },
      sampler,
      rows: inLodSteps(rowsWithin([[-0.6, 1.6], [-0.6, 1.6], WIDE, [0, 2]]), 3),
      expected: (texels, row) => sample(texels, sampler, { coordinates: row, lod: row[3] }),
      tolerance,
    });
  });

  test('gathering', () =>
    check({
      type: 'sampler2D',
      expression: 'textureGatherOffset(map, p.xy, ivec2(p.zw), 2)',
      image: { format: 'bgra8unorm', width: 8, height: 4 },
      sampler: addressing(mode),
      rows: rowsWithin([WIDE, WIDE, [-9, 9], [-9, 9]]).map((row) => row.map((value) => Math.round(value * 128) / 128)),
      expected: (texels, [u, v, x, y]) =>
        gather(texels, addressing(mode), { coordinates: [u, v], offset: [x | 0, y | 0] }, 2),
    }));
});

describe('levels', () => {
  const image = { format: 'rgba32float', width: 32, height: 16, mipLevels: 6 };

  test.each([
    { magFilter: 'linear', mipmapFilter: 'linear' },
    { minFilter: 'linear' },
    { ...TRILINEAR, lodBias: -0.75, lodMinClamp: 0.5, lodMaxClamp: 2.25 },
    { magFilter: 'linear', lodMaxClamp: 0 },
  ])('with the sampler %j', (sampler) => checkLod2d(image, sampler));

  test('the filters differ on an image with one level', () =>
    checkLod2d({ ...image, mipLevels: 1 }, { minFilter: 'linear' }));

  test.each([1, 4, 16])('from gradients, with anisotropy %d', (maxAnisotropy) => {
    const sampler = { ...TRILINEAR, maxAnisotropy };
    const request = (row) => ({ coordinates: row, dx: row.slice(4), dy: row.slice(6) });
    const shape = randomImage(image);
    // A ratio just above a whole number may take either count of samples.
    const isClear = (row) =>
      maxAnisotropy === 1 || (footprint(shape, sampler, request(row)).ratio + 0.99999) % 1 > 0.02;
    const scaled = (row, i) => row.map((value, at) => (at >= 6 ? value / (1 + (i % 12)) : value));
    return check({
      type: 'sampler2D',
      expression: 'textureGrad(map, p.xy, q.xy, q.zw)',
      image,
      sampler,
      rows: rowsWithin([WIDE, WIDE, NONE, NONE, ...Array(4).fill([-0.3, 0.3])], 96)
        .map(scaled)
        .filter(isClear),
      expected: (texels, row) => sample(texels, sampler, request(row)),
      tolerance: FROM_GRADIENTS,
    });
  });
});

describe('dimensions', () => {
  test.each([
    ['sampler1D', 'p.x', { dimension: '1d', width: 9, mipLevels: 4 }],
    ['sampler1DArray', 'p.xw', { dimension: '1d', width: 9, arrayLayers: 3, mipLevels: 4 }],
    ['sampler2DArray', 'p.xyw', { width: 6, height: 9, arrayLayers: 3, mipLevels: 3 }],
    ['sampler3D', 'p.xyz', { width: 6, height: 3, depth: 9, mipLevels: 4 }],
    ['samplerCube', 'p.xyz', { dimension: 'cube', width: 6, height: 6, mipLevels: 3 }],
    ['samplerCubeArray', 'p', { dimension: 'cube', width: 4, height: 4, arrayLayers: 18, mipLevels: 3 }],
  ])('%s', async (type, coordinates, shape) => {
    const rows = inLodSteps(rowsWithin([UNIT, UNIT, UNIT, [-1, 4], [0, 3]]), 4);
    rows[40][3] = 0.5;
    rows[41][3] = 1.5;
    for (const [format, sampler, tolerance] of [
      ['rgba32float', {}, EXACT],
      ['rgba32float', TRILINEAR, EXACT],
      ['rgba8unorm', TRILINEAR, FIXED_POINT],
    ]) {
      await check({
        type,
        expression: `textureLod(map, ${coordinates}, q.x)`,
        image: { format, ...shape },
        sampler,
        rows,
        expected: (image, row) =>
          sample(image, sampler, {
            coordinates: row.slice(0, 3),
            layer: type.endsWith('Array') ? row[3] : 0,
            lod: row[4],
          }),
        tolerance,
      });
    }
  });

  test.each([
    ['sampler3D', { width: 16, height: 8, depth: 16, mipLevels: 5 }],
    ['samplerCube', { dimension: 'cube', width: 16, height: 16, mipLevels: 5 }],
  ])('gradients of a %s', (type, shape) =>
    check({
      type,
      expression: 'textureGrad(map, p.xyz, q.xyz, r.xyz)',
      image: { format: 'r32float', ...shape },
      sampler: TRILINEAR,
      rows: rowsWithin([UNIT, UNIT, UNIT, NONE, ...Array(8).fill([-0.3, 0.3])]),
      expected: (image, row) =>
        sample(image, TRILINEAR, { coordinates: row.slice(0, 3), dx: row.slice(4), dy: row.slice(8) }),
      tolerance: FROM_GRADIENTS,
    }),
  );

  test('unnormalized coordinates', () => {
    const sampler = { ...LINEAR, unnormalizedCoordinates: true, addressModeV: 'clamp-to-border' };
    return check({
      type: 'sampler2D',
      expression: 'textureLod(map, p.xy, 0)',
      image: { format: 'rgba32float', width: 7, height: 5 },
      sampler,
      rows: rowsWithin([
        [-2, 9],
        [-2, 7],
      ]),
      expected: (image, row) => sample(image, sampler, { coordinates: row }),
    });
  });

  test('the widest image is addressed to its last texel', async () => {
    const rows = [-1, -0.5, 0, 1, 2].flatMap((u) =>
      [-0.75, -0.25, 0, 0.25, 0.75].map((shift) => [u + shift / 16384, 0.5]),
    );
    for (const mode of MODES) {
      const sampler = { ...LINEAR, ...addressing(mode) };
      await check({
        type: 'sampler2D',
        expression: 'textureLod(map, p.xy, 0)',
        image: { format: 'r8unorm', width: 16384, height: 1 },
        sampler,
        rows,
        expected: (image, row) => sample(image, sampler, { coordinates: row }),
        tolerance: FIXED_POINT,
      });
    }
  });
});

describe('depth comparison', () => {
  test.each(['never', 'less', 'equal', 'less-equal', 'greater', 'not-equal', 'greater-equal', 'always'])(
    '%s',
    (compare) => {
      const sampler = { ...LINEAR, ...addressing('clamp-to-border'), borderColor: 'opaque-white', compare };
      return check({
        type: 'sampler2DShadow',
        expression: 'vec4(textureLod(map, p.xyz, 0), 0, 0, 1)',
        image: { format: 'depth16unorm', width: 9, height: 8 },
        sampler,
        rows: rowsWithin([
          [-0.3, 1.3],
          [-0.3, 1.3],
          [-0.3, 1.3],
        ]),
        expected: (image, [u, v, reference]) => sample(image, sampler, { coordinates: [u, v], reference }),
      });
    },
  );

  test('gathers from an array', () =>
    check({
      type: 'sampler2DArrayShadow',
      expression: 'textureGather(map, p.xyz, p.w)',
      image: { format: 'depth32float-stencil8', width: 8, height: 8, arrayLayers: 2 },
      sampler: { compare: 'less' },
      rows: rowsWithin([WIDE, WIDE, [0, 1], [0, 1]]).map((row) => row.map((value) => Math.round(value * 64) / 64)),
      expected: (image, [u, v, layer, reference]) =>
        gather(image, { compare: 'less' }, { coordinates: [u, v], layer, reference }),
    }));

  test('needs a sampler that compares', async () => {
    const run = await kernel(
      'layout(binding = 3) uniform sampler2DShadow shade;',
      'result.x = textureLod(shade, p.xyz, 0)',
    );
    const image = device.createImage({ format: 'depth32float', width: 2, height: 2 });
    expect(() => run({ 3: { image, sampler: device.createSampler() } }, [[]])).toThrow(
      /binding 3 as "shade".*`compare` option/,
    );
  });
});
