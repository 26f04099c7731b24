import { expect, test } from 'vitest';
import { openRig } from './harness.ts';

const { device, begin, bufferOf, execute, kernel } = await openRig({ deviceGroupSize: 2 });
const perDevice = (options = {}) =>
  device.createImage({ format: 'r8unorm', width: 2, height: 1, perDevice: true, ...options });
const instances = (image) => [0, 1].map((deviceIndex) => [...image.read({ deviceIndex })]);

test('each device transfers within its own instances', () => {
  const [small, large] = [perDevice(), perDevice({ width: 4 })];
  execute((commands) => {
    commands.setDeviceMask(2);
    commands.clearColorImage(small, [1]);
    commands.setDeviceMask(3);
    commands.blitImage(small, large);
  });
  expect(instances(large)).toEqual([Array(4).fill(0), Array(4).fill(255)]);
});

test('a large transfer keeps its device across tasks', () => {
  const buffer = device.createBuffer({ size: 1 << 20, perDevice: true });
  execute((commands) => {
    commands.setDeviceMask(2);
    commands.fillBuffer(buffer, -1);
  });
  expect([buffer.bytes.includes(255), buffer.deviceBytes(1).includes(0)]).toEqual([false, false]);
});

test('a device takes part of a resource from its peer', () => {
  const [image, buffer] = [perDevice(), device.createBuffer({ size: 2, perDevice: true })];
  image.write(Uint8Array.of(1, 2), { deviceIndex: 1 });
  buffer.deviceBytes(1).set([3, 4]);
  execute((commands) => {
    commands.setDeviceMask(1);
    commands.copyImageFromPeer(image, 1, { x: 1 });
    commands.copyBufferFromPeer(buffer, 1, 0, 1);
  });
  expect([...instances(image), [...buffer.bytes]]).toEqual([
    [0, 2],
    [1, 2],
    [3, 0],
  ]);
  expect(() => begin().copyImageFromPeer(image, 2)).toThrow(/from 0 to 1/);
  expect(() => begin().copyBufferFromPeer(bufferOf(new Uint8Array(4)), 1)).toThrow(/perDevice/);
});

test('shaders see the instances of the device that runs them', async () => {
  const run = await kernel(
    'layout(binding = 0) uniform sampler2D map; layout(binding = 1) buffer B { float seen; };',
    'seen = textureLod(map, p.xy, 0).r',
  );
  const [image, seen] = [perDevice(), device.createBuffer({ size: 4, perDevice: true })];
  image.write(Uint8Array.of(255, 255), { deviceIndex: 1 });
  run({ 0: { image, sampler: device.createSampler() }, 1: seen }, [[]]);
  expect([0, 1].map((index) => new Float32Array(seen.deviceBytes(index).slice().buffer)[0])).toEqual([0, 1]);
});

test('no transfer takes protected contents to an unprotected resource', () => {
  const [open, secret] = [false, true].map((isProtected) => ({
    buffer: device.createBuffer({ size: 2, protected: isProtected }),
    image: perDevice({ protected: isProtected }),
  }));
  const transfers = [
    (commands, from, to) => commands.copyBuffer(from.buffer, to.buffer),
    (commands, from, to) => commands.copyBufferToImage(from.buffer, to.image),
    (commands, from, to) => commands.copyImageToBuffer(from.image, to.buffer),
    (commands, from, to) => commands.copyImage(from.image, to.image),
    (commands, from, to) => commands.blitImage(from.image, to.image),
  ];
  for (const transfer of transfers) {
    for (const isProtected of [false, true])
      expect(() => transfer(begin({ protected: isProtected }), secret, open)).toThrow(/protected/);
    execute((commands) => transfer(commands, open, secret), { protected: true });
  }
});
