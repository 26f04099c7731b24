import { describe, expect, test } from 'vitest';
import { addressing, expectClose, LINEAR, openRig } from './harness.ts';
import { decode, parseFormat, randomBytes } from './reference-formats.ts';
import { randomImage, sample, texelAt } from './reference-sampler.ts';

const { device, begin, bufferOf, execute, upload } = await openRig({ threads: 2 });
const image = (options = {}) => device.createImage({ format: 'rgba8unorm', width: 4, height: 4, ...options });
const buffer = (size = 64) => device.createBuffer({ size });
const expectBytes = (actual, expected) => expect(Buffer.compare(actual, expected)).toBe(0);

function texelsOf(source, region = {}) {
  const [format, bytes] = [parseFormat(source.format), source.read(region)];
  return Array.from({ length: bytes.length / format.bytes }, (_, index) => decode(format, bytes, index * format.bytes));
}

describe('buffers', () => {
  test.each([20, 1_000_004])('a fill of %d bytes touches no others', (size) => {
    const target = buffer(size + 16);
    execute((commands) => commands.fillBuffer(target, 0xdeadbeef, 4, size));
    expectBytes(target.bytes, new Uint8Array(new Uint32Array(size / 4 + 4).fill(0xdeadbeef, 1, size / 4 + 1).buffer));
  });

  test('a whole fill leaves the bytes after the last word', () => {
    const target = buffer(6);
    execute((commands) => commands.fillBuffer(target, -1));
    expect([...target.bytes]).toEqual([255, 255, 255, 255, 0, 0]);
  });

  test.each([1, 77, 1_000_001])('a copy of %d bytes needs no alignment', (size) => {
    const bytes = randomBytes(size + 3);
    const [source, target] = [bufferOf(bytes), buffer(size + 9)];
    execute((commands) => commands.copyBuffer(source, target, 3, 5));
    const expected = new Uint8Array(size + 9);
    expected.set(bytes.subarray(3), 5);
    expectBytes(target.bytes, expected);
  });

  test('an update takes its bytes at the call', () => {
    const [target, bytes] = [buffer(65540), randomBytes(65536)];
    execute((commands) => {
      commands.updateBuffer(target, bytes, 4);
      bytes.fill(0);
    });
    expectBytes(target.bytes.subarray(4), randomBytes(65536));
  });
});

describe('copies', () => {
  test('go from a padded buffer through two images and back', () => {
    const bytes = randomBytes(400);
    const [source, target] = [bufferOf(bytes), buffer(3 * 2 * 2 * 4)];
    const layers = image({ width: 12, height: 8, arrayLayers: 3, mipLevels: 2 });
    const volume = image({ format: 'r32uint', depth: 4 });
    const box = { width: 3, height: 2, depth: 2 };
    execute((commands) => {
      commands.copyBufferToImage(source, layers, {
        mipLevel: 1,
        x: 2,
        y: 1,
        z: 1,
        ...box,
        bufferOffset: 8,
        bytesPerRow: 20,
        rowsPerImage: 5,
      });
      commands.copyImage(layers, volume, {
        source: { mipLevel: 1, x: 2, y: 1, z: 1 },
        destination: { x: 1, z: 2 },
        ...box,
      });
      commands.copyImageToBuffer(volume, target, { x: 1, z: 2, ...box });
    });
    expect([...target.bytes]).toEqual([8, 28, 108, 128].flatMap((start) => [...bytes.subarray(start, start + 12)]));
    expect(new Uint32Array(volume.read().buffer).filter((word) => word !== 0).length).toBe(12);
  });

  test('of a large image are split among threads', () => {
    const texels = randomImage({ format: 'rg8uint', width: 701, height: 403, arrayLayers: 2 });
    const [source, target] = [upload(texels), device.createImage(texels.options)];
    execute((commands) => commands.copyImage(source, target));
    expectBytes(target.read(), texels.levels[0].bytes);
  });

  test('take depth and stencil together, or the one that is named', () => {
    const [source, both, one] = [0, 1, 2].map(() => image({ format: 'depth16unorm-stencil8', width: 1, height: 1 }));
    execute((commands) => {
      commands.clearDepthStencilImage(source, { depth: 1, stencil: 0x105 });
      commands.copyImage(source, both);
      commands.copyImage(source, one, { source: { aspect: 'stencil' } });
    });
    const contents = (target) => [...target.read(), ...target.read({ aspect: 'stencil' })];
    expect([contents(both), contents(one)]).toEqual([
      [255, 255, 5],
      [0, 0, 5],
    ]);
  });
});

