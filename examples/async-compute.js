// Two queues work at once: one simulates a step while the other copies out the step before it.
// Two timeline semaphores order them, and the host submits everything up front.
import { createDevice } from 'lapilli';
import { compileGlsl } from 'lapilli/glsl';

const STEP = `#version 450
layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer Before { uint before[]; };
layout(binding = 1) writeonly buffer After { uint after[]; };
void main() {
  uint cell = gl_GlobalInvocationID.x;
  after[cell] = before[cell] + (cell > 0 ? before[cell - 1] : 0);
}`;

const [STEPS, CELLS] = [6, 64];
const device = await createDevice();
const pipeline = await device.createComputePipeline({
  shader: device.createShaderModule(await compileGlsl(STEP, 'compute')),
});
const states = [0, 1].map(() => device.createBuffer({ size: CELLS * 4 }));
states[0].write(Uint32Array.of(1));
const history = device.createBuffer({ size: STEPS * CELLS * 4 });
const simulated = device.createTimelineSemaphore();
const copied = device.createTimelineSemaphore();

/** Gives a function that records and submits a batch on the first queue of a family. */
function submitter(queueFamily) {
  const pool = device.createCommandPool({ queueFamily });
  return (wait, signal, record) => {
    const commands = pool.allocate();
    commands.begin();
    commands.pipelineBarrier();
    record(commands);
    commands.end();
    device.getQueue(queueFamily, 0).submit({ commandBuffers: [commands], wait: [wait], signal: [signal] });
  };
}
const onComputeQueue = submitter(1);
const onTransferQueue = submitter(2);
const at = (semaphore, step) => ({ semaphore, value: BigInt(Math.max(0, step)) });

for (let step = 1; step <= STEPS; step++) {
  const [before, after] = [states[(step - 1) % 2], states[step % 2]];
  // This step overwrites the result of two steps ago, so that copy must be over.
  onComputeQueue(at(copied, step - 2), at(simulated, step), (commands) => {
    commands.bindPipeline(pipeline);
    commands.bindDescriptorSet('compute', 0, device.createDescriptorSet({ 0: before, 1: after }));
    commands.dispatch(CELLS / 64);
  });
  onTransferQueue(at(simulated, step), at(copied, step), (commands) => {
    commands.copyBuffer(after, history, 0, (step - 1) * after.size, after.size);
  });
}
await copied.wait(BigInt(STEPS));

for (let step = 1; step <= STEPS; step++) {
  console.log(
    new Uint32Array(history.bytes.buffer, history.bytes.byteOffset + (step - 1) * CELLS * 4, step + 1).join(' '),
  );
}
