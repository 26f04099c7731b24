import { attachDevice, DeviceError, ValidationError } from 'lapilli';
import { describe, expect, test } from 'vitest';
import { openRig } from './harness.ts';
import { randomBytes } from './reference-formats.ts';

const { device } = await openRig({ deviceGroupSize: 2 });
const image = (options = {}) => device.createImage({ format: 'rgba8unorm', width: 8, height: 8, ...options });

describe('buffers', () => {
  test('start zeroed, even in memory that was used', () => {
    const used = device.createBuffer({ size: 4096 });
    used.bytes.fill(9);
    used.destroy();
    expect(device.createBuffer({ size: 4096 }).bytes).toEqual(new Uint8Array(4096));
  });

  test('write any view at an offset', () => {
    const buffer = device.createBuffer({ size: 7 });
    buffer.write(new DataView(Uint8Array.of(1, 2, 3, 4).buffer, 1, 2), 5);
    expect([...buffer.bytes]).toEqual([0, 0, 0, 0, 0, 2, 3]);
    for (const offset of [6, -1, 0.5, Number.NaN])
      expect(() => buffer.write(new Uint8Array(2), offset)).toThrow(ValidationError);
    expect(() => buffer.write([1])).toThrow(/typed array/);
  });

  test('give no access once destroyed', () => {
    const buffer = device.createBuffer({ size: 4, label: 'old' });
    expect(buffer.bytes.length).toBe(4);
    buffer.destroy();
    expect(() => buffer.bytes).toThrow('Cannot access buffer "old": it has been destroyed.');
    expect(() => buffer.write(new Uint8Array(1))).toThrow(/destroyed/);
  });

  test.each([0, -1, 1.5, Number.NaN, '4', Infinity])('refuse the size %j', (size) => {
    expect(() => device.createBuffer({ size })).toThrow(ValidationError);
  });
});

describe('images', () => {
  test.each(['r8unorm', 'rg16float', 'rgba32sint', 'depth16unorm'])(
    'keep each level and layer of %s apart',
    (format) => {
      const target = image({ format, width: 256, height: 5, arrayLayers: 3, mipLevels: 'all' });
      expect(target.mipLevels).toBe(9);
      const levels = Array.from({ length: 9 }, (_, mipLevel) =>
        randomBytes(target.read({ mipLevel }).length, mipLevel),
      );
      for (const [mipLevel, bytes] of levels.entries()) target.write(bytes, { mipLevel });
      for (const [mipLevel, bytes] of levels.entries())
        expect(Buffer.compare(target.read({ mipLevel }), bytes)).toBe(0);
    },
  );

  test('read and write boxes', () => {
    const volume = image({ format: 'r8uint', width: 3, height: 2, depth: 2 });
    volume.write(Uint8Array.of(1, 2), { x: 1, y: 1, z: 1 });
    expect([...volume.read()]).toEqual([0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2]);
    const into = new Uint8ClampedArray(4);
    expect([...volume.read({ x: 2, y: 1, into })]).toEqual([0, 2]);
    expect([...into]).toEqual([0, 2, 0, 0]);
    expect(volume.read().buffer).toBeInstanceOf(ArrayBuffer);
  });

  test('keep depth and stencil apart', () => {
    const both = image({ format: 'depth24plus-stencil8', width: 2, height: 1 });
    both.write(Float32Array.of(0.25, 1));
    both.write(Uint8Array.of(7, 8), { aspect: 'stencil' });
    expect([...new Float32Array(both.read().buffer), ...both.read({ aspect: 'stencil' })]).toEqual([0.25, 1, 7, 8]);
  });

  test.each([
    [{ format: 'bc7-rgba-unorm' }, /"bc7-rgba-unorm" is not supported/],
    [{ width: 16385 }, /width.*1 to 16384/],
    [{ height: 0 }, /height/],
    [{ depth: 2049 }, /depth.*1 to 2048/],
    [{ arrayLayers: 2049 }, /arrayLayers/],
    [{ depth: 2, arrayLayers: 2 }, /arrayLayers of a 3d image/],
    [{ mipLevels: 5 }, /mipLevels.*1 to 4/],
    [{ dimension: 'cube', height: 4 }, /00954/],
    [{ samples: 4, mipLevels: 2 }, /02257/],
    [{ samples: 2 }, /samples/],
  ])('refuse %j', (options, message) => expect(() => image(options)).toThrow(message));

  test('refuse host copies that do not fit', () => {
    expect(() => image().write(new Uint8Array(255))).toThrow(/takes 256 bytes of rgba8unorm, but 255 were given/);
    expect(() => image().read({ mipLevel: 1 })).toThrow(/mipLevel is 1/);
    expect(() => image().read({ x: 4, width: 5 })).toThrow(/does not lie within level 0/);
    expect(() => image().read({ aspect: 'depth' })).toThrow(/no aspect "depth"/);
    expect(() => image().read({ into: new Uint8Array(4) })).toThrow(/`into` has only 4/);
    expect(() => image({ samples: 4 }).read()).toThrow(/multisampled/);
  });

  test.each([
    [{ format: 'rg8unorm' }, /01018/],
    [{ dimension: 'cube' }, /6 array layers/],
    [{ dimension: '3d' }, /cannot form a 3d view/],
    [{ baseMipLevel: 1 }, /mip levels/],
    [{ swizzle: 'xyzw' }, /swizzle/],
  ])('refuse the view %j', (options, message) => expect(() => image().createView(options)).toThrow(message));
});

