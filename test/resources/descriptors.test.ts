import { describe, expect, test } from 'vitest';
import { addressing, expectClose, LINEAR, openRig } from './harness.ts';
import { srgbToLinear } from './reference-formats.ts';
import { randomImage, sample, texelAt } from './reference-sampler.ts';

const { device, bufferOf, upload, kernel } = await openRig();
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const counting = (count, from = 0) => bufferOf(Float32Array.from({ length: count }, (_, index) => from + index));
const image = (options = {}) => device.createImage({ format: 'rgba8unorm', width: 4, height: 4, ...options });

describe('buffers', () => {
  test('a range has its own start, length and bounds', async () => {
    const run = await kernel(
      'layout(binding = 2) buffer B { float data[]; };',
      'result = vec4(data[i], data.length(), 0, 0)',
    );
    const results = run(
      { 2: { buffer: counting(16), offset: 8, size: 12 } },
      times(5, () => []),
    );
    expect(results.map(([value]) => value)).toEqual([2, 3, 4, 0, 0]);
    expect(results[0][1]).toBe(3);
  });

  test('dynamic offsets go in order of binding, then of element', async () => {
    const run = await kernel(
      `layout(binding = 7) uniform Last { float value; } last;
       layout(binding = 3) uniform Fixed { float value; } still;
       layout(binding = 1) buffer Pair { float value; } pair[2];`,
      'result = vec4(pair[0].value, pair[1].value, still.value, last.value)',
    );
    const buffer = counting(16);
    const dynamic = { buffer, offset: 4, size: 4, dynamic: true };
    const bindings = { 7: dynamic, 3: { buffer, offset: 20 }, 1: [dynamic, dynamic] };
    expect(run(bindings, [[]], [8, 0, 56])).toEqual([[3, 1, 5, 15]]);
    for (const offsets of [
      [0, 0, 60],
      [0, 0, -4],
      [0, 0, 2],
      [0, 0, Number.NaN],
    ]) {
      expect(() => run(bindings, [[]], offsets)).toThrow(/dynamic offset 2/);
    }
    expect(() => run(bindings, [[]], [0])).toThrow(/3 dynamic offsets/);
  });

  test('an array of run-time length is indexed by lane, for reading and writing', async () => {
    const run = await kernel(
      'layout(binding = 0) buffer B { float data[]; } many[];',
      'uint n = uint(p.x); result.x = many[nonuniformEXT(n)].data[0]; many[nonuniformEXT(n)].data[1 + i / 3] = i',
    );
    const buffers = [counting(4, 10), counting(2, 20), counting(4, 30)];
    expect(
      run(
        { 0: buffers },
        times(9, (i) => [i % 3]),
      ).map(([value]) => value),
    ).toEqual(times(9, (i) => 10 + 10 * (i % 3)));
    expect(buffers.map(({ bytes }) => [...new Float32Array(bytes.slice().buffer)])).toEqual([
      [10, 0, 3, 6],
      [20, 1],
      [30, 2, 5, 8],
    ]);
  });
});

describe('arrays of images', () => {
  const images = [
    randomImage({ format: 'rgba32float', width: 5, height: 3 }),
    randomImage({ format: 'r8snorm', width: 9, height: 9, mipLevels: 2 }),
    randomImage({ format: 'rgba32float', width: 2, height: 7 }, 4),
  ];
  const samplers = [LINEAR, addressing('clamp-to-border'), { ...LINEAR, lodBias: 1 }];
  const rows = times(45, (i) => [i / 37 - 0.1, 0.31 + i / 64, i % 3, (i >> 2) % 3].map(Math.fround));

  test('combined elements may be of different kinds', async () => {
    const run = await kernel(
      'layout(binding = 0) uniform sampler2D maps[3];',
      'result = textureLod(maps[nonuniformEXT(int(p.z))], p.xy, 0)',
    );
    const bound = images.map((texels, index) => ({
      image: upload(texels),
      sampler: device.createSampler(samplers[index]),
    }));
    const expected = rows.map((row) => sample(images[row[2]], samplers[row[2]], { coordinates: row }));
    expectClose(run({ 0: bound }, rows), expected, 1e-5);
  });

  test('any separate sampler goes with any image', async () => {
    const run = await kernel(
      'layout(binding = 0) uniform texture2D maps[]; layout(binding = 1) uniform sampler filters[3];',
      'result = textureLod(sampler2D(maps[nonuniformEXT(int(p.z))], filters[nonuniformEXT(int(p.w))]), p.xy, 0)',
    );
    const expected = rows.map((row) => sample(images[row[2]], samplers[row[3]], { coordinates: row }));
    expectClose(
      run({ 0: images.map(upload), 1: samplers.map((options) => device.createSampler(options)) }, rows),
      expected,
      1e-5,
    );
  });

  test('too many kinds in one array are refused', async () => {
    const run = await kernel(
      'layout(binding = 0) uniform texture2D maps[];',
      'result = texelFetch(maps[int(p.x)], ivec2(0), 0)',
    );
    const source = image();
    const swizzleOf = (index) => [1, 4, 16, 64].map((place) => 'rgba'[Math.floor(index / place) % 4]).join('');
    const views = times(129, (index) => source.createView({ swizzle: swizzleOf(index) }));
    expect(() => run({ 0: views }, [[]])).toThrow(
      /binding 0 \("maps"\).*129 combinations of kinds, and the limit is 128/,
    );
  });

  test('an index out of range takes the last element', async () => {
    const run = await kernel(
      'layout(binding = 0) uniform texture2D maps[];',
      'result.xy = textureSize(maps[nonuniformEXT(int(p.x))], 0)',
    );
    expect(run({ 0: images.map(upload) }, [[0], [1], [3], [-1], [1e9]]).map(([width]) => width)).toEqual([
      5, 9, 2, 2, 2,
    ]);
  });
});

