// The module that each recording thread of `npm run bench -- recorders` loads.
import type { Buffer, CommandBuffer, Device, Handle, Pipeline } from 'lapilli';
import type { RecordContext } from 'lapilli/recorders';

export interface DrawData {
  pipeline: Handle<Pipeline>;
  indices: Handle<Buffer>;
}

/** Draws to record, or steps of plain arithmetic, which show how far the machine itself scales. */
export type DrawJob = { draws: number } | { steps: number };

export function setup(device: Device, data: DrawData) {
  return { pipeline: device.get(data.pipeline), indices: device.get(data.indices), constants: new Float32Array(20) };
}

function calculate(steps: number): number {
  let [a, b, c] = [1, 2, 3];
  for (let step = 0; step < steps; step++) {
    a = (a + step) ^ (a >>> 3);
    b = (b + a) ^ (b >>> 5);
    c = (c - step) ^ (c >>> 7);
  }
  return a ^ b ^ c;
}

export function record(
  commands: CommandBuffer,
  job: DrawJob,
  { state }: RecordContext<ReturnType<typeof setup>>,
): void {
  if ('steps' in job) {
    state.constants[0] = calculate(job.steps);
    return;
  }
  commands.bindPipeline(state.pipeline);
  commands.bindIndexBuffer(state.indices, 'uint32');
  commands.setViewport(0, 0, 64, 64);
  commands.setScissor(0, 0, 64, 64);
  for (let draw = 0; draw < job.draws; draw++) {
    state.constants[0] = draw;
    commands.pushConstants(state.constants);
    commands.drawIndexed(3);
  }
}
