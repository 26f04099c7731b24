// Checks that run unchanged in Node and in a page.
import { createDevice } from 'lapilli';
import { createRecorders } from 'lapilli/recorders';
import { createScene } from '../../../examples/demo/scene/scene.ts';

export async function runOnce(device, record) {
  const commands = device.createCommandPool().allocate();
  commands.begin();
  record(commands);
  commands.end();
  const fence = device.createFence();
  device.queue.submit({ commandBuffers: [commands] }, fence);
  await fence.wait();
}

export const wordsOf = (buffer) => Array.from(new Uint32Array(buffer.bytes.slice().buffer));

/** A small frame of the demo scene. */
export async function renderScene(module, threads) {
  const device = await createDevice({ threads });
  const target = device.createImage({ format: 'rgba8unorm', width: 160, height: 90 });
  const recorders = await createRecorders(device, { module, threads });
  const scene = await createScene(device, [target]);
  device.queue.submit({ commandBuffers: [await scene.record(recorders, 0, 0, 800)] });
  await device.queue.waitIdle();
  const bytes = Array.from(target.read());
  await recorders.destroy();
  await device.destroy();
  return bytes;
}