test.each([
  ['r8snorm', [-1], [-1, 0, 0, 1]],
  ['bgra8unorm-srgb', [1, 0, 0, 1], [1, 0, 0, 1]],
  ['rg16sint', [-7, 9], [-7, 9, 0, 1]],
  ['rgba16float', [0.5, 2, -4, 0], [0.5, 2, -4, 0]],
  ['rgba32uint', [1, 2, 3, 2 ** 32 - 1], [1, 2, 3, 2 ** 32 - 1]],
])('a clear of %s covers its range and no more', (format, color, texel) => {
  const target = image({ format, width: 42, height: 6, arrayLayers: 3, mipLevels: 3 });
  const [zero] = texelsOf(target);
  execute((commands) =>
    commands.clearColorImage(target, color, { baseMipLevel: 1, baseArrayLayer: 1, arrayLayers: 1 }),
  );
  for (const mipLevel of [0, 1, 2]) {
    for (const z of [0, 1, 2]) {
      const texels = texelsOf(target, { mipLevel, z, depth: 1 });
      expect(texels).toEqual(texels.map(() => (mipLevel > 0 && z === 1 ? texel : zero)));
    }
  }
});

describe('blits', () => {
  /** The specification's mapping, for a blit to the whole of `size`. */
  function blitted(texels, from, size, filter) {
    const sampler = {
      ...(filter === 'linear' ? LINEAR : {}),
      ...addressing('clamp-to-edge'),
      unnormalizedCoordinates: true,
    };
    return Array.from({ length: size[0] * size[1] * size[2] }, (_, index) => {
      const at = [index % size[0], Math.floor(index / size[0]) % size[1], Math.floor(index / size[0] / size[1])];
      const coordinates = at.map((value, axis) => from.origin[axis] + ((value + 0.5) * from.extent[axis]) / size[axis]);
      return sample(texels, sampler, { coordinates, layer: Math.floor(coordinates[2]) });
    });
  }

  test.each([
    ['rgba32float', 'rgba32float', 'linear', { arrayLayers: 2 }, 1e-5],
    ['rgba32float', 'rgba32float', 'linear', { depth: 3 }, 1e-5],
    ['rgba8unorm', 'bgra8unorm', 'linear', { arrayLayers: 2 }, 0.011],
    ['rgba8unorm-srgb', 'rgba16float', 'linear', { arrayLayers: 2 }, 0.009],
    ['rg8sint', 'rgba32sint', 'nearest', { depth: 3 }, 0],
    ['depth16unorm', 'depth16unorm', 'nearest', { arrayLayers: 2 }, 0],
  ])('scale and mirror %s into %s (%s, %j)', (format, targetFormat, filter, shape, tolerance) => {
    const texels = randomImage({ format, width: 10, height: 9, ...shape });
    const slices = shape.depth ?? 2;
    const target = image({ format: targetFormat, width: 19, height: 5, ...(shape.depth ? { depth: 4 } : shape) });
    const source = upload(texels);
    execute((commands) => commands.blitImage(source, target, { filter, source: { x: 1, width: 9, y: 9, height: -7 } }));
    const expected = blitted(
      texels,
      { origin: [1, 9, 0], extent: [9, -7, slices] },
      [19, 5, shape.depth ? 4 : 2],
      filter,
    );
    expectClose(texelsOf(target), expected, tolerance);
  });

  test('write only their box, which may be the mirrored side', () => {
    const source = image({ format: 'r8uint', width: 3, height: 1 });
    const target = image({ format: 'r8uint', width: 9, height: 2 });
    source.write(Uint8Array.of(1, 2, 3));
    execute((commands) => commands.blitImage(source, target, { destination: { x: 7, width: -6, y: 1 } }));
    expect([...target.read()]).toEqual([...Array(9).fill(0), 0, 3, 3, 2, 2, 1, 1, 0, 0]);
  });

  test.each(['rgba8unorm', 'rgba8unorm-srgb', 'r32float'])('mip generation averages %s in linear light', (format) => {
    const texels = randomImage({ format, width: 256, height: 8, mipLevels: 9 });
    const target = upload(texels);
    execute((commands) => commands.generateMipmaps(target));
    for (let mipLevel = 1; mipLevel < 9; mipLevel++) {
      const [width, height] = texels.levels[mipLevel].size;
      const lastRow = texels.levels[mipLevel - 1].size[1] - 1;
      const expected = Array.from({ length: width * height }, (_, index) => {
        const [x, y] = [2 * (index % width), 2 * Math.floor(index / width)];
        const four = [0, 1, 2, 3].map((tap) =>
          texelAt(texels, mipLevel - 1, [x + (tap & 1), Math.min(lastRow, y + (tap >> 1))]),
        );
        return [0, 1, 2, 3].map((component) => four.reduce((sum, texel) => sum + texel[component] / 4, 0));
      });
      expectClose(
        texelsOf(target, { mipLevel }),
        expected,
        { rgba8unorm: 0.502 / 255, 'rgba8unorm-srgb': 0.0045 }[format] ?? 1e-6,
      );
      texels.levels[mipLevel].bytes = target.read({ mipLevel });
    }
  });
});