describe('views', async () => {
  const run = await kernel('layout(binding = 0) uniform sampler2D map;', 'result = textureLod(map, p.xy, p.z)');
  const texels = randomImage({ format: 'rgba8unorm', width: 8, height: 8, arrayLayers: 3, mipLevels: 4 });
  const through = (source, options, lod = 0) =>
    run({ 0: { image: source.createView(options), sampler: device.createSampler() } }, [[0, 0, lod]]);

  test('choose levels and layers', () => {
    const options = { dimension: '2d', baseMipLevel: 1, mipLevels: 2, baseArrayLayer: 2 };
    expectClose(through(upload(texels), options), [texelAt(texels, 1, [0, 0, 2])], 1e-6);
    expectClose(through(upload(texels), options, 9), [texelAt(texels, 2, [0, 0, 2])], 1e-6);
  });

  test('swizzle, and reinterpret the format', () => {
    const [r, , , a] = texelAt(texels, 0, [0, 0]);
    expectClose(
      through(upload(texels), { dimension: '2d', swizzle: 'a10r', format: 'rgba8unorm-srgb' }),
      [[a, 1, 0, srgbToLinear(r)]],
      1e-6,
    );
  });

  test('take a slice of a 3D image as a 2D one', () => {
    const volume = randomImage({ format: 'rg32float', width: 2, height: 2, depth: 4 });
    expectClose(through(upload(volume), { dimension: '2d', baseArrayLayer: 3 }), [texelAt(volume, 0, [0, 0, 3])], 0);
  });

  test('read stencil', async () => {
    const both = image({ format: 'depth32float-stencil8', width: 1, height: 1 });
    both.write(Uint8Array.of(77), { aspect: 'stencil' });
    const fetch = await kernel(
      'layout(binding = 0) uniform utexture2D map;',
      'result = texelFetch(map, ivec2(0), 0)',
      'u',
    );
    expect(fetch({ 0: both.createView({ aspect: 'stencil' }) }, [[]])).toEqual([[77, 0, 0, 1]]);
  });
});

describe('a binding that does not suit the shader is named', async () => {
  const run = await kernel(
    'layout(binding = 4) uniform sampler2D albedo[2];',
    'result = textureLod(albedo[i & 1], p.xy, 0)',
  );
  const sampler = device.createSampler();
  const good = { image: image(), sampler };

  test.each([
    ['no set', undefined, /no descriptor set is bound at index 0/],
    ['a missing binding', { 3: good }, /is missing from descriptor set/],
    ['too few elements', { 4: good }, /is an array of 2, but .* has only 1/],
    ['a buffer', { 4: [good, counting(1)] }, /holds a buffer there. Bind { image, sampler }/],
    ['no sampler', { 4: [image(), good] }, /an image with no sampler/],
    [
      'integers',
      { 4: [good, { image: image({ format: 'r32uint' }), sampler }] },
      /float texels, but the format there is r32uint/,
    ],
    [
      'a volume',
      { 4: [good, { image: image({ depth: 2 }), sampler }] },
      /is a 2d image, but the view there can only be: 3d/,
    ],
    ['samples', { 4: [good, { image: image({ samples: 4 }), sampler }] }, /has one sample, but the image there has 4/],
  ])('%s', (_, bindings, message) => {
    expect(() => run(bindings, [[]])).toThrow(message);
    expect(() => run(bindings, [[]])).toThrow('set 0, binding 4 ("albedo")');
  });
});

test.each([
  [() => ({ name: counting(1) }), /binding number/],
  [() => ({ 0: [] }), /length of binding 0/],
  [() => ({ 1: [counting(1), undefined] }), /element 1 of binding 1/],
  [() => ({ 0: new Float32Array(4) }), /must be a buffer, an image/],
  [() => ({ 0: { buffer: counting(2), offset: 4, size: 8 } }), /past the size of 8/],
  [() => ({ 0: { buffer: counting(2), offset: 2 } }), /multiple of 4/],
  [() => ({ 0: { buffer: counting(2), format: 'rgba32float' } }), /number of texels/],
  [() => ({ 0: { image: image(), sampler: image() } }), /needs a sampler/],
])('bad set %# is refused', (bindings, message) =>
  expect(() => device.createDescriptorSet(bindings())).toThrow(message),
);
