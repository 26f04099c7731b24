import { createDevice } from 'lapilli';
import { createRecorders } from 'lapilli/recorders';
import { afterAll, onTestFinished } from 'vitest';

export const moduleNamed = (name) => new URL(`./modules/${name}.js`, import.meta.url);
export const plainJobs = (count) => Array.from({ length: count }, () => ({}));

/** A device with a buffer of words, for recorders that run modules/fill.js. */
export async function createHarness(options = { threads: 1 }) {
  const device = await createDevice(options);
  afterAll(() => device.destroy());
  const buffer = device.createBuffer({ size: 1024 });
  const pool = device.createCommandPool();

  function submit(secondaries, wait = []) {
    const primary = pool.allocate();
    primary.begin();
    primary.executeCommands(secondaries);
    primary.end();
    device.queue.submit({ commandBuffers: [primary], wait });
  }

  return {
    device,
    buffer,
    submit,
    words: (count) => Array.from(new Uint32Array(buffer.bytes.buffer, buffer.bytes.byteOffset, count)),
    async execute(secondaries) {
      submit(secondaries);
      await device.queue.waitIdle();
    },
    async start(more = {}) {
      const defaults = { module: moduleNamed('fill'), threads: 2, data: { buffer: buffer.handle } };
      const recorders = await createRecorders(device, { ...defaults, ...more });
      onTestFinished(() => recorders.destroy());
      return recorders;
    },
  };
}
