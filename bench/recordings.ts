// Long command buffers of one family each, recorded with plain loops. A scene's player would cost more than the calls.
import type { CommandBuffer, Device } from 'lapilli';
import { compileGlsl } from 'lapilli/glsl';
import { mapValues } from './peers/kit.ts';

const VERTEX_SHADER = `#version 450
layout(push_constant) uniform P { mat4 mvp; vec4 offset; };
void main() { gl_Position = mvp * vec4(gl_VertexIndex) + offset; }`;
const COMPUTE_SHADER = `#version 450
layout(local_size_x=1) in; layout(binding=0) buffer R { uint result; };
void main() { result = 1; }`;

/** Each recording repeats a pair of commands. */
const PAIRS = 10_000;
export const COMMANDS_PER_RECORDING = 2 * PAIRS;

/** The least that a draw needs. */
export async function createDrawObjects(device: Device) {
  const renderPass = device.createRenderPass({ attachments: [{ format: 'depth32float' }] });
  const shader = device.createShaderModule(await compileGlsl(VERTEX_SHADER, 'vertex'));
  const pipeline = await device.createGraphicsPipeline({ renderPass, vertex: { shader } });
  return { renderPass, pipeline, indices: device.createBuffer({ size: 12 }) };
}

/** Each resets a pool and records into it. Nothing is submitted. */
export async function createRecordings(device: Device): Promise<Record<string, () => void>> {
  const { renderPass, pipeline, indices } = await createDrawObjects(device);
  const shader = device.createShaderModule(await compileGlsl(COMPUTE_SHADER, 'compute'));
  const kernel = await device.createComputePipeline({ shader });
  const buffers = [device.createBuffer({ size: 16 }), device.createBuffer({ size: 16 })] as const;
  const set = device.createDescriptorSet({ 0: buffers[0] });
  const constants = new Float32Array(20);
  const pool = device.createCommandPool();
  const [primary, secondary] = [pool.allocate(), pool.allocate('secondary')];
  const inPass = { renderPassContinue: true, inheritance: { renderPass } };

  function beginDraws(): CommandBuffer {
    secondary.begin(inPass);
    secondary.bindPipeline(pipeline);
    secondary.bindIndexBuffer(indices, 'uint32');
    secondary.setViewport(0, 0, 64, 64);
    secondary.setScissor(0, 0, 64, 64);
    secondary.pushConstants(constants);
    return secondary;
  }

  function beginDispatches(): CommandBuffer {
    primary.begin();
    primary.bindPipeline(kernel);
    primary.bindDescriptorSet('compute', 0, set);
    return primary;
  }

  const pairs: Record<string, [begin: () => CommandBuffer, pair: (commands: CommandBuffer, index: number) => void]> = {
    'push 80 bytes, draw': [
      beginDraws,
      (commands) => {
        commands.pushConstants(constants);
        commands.drawIndexed(3);
      },
    ],
    'bind a vertex buffer, draw': [
      beginDraws,
      (commands, index) => {
        commands.bindVertexBuffer(0, buffers[index & 1]!);
        commands.draw(3);
      },
    ],
    'scissor, draw': [
      beginDraws,
      (commands, index) => {
        commands.setScissor(0, 0, 1 + (index & 63), 64);
        commands.draw(3);
      },
    ],
    'dispatch, barrier': [
      beginDispatches,
      (commands) => {
        commands.dispatch(1);
        commands.pipelineBarrier();
      },
    ],
    'fill, copy': [
      beginDispatches,
      (commands, index) => {
        commands.fillBuffer(buffers[0], index);
        commands.copyBuffer(buffers[0], buffers[1]);
      },
    ],
  };
  return mapValues(pairs, ([begin, pair]) => () => {
    pool.reset();
    const commands = begin();
    for (let index = 0; index < PAIRS; index++) pair(commands, index);
    commands.end();
  });
}
