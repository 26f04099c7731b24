import { glsl } from '../support/glsl.ts';

/**
 * One dispatch of GLSL or SPIR-V, with typed arrays as the bindings of set 0. Gives what they hold afterwards.
 * A nested list is an array of descriptors. `images` has further bindings, by number.
 */
export async function dispatch(device, source, contents, { groups = [1], push, images, ...stage } = {}) {
  const made = [];
  const own = (object) => {
    made.push(object);
    return object;
  };
  const deep = (change, ...[first, second]) =>
    first.map((item, i) => (Array.isArray(item) ? deep(change, item, second?.[i]) : change(item, second?.[i])));
  try {
    const shader = own(device.createShaderModule(typeof source === 'string' ? glsl('compute', source) : source));
    const pipeline = own(await device.createComputePipeline({ shader, ...stage }));
    const buffers = deep((data) => {
      const buffer = own(device.createBuffer({ size: data.byteLength }));
      buffer.write(data);
      return buffer;
    }, contents);
    const set = own(device.createDescriptorSet({ ...buffers, ...images }));
    const fence = own(device.createFence());
    const commands = own(device.createCommandPool()).allocate();
    commands.begin();
    commands.bindPipeline(pipeline);
    commands.bindDescriptorSet('compute', 0, set);
    if (push) commands.pushConstants(push);
    commands.dispatch(...groups);
    commands.end();
    device.queue.submit({ commandBuffers: [commands] }, fence);
    fence.waitSync();
    return deep((buffer, data) => new data.constructor(buffer.bytes.slice().buffer), buffers, contents);
  } finally {
    for (const object of made.reverse()) object.destroy();
  }
}
