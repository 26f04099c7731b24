// Small pieces of work whose results show whether, and in what order, they ran.
import { glsl } from '../support/glsl.ts';

export const wordsIn = (buffer) => new Uint32Array(buffer.bytes.buffer, buffer.bytes.byteOffset, buffer.size / 4);

/** A primary from a pool of its own, which `commands` fills. */
export function record(device, commands, { label = '', begin = {}, ...poolOptions } = {}) {
  const buffer = device.createCommandPool(poolOptions).allocate('primary', { label });
  buffer.begin(begin);
  commands(buffer);
  buffer.end();
  return buffer;
}

/** A compute shader that runs `body` once for each workgroup, on `uint words[]`. The result records a dispatch of it. */
export async function kernel(device, body: string, label = '') {
  const source = `layout(local_size_x = 32) in;
    layout(binding = 0) coherent volatile buffer B { uint words[]; };
    layout(push_constant) uniform P { uint argument; };
    void main() { if (gl_LocalInvocationIndex == 0u) { ${body} } }`;
  const shader = device.createShaderModule(glsl('compute', source));
  const pipeline = await device.createComputePipeline({ shader, label });
  return (commands, buffer, groups = 1, argument = 0) => {
    commands.bindPipeline(pipeline);
    commands.bindDescriptorSet('compute', 0, device.createDescriptorSet({ 0: buffer }));
    commands.pushConstants(Uint32Array.of(argument));
    commands.dispatch(groups);
  };
}

/** Counts its arrival in word 0, and then spins until word 1 is set. */
export const SPIN = 'atomicAdd(words[0], 1u); while (atomicAdd(words[1], 0u) == 0u) {}';

/** A batch's wait that the host can end by calling `open`. */
export function gate(device) {
  const semaphore = device.createTimelineSemaphore({ label: 'gate' });
  return { wait: [{ semaphore, value: 1n }], open: () => semaphore.signal(1n) };
}
