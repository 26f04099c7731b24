import { expect, test } from 'vitest';
import { expectClose, openRig } from './harness.ts';
import { decode, parseFormat, randomTexels } from './reference-formats.ts';
import { randomImage, texelAt } from './reference-sampler.ts';

const { device, bufferOf, execute, upload, kernel } = await openRig();

/** Every combination of the integers in each `[first, last]`. */
const grid = (...ranges) =>
  ranges.reduce(
    (rows, [first, last]) =>
      Array.from({ length: last - first + 1 }, (_, i) => rows.map((row) => [...row, first + i])).flat(),
    [[]],
  );
const isInside = (size, coordinates) => coordinates.every((index, axis) => index >= 0 && index < size[axis]);

test.each([
  ['2D', 'p.xy', { width: 5, height: 4, mipLevels: 3 }, [0, 0]],
  ['2DArray', 'p.xyz', { width: 5, height: 4, arrayLayers: 2, mipLevels: 3 }, [-1, 2]],
  ['3D', 'p.xyz', { width: 5, height: 4, depth: 3, mipLevels: 3 }, [-1, 3]],
])('a fetch from a %s image gives the texel, or zeros outside it', async (type, coordinates, shape, slices) => {
  const texels = randomImage({ format: 'rgba16sint', ...shape });
  const vector = `ivec${coordinates.length - 2}`;
  const run = await kernel(
    `layout(binding = 0) uniform itexture${type} map;`,
    `result = texelFetch(map, ${vector}(${coordinates}), int(p.w))`,
    'i',
  );
  const rows = grid([-1, 5], [-1, 4], slices, [-1, 3]);
  const expected = rows.map(([x, y, z, lod]) =>
    texels.levels[lod] && isInside(texels.levels[lod].size, [x, y, z]) ? texelAt(texels, lod, [x, y, z]) : [0, 0, 0, 0],
  );
  expectClose(run({ 0: upload(texels) }, rows), expected, 0, rows);
});

test.each([
  ['rgba8unorm', 'rgba8'],
  ['r8uint', 'r8ui'],
  ['rg16float', 'rg16f'],
  ['r16sint', 'r16i'],
  ['rg32uint', 'rg32ui'],
  ['rgba32float', 'rgba32f'],
  ['rgb10a2unorm', 'rgb10_a2'],
  ['rg11b10ufloat', 'r11f_g11f_b10f'],
])('a storage image of %s is read and written, and writes outside it are dropped', async (format, qualifier) => {
  const texels = randomImage({ format, width: 11, height: 3 });
  const { prefix } = texels.format;
  const run = await kernel(
    `layout(binding = 0, ${qualifier}) readonly uniform ${prefix}image2D from; layout(binding = 1) writeonly uniform ${prefix}image2D to;`,
    'result = imageLoad(from, ivec2(p.xy)); imageStore(to, ivec2(p.xy), result)',
    prefix,
  );
  const layers = device.createImage({ ...texels.options, arrayLayers: 3 });
  run({ 0: upload(texels), 1: layers.createView({ dimension: '2d', baseArrayLayer: 1 }) }, grid([-2, 70], [-1, 4]));
  const untouched = new Uint8Array(texels.levels[0].bytes.length);
  expect([0, 1, 2].map((z) => layers.read({ z, depth: 1 }))).toEqual([untouched, texels.levels[0].bytes, untouched]);
});

test.each([
  ['1DArray', 'ivec2(2, 1)', { dimension: '1d', width: 3, arrayLayers: 2 }, 5],
  ['Cube', 'ivec3(1, 0, 4)', { dimension: 'cube', width: 2, height: 2 }, 17],
  ['CubeArray', 'ivec3(0, 1, 7)', { dimension: 'cube', width: 2, height: 2, arrayLayers: 12 }, 30],
  ['3D', 'ivec3(1, 1, 2)', { width: 2, height: 2, depth: 3 }, 11],
])('atomics on a %s image count every invocation', async (type, coordinates, shape, index) => {
  const run = await kernel(
    `layout(binding = 0, r32ui) uniform uimage${type} counts;`,
    `result.x = imageAtomicAdd(counts, ${coordinates} + int(p.x), 1)`,
    'u',
  );
  const counts = device.createImage({ format: 'r32uint', ...shape });
  const results = run({ 0: counts }, [...Array(50).fill([0]), [100], [-100]]);
  expect(
    results
      .slice(0, 50)
      .map(([old]) => old)
      .sort((x, y) => x - y),
  ).toEqual([...Array(50).keys()]);
  const values = [...new Uint32Array(counts.read().buffer)];
  expect(values).toEqual(values.map((_, at) => (at === index ? 50 : 0)));
});