test.each([
  [{ magFilter: 'cubic' }, /magFilter must be one of "nearest", "linear"/],
  [{ maxAnisotropy: 17 }, /maxAnisotropy/],
  [{ lodBias: Number.NaN }, /lodBias/],
  [{ lodMinClamp: 2, lodMaxClamp: 1 }, /lodMaxClamp/],
  [{ unnormalizedCoordinates: true, addressModeU: 'repeat' }, /01075/],
])('samplers refuse %j', (options, message) => expect(() => device.createSampler(options)).toThrow(message));

test('the host has no access to protected resources', () => {
  const buffer = device.createBuffer({ size: 4, protected: true });
  const secret = image({ protected: true });
  const attempts = [
    () => buffer.bytes,
    () => buffer.deviceBytes(0),
    () => buffer.write(new Uint8Array(4)),
    () => secret.read(),
    () => secret.write(new Uint8Array(256)),
  ];
  for (const attempt of attempts) expect(attempt).toThrow(/is protected/);
});

test('the host reaches each instance of a per-device resource', () => {
  const buffer = device.createBuffer({ size: 2, perDevice: true });
  buffer.write(Uint8Array.of(1, 2));
  buffer.deviceBytes(1)[0] = 9;
  expect([...buffer.bytes, ...buffer.deviceBytes(1)]).toEqual([1, 2, 9, 2]);
  expect(() => buffer.deviceBytes(2)).toThrow(/device index/);
  const texel = image({ format: 'r8uint', width: 1, height: 1, perDevice: true });
  texel.write(Uint8Array.of(3));
  texel.write(Uint8Array.of(4), { deviceIndex: 0 });
  expect([...texel.read(), ...texel.read({ deviceIndex: 1 })]).toEqual([4, 3]);
});

test('another attachment of the device rebuilds each object from its handle', async () => {
  const other = await attachDevice(device.share());
  const original = image({ mipLevels: 2, label: 'shared' });
  const view = original.createView({ baseMipLevel: 1, format: 'bgra8unorm' });
  original.write(randomBytes(64), { mipLevel: 1 });
  const rebuilt = other.get(view.handle);
  expect([rebuilt.width, rebuilt.format, rebuilt.image.label]).toEqual([4, 'bgra8unorm', 'shared']);
  expect(rebuilt.image.read({ mipLevel: 1 })).toEqual(randomBytes(64));
});

test('destroying gives all memory back, and running out leaks none', () => {
  const before = device.memoryStats().usedBytes;
  const [texture, sampler, buffer] = [image({ label: 'a' }), device.createSampler(), device.createBuffer({ size: 9 })];
  const view = texture.createView();
  const set = device.createDescriptorSet({ 0: { image: view, sampler }, 5: [buffer, buffer] });
  for (const object of [set, view, texture, sampler, buffer]) object.destroy();
  expect(() => image({ width: 16384, height: 16384 })).toThrow(DeviceError);
  expect(() => device.createBuffer({ size: 2 ** 31 - 1, perDevice: true })).toThrow(
    expect.objectContaining({ code: 'out-of-device-memory' }),
  );
  expect(device.memoryStats().usedBytes).toBe(before);
});
