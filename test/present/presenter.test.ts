import { setTimeout } from 'node:timers/promises';
import { createDevice, createPresenter } from 'lapilli';
import { afterAll, expect, test, vi } from 'vitest';

const device = await createDevice({ threads: 1 });
afterAll(() => device.destroy());
const pool = device.createCommandPool();

/** A 2x1 canvas that remembers the red of each frame it is given. */
function createCanvas() {
  const shown = [];
  const context = {
    createImageData: (width, height) => ({ data: new Uint8ClampedArray(width * height * 4) }),
    putImageData: ({ data }) => shown.push(data[4]),
  };
  return { width: 2, height: 1, getContext: () => context, shown };
}

function paint({ image }, red, queue = device.queue, wait = []) {
  const commands = pool.allocate();
  commands.begin();
  commands.clearColorImage(image, [red / 255, 0, 0, 1]);
  commands.end();
  queue.submit({ commandBuffers: [commands], wait });
}

test('frames are shown in order, and an image is not acquired until it has been', async () => {
  const canvas = createCanvas();
  const presenter = createPresenter(device, canvas);
  const semaphore = device.createTimelineSemaphore();
  const first = await presenter.acquire();
  paint(first, 1, device.queue, [{ semaphore, value: 1n }]);
  presenter.present(first);
  const second = await presenter.acquire();
  const otherQueue = device.getQueue(0, 1);
  paint(second, 2, otherQueue);
  presenter.present(second, otherQueue);

  const third = presenter.acquire();
  expect(await Promise.race([third, setTimeout(50, 'waiting')])).toBe('waiting');
  expect(canvas.shown).toEqual([]);
  semaphore.signal(1n);
  expect(await third).toBe(first);
  paint(first, 3);
  presenter.present(first);
  await presenter.destroy();
  expect(canvas.shown).toEqual([1, 2, 3]);
  expect(() => first.image.read()).toThrow(/destroyed/);
  await expect(presenter.acquire()).rejects.toThrow(/presenter has been destroyed/);
});

test('misuse is explained', async () => {
  const presenter = createPresenter(device, createCanvas(), { framesInFlight: 1 });
  const frame = await presenter.acquire();
  await expect(presenter.acquire()).rejects.toThrow(/acquired already/);
  await presenter.present(frame);
  expect(() => presenter.present(frame)).toThrow(/not acquired/);
  expect(() => createPresenter(device, { ...createCanvas(), getContext: () => null })).toThrow(/no 2D context/);
  expect(() => createPresenter(device, createCanvas(), { format: 'rgba16float' })).toThrow(/cannot show rgba16float/);
  expect(() => createPresenter(device, createCanvas(), { framesInFlight: 0 })).toThrow(/framesInFlight is 0/);
});

test('a lost device rejects the next acquire, and the presenter can still be destroyed', async () => {
  const doomed = await createDevice({ threads: 0 });
  const presenter = createPresenter(doomed, createCanvas(), { framesInFlight: 1 });
  const frame = await presenter.acquire();
  doomed.queue.submit({ wait: [{ semaphore: doomed.createTimelineSemaphore(), value: 1n }] });
  presenter.present(frame);
  await doomed.destroy();
  await expect(presenter.acquire()).rejects.toMatchObject({ code: 'device-lost' });
  await presenter.destroy();
});

test('after the canvas fails once, the next acquire says so and later frames are shown', async () => {
  const canvas = createCanvas();
  vi.spyOn(canvas.getContext(), 'putImageData').mockImplementationOnce(() => {
    throw new Error('the context is gone');
  });
  const presenter = createPresenter(device, canvas, { framesInFlight: 1 });
  presenter.present(await presenter.acquire());
  await expect(presenter.acquire()).rejects.toThrow('the context is gone');
  const frame = await presenter.acquire();
  paint(frame, 9);
  await presenter.present(frame);
  expect(canvas.shown).toEqual([9]);
});
