// Counts the primes below a limit: one invocation for each number, and one atomic counter for all.
import { createDevice } from 'lapilli';
import { compileGlsl } from 'lapilli/glsl';

const SHADER = `#version 450
layout(local_size_x = 64) in;
layout(push_constant) uniform Parameters { uint limit; };
layout(binding = 0) buffer Result { uint primes; };
void main() {
  uint number = gl_GlobalInvocationID.x;
  if (number < 2 || number >= limit) return;
  for (uint divisor = 2; divisor * divisor <= number; divisor++) {
    if (number % divisor == 0) return;
  }
  atomicAdd(primes, 1);
}`;

const limit = 100_000;
const device = await createDevice();
const result = device.createBuffer({ size: 4 });
const shader = device.createShaderModule(await compileGlsl(SHADER, 'compute'));

const commands = device.createCommandPool().allocate();
commands.begin();
commands.bindPipeline(await device.createComputePipeline({ shader }));
commands.bindDescriptorSet('compute', 0, device.createDescriptorSet({ 0: result }));
commands.pushConstants(Uint32Array.of(limit));
commands.dispatch(Math.ceil(limit / 64));
commands.end();

device.queue.submit({ commandBuffers: [commands] });
await device.queue.waitIdle();

// `bytes` is the buffer's own memory, so there is nothing to map or copy.
const [primes] = new Uint32Array(result.bytes.buffer, result.bytes.byteOffset, 1);
console.log(`${primes} primes below ${limit}`);
