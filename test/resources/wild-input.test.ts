// With validation off, nothing that a shader or a transfer is given may reach another object's memory.
import fc from 'fast-check';
import { ValidationError } from 'lapilli';
import { expect, test } from 'vitest';
import { addressing, openRig, TRILINEAR } from './harness.ts';
import { random } from './reference-formats.ts';

const { device, execute, kernel } = await openRig({ validation: false });
const WILD = [
  Number.NaN,
  Infinity,
  -Infinity,
  3e38,
  -3e38,
  2 ** 31,
  -(2 ** 31),
  2 ** 30,
  2 ** 22,
  -(2 ** 23),
  1e-40,
  -1e-9,
  0,
  -1,
  0.5,
  1,
];
const next = random(11);
const rows = Array.from({ length: 256 }, () =>
  Array.from({ length: 12 }, () => WILD[Math.floor(next() * WILD.length)]),
);

/** Layers 1 on of a white image whose other layers, and whose neighbours in the heap, are black. */
function island(shape, viewOptions) {
  const image = device.createImage({ format: 'rgba8unorm', ...shape });
  const view = image.createView(viewOptions);
  for (let mipLevel = 0; mipLevel < image.mipLevels; mipLevel++) {
    const region = shape.depth ? { mipLevel } : { mipLevel, z: 1, depth: view.arrayLayers };
    image.write(image.read(region).fill(255), region);
  }
  return view;
}

const SQUARE = { width: 5, height: 5, mipLevels: 3 };
test.each([
  ['sampler2D', 'textureGradOffset(map, p.xy, q.xy, r.xy, ivec2(7, -8))', { ...SQUARE, arrayLayers: 3 }, '2d'],
  ['sampler2D', 'textureGatherOffset(map, p.xy, ivec2(q.xy))', { width: 1, height: 1, arrayLayers: 3 }, '2d'],
  ['sampler2DArray', 'textureLod(map, p.xyz, q.x)', { ...SQUARE, arrayLayers: 4 }, '2d-array'],
  ['sampler3D', 'textureLod(map, p.xyz, q.x)', { ...SQUARE, depth: 3 }, '3d'],
  ['samplerCubeArray', 'textureGrad(map, p, q.xyz, r.xyz)', { ...SQUARE, arrayLayers: 8 }, 'cube-array'],
])('%s: %s reads only its own texels', async (type, expression, shape, dimension) => {
  const run = await kernel(`layout(binding = 0) uniform ${type} map;`, `result = ${expression}`);
  const layers = shape.depth ? {} : { baseArrayLayer: 1, arrayLayers: shape.arrayLayers - 2 };
  const image = island(shape, { dimension, ...layers });
  for (const mode of ['repeat', 'mirror-repeat', 'clamp-to-edge', 'clamp-to-border', 'mirror-clamp-to-edge']) {
    for (const filters of [{}, { ...TRILINEAR, maxAnisotropy: 2 }]) {
      const sampler = device.createSampler({ ...filters, ...addressing(mode), borderColor: 'opaque-white' });
      // A NaN weight gives NaN; any other value would have come from outside.
      expect(
        run({ 0: { image, sampler } }, rows)
          .flat()
          .filter((value) => Math.abs(value - 1) > 1e-6),
      ).toEqual([]);
    }
  }
});

test('stores and atomics at wild coordinates stay inside their view', async () => {
  const run = await kernel(
    'layout(binding = 0, r32ui) uniform uimage2DArray to[];',
    'imageStore(to[nonuniformEXT(int(q.x))], ivec3(p.xyz), uvec4(1)); imageAtomicOr(to[nonuniformEXT(int(q.y))], ivec3(r.xyz), 2)',
  );
  const before = device.createBuffer({ size: 4096 });
  const image = device.createImage({ format: 'r32uint', width: 2, height: 2, arrayLayers: 3 });
  const after = device.createBuffer({ size: 4096 });
  const view = image.createView({ baseArrayLayer: 1, arrayLayers: 1 });
  run({ 0: [view, view] }, rows);
  const isTouched = (bytes) => bytes.some((byte) => byte !== 0);
  const places = [before.bytes, ...[0, 1, 2].map((z) => image.read({ z, depth: 1 })), after.bytes];
  expect(places.map(isTouched)).toEqual([false, false, true, false, false]);
});

test('a binding of the wrong kind is still refused', async () => {
  const run = await kernel('layout(binding = 0) uniform sampler2D map;', 'result = textureLod(map, p.xy, 0)');
  expect(() => run({ 0: device.createBuffer({ size: 64 }) }, [[]])).toThrow(/binding 0 \("map"\)/);
});

test('transfers with wild arguments are refused, or stay inside their resources', () => {
  const guards = [];
  const guarded = (create) => {
    guards.push(device.createBuffer({ size: 64 }));
    const resource = create();
    guards.push(device.createBuffer({ size: 64 }), device.createBuffer({ size: 512 }));
    return resource;
  };
  const buffers = [0, 1].map(() => guarded(() => device.createBuffer({ size: 64 })));
  const images = [0, 1].map(() =>
    guarded(() => device.createImage({ format: 'r8unorm', width: 4, height: 4, arrayLayers: 2, mipLevels: 2 })),
  );
  const number = fc.oneof(
    { weight: 8, arbitrary: fc.constantFrom(undefined, 0, 1, 1, 2, 4) },
    fc.constantFrom(...WILD, 64, 2 ** 32, '1', null),
  );
  const fields = (...names) => fc.record(Object.fromEntries(names.map((name) => [name, number])), { requiredKeys: [] });
  const region = fields(
    'mipLevel',
    'x',
    'y',
    'z',
    'width',
    'height',
    'depth',
    'bufferOffset',
    'bytesPerRow',
    'rowsPerImage',
  );
  const range = fields('baseMipLevel', 'mipLevels', 'baseArrayLayer', 'arrayLayers');
  const call = (name, resources, ...rest) =>
    fc.tuple(...rest).map((args) => (commands) => commands[name](...resources, ...args));
  const calls = fc.oneof(
    call('fillBuffer', [buffers[0], -1], number, number),
    call('updateBuffer', [buffers[0], new Uint8Array(7).fill(1)], number),
    call('copyBuffer', buffers, number, number, number),
    call('copyBufferFromPeer', [buffers[0]], number, number, number),
    call('copyBufferToImage', [buffers[0], images[0]], region),
    call('copyImageToBuffer', [images[0], buffers[1]], region),
    call('copyImage', images, fc.record({ source: region, destination: region, width: number })),
    call('blitImage', images, fc.record({ source: region, destination: region, filter: fc.constant('linear') })),
    call('clearColorImage', [images[0], [1]], range),
    call('generateMipmaps', [images[0]], range),
  );
  const outcomes = { recorded: 0, refused: 0 };
  execute((commands) => {
    for (const attempt of fc.sample(calls, { seed: 9, numRuns: 3000 })) {
      try {
        attempt(commands);
        outcomes.recorded++;
      } catch (error) {
        if (!(error instanceof ValidationError)) throw error;
        outcomes.refused++;
      }
    }
  });
  expect(Math.min(outcomes.recorded, outcomes.refused)).toBeGreaterThan(500);
  expect(guards.filter(({ bytes }) => bytes.some((byte) => byte !== 0))).toEqual([]);
});
