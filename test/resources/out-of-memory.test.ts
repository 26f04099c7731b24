import { DeviceError } from 'lapilli';
import { expect, test } from 'vitest';
import { openRig } from './harness.ts';

const { device, begin, execute } = await openRig({ memory: 32 << 20 });

function exhaustHeap() {
  const ballast = [];
  for (let size = 16 << 20; size >= 64; ) {
    try {
      ballast.push(device.createBuffer({ size }));
    } catch (error) {
      if (!(error instanceof DeviceError)) throw error;
      size /= 2;
    }
  }
  return ballast;
}

test('a blit whose program does not fit is reported by end(), and works once there is room', () => {
  const [source, target] = [1, 2].map((width) => device.createImage({ format: 'r8unorm-srgb', width }));
  source.write(Uint8Array.of(200));
  const blit = (commands) => commands.blitImage(source, target, { filter: 'linear' });
  const commands = begin();
  commands.clearColorImage(target, [0]);
  const ballast = exhaustHeap();
  blit(commands);
  expect(() => commands.end()).toThrow(DeviceError);
  for (const buffer of ballast) buffer.destroy();
  execute(blit);
  expect([...target.read()]).toEqual([200, 200]);
});