test('atomics on texels of another size are refused', async () => {
  const run = await kernel(
    'layout(binding = 0, r32ui) uniform uimage2D counts;',
    'imageAtomicAdd(counts, ivec2(0), 1)',
  );
  expect(() => run({ 0: device.createImage({ format: 'r16uint', width: 2 }) }, [[]])).toThrow(
    /"counts".*32-bit texels.*r16uint/,
  );
});

test('texel buffers convert, and keep to their range', async () => {
  const run = await kernel(
    'layout(binding = 0) uniform samplerBuffer from; layout(binding = 1, r16f) uniform imageBuffer to;',
    'result = vec4(texelFetch(from, int(i)).xy, textureSize(from), imageSize(to)); imageStore(to, int(i), vec4(i + 1))',
  );
  const bytes = randomTexels('rg8snorm', 8);
  const to = device.createBuffer({ size: 12 });
  const bindings = {
    0: { buffer: bufferOf(bytes), offset: 4, size: 8, format: 'rg8snorm' },
    1: { buffer: to, offset: 4, size: 6, format: 'r16float' },
  };
  const expected = [0, 1, 2, 3, 4].map((i) => [
    ...(i < 4 ? decode(parseFormat('rg8snorm'), bytes, 4 + 2 * i).slice(0, 2) : [0, 0]),
    4,
    3,
  ]);
  expectClose(run(bindings, Array(5).fill([])), expected, 1e-6);
  expect([...new Uint16Array(to.bytes.slice().buffer)]).toEqual([0, 0, 0x3c00, 0x4000, 0x4200, 0]);
});

test('queries give sizes, layers, levels and samples', async () => {
  const run = await kernel(
    `layout(binding = 0) uniform texture3D volume; layout(binding = 1) uniform textureCubeArray cubes;
     layout(binding = 2) uniform texture2DMSArray samples;`,
    `result = i < 2 ? ivec4(textureSize(volume, int(i)), textureQueryLevels(volume))
       : i == 2 ? ivec4(textureSize(cubes, 0), textureQueryLevels(cubes)) : ivec4(textureSize(samples), textureSamples(samples))`,
    'i',
  );
  const image = (shape) => device.createImage({ format: 'r8unorm', ...shape });
  const bindings = {
    0: image({ width: 20, height: 9, depth: 2, mipLevels: 4 }).createView({ baseMipLevel: 1 }),
    1: image({ dimension: 'cube', width: 4, height: 4, arrayLayers: 18 }),
    2: image({ width: 3, height: 5, arrayLayers: 2, samples: 4 }),
  };
  expect(run(bindings, Array(4).fill([]))).toEqual([
    [10, 4, 1, 3],
    [5, 2, 1, 3],
    [4, 4, 3, 1],
    [3, 5, 2, 4],
  ]);
});

test('each sample is written, fetched, copied and resolved', async () => {
  const shape = { width: 9, height: 2, arrayLayers: 2 };
  const rows = grid([0, 8], [0, 1], [0, 1], [0, 4]);
  const value = ([x, y, z, sample]) => 4 * sample * sample + x + 10 * y + 100 * z;
  for (const [format, prefix, resolved] of [
    ['r32float', '', 14],
    ['r32uint', 'u', 0],
  ]) {
    const write = await kernel(
      `layout(binding = 0) writeonly uniform ${prefix}image2DMSArray to;`,
      `imageStore(to, ivec3(p.xyz), int(p.w), ${prefix}vec4(q.x))`,
    );
    const fetch = await kernel(
      `layout(binding = 0) uniform ${prefix}texture2DMSArray from;`,
      'result = texelFetch(from, ivec3(p.xyz), int(p.w))',
      prefix,
    );
    const [first, copy] = [0, 1].map(() => device.createImage({ format, samples: 4, ...shape }));
    const single = device.createImage({ format, ...shape });
    write(
      { 0: first },
      rows.map((row) => [...row, value(row)]),
    );
    execute((commands) => {
      commands.copyImage(first, copy);
      commands.resolveImage(first, single, { source: { x: 1 } });
    });
    expect(fetch({ 0: copy }, rows).map(([red]) => red)).toEqual(rows.map((row) => (row[3] < 4 ? value(row) : 0)));
    const texels = [...new (prefix ? Uint32Array : Float32Array)(single.read().buffer)];
    expect(texels).toEqual(
      grid([0, 8], [0, 1], [0, 1]).map(([x, y, z]) => (x < 8 ? value([x + 1, y, z, 0]) + resolved : 0)),
    );
  }
});