const same = buffer();
const depth = image({ format: 'depth32float' });
test.each([
  ['vkCmdFillBuffer-dstOffset-00024', (c) => c.fillBuffer(buffer(), 0, 64)],
  ['vkCmdFillBuffer-dstOffset-00025', (c) => c.fillBuffer(buffer(), 0, 2)],
  ['vkCmdFillBuffer-size-00026', (c) => c.fillBuffer(buffer(), 0, 0, 0)],
  ['vkCmdFillBuffer-size-00027', (c) => c.fillBuffer(buffer(), 0, 4, 64)],
  ['vkCmdFillBuffer-size-00028', (c) => c.fillBuffer(buffer(), 0, 0, 6)],
  ['vkCmdUpdateBuffer-dataSize-00033', (c) => c.updateBuffer(buffer(), new Uint8Array(68))],
  ['vkCmdUpdateBuffer-dataSize-00037', (c) => c.updateBuffer(buffer(70000), new Uint8Array(65540))],
  ['vkCmdCopyBuffer-size-00116', (c) => c.copyBuffer(buffer(), buffer(32))],
  ['vkCmdCopyBuffer-pRegions-00117', (c) => c.copyBuffer(same, same, 0, 8, 9)],
  ['vkCmdCopyBufferToImage-pRegions-00171', (c) => c.copyBufferToImage(buffer(63), image())],
  ['vkCmdCopyImageToBuffer-srcImage-00188', (c) => c.copyImageToBuffer(image({ samples: 4 }), buffer())],
  ['vkCmdCopyImage-srcImage-00135', (c) => c.copyImage(image(), image({ format: 'r8unorm' }))],
  ['vkCmdCopyImage-pRegions-00124', (c) => c.copyImage(depth, depth, { destination: { x: 1 }, width: 2 })],
  ['vkCmdBlitImage-srcImage-00230', (c) => c.blitImage(image(), image({ format: 'r8uint' }))],
  ['vkCmdBlitImage-srcImage-00231', (c) => c.blitImage(depth, image())],
  ['vkCmdBlitImage-pRegions-00216', (c) => c.blitImage(image(), image(), { destination: { width: -1 } })],
  ['vkCmdBlitImage-filter-02001', (c) => c.generateMipmaps(image({ format: 'r8uint' }), { filter: 'linear' })],
  ['vkCmdResolveImage-srcImage-00257', (c) => c.resolveImage(image(), image())],
  ['vkCmdClearColorImage-image-00007', (c) => c.clearColorImage(depth, [0])],
  ['VkClearDepthStencilValue-depth-02506', (c) => c.clearDepthStencilImage(depth, { depth: 2 })],
])('VUID-%s is refused, and recording goes on', (rule, misuse) => {
  const commands = begin();
  expect(() => misuse(commands)).toThrow(expect.objectContaining({ vuid: `VUID-${rule}` }));
  commands.end();
  expect(commands.state).toBe('executable');
});
