import { createDevice } from 'lapilli';
import { afterAll, expect } from 'vitest';
import { glsl } from '../support/glsl.ts';

export const LINEAR = { magFilter: 'linear', minFilter: 'linear' };
export const TRILINEAR = { ...LINEAR, mipmapFilter: 'linear' };
export const addressing = (mode) => ({ addressModeU: mode, addressModeV: mode, addressModeW: mode });

/** A device for one test file, with short ways to run work on it. */
export async function openRig(options = {}) {
  const device = await createDevice({ threads: 0, memory: 128 << 20, ...options });
  afterAll(() => device.destroy());
  const fence = device.createFence();

  function begin(poolOptions = {}) {
    const commands = device.createCommandPool(poolOptions).allocate();
    commands.begin();
    return commands;
  }

  function execute(record, poolOptions = {}) {
    const commands = begin(poolOptions);
    record(commands);
    commands.end();
    const deviceMasks = [(1 << device.deviceGroupSize) - 1];
    device.queue.submit({ commandBuffers: [commands], deviceMasks, protected: poolOptions.protected }, fence);
    fence.waitSync();
    fence.reset();
  }

  function bufferOf(data, bufferOptions = {}) {
    const buffer = device.createBuffer({ size: data.byteLength, ...bufferOptions });
    buffer.write(data);
    return buffer;
  }

  /** Takes what `randomImage` gives. */
  function upload({ options: imageOptions, levels }) {
    const image = device.createImage(imageOptions);
    for (const [mipLevel, { bytes }] of levels.entries()) image.write(bytes, { mipLevel });
    return image;
  }

  /**
   * A kernel in which invocation `i` sees its row of inputs as `vec4 p, q, r` and sets `result`, a vector of the type
   * that `prefix` names. `declarations` use set 0.
   */
  async function kernel(declarations, body, prefix = '') {
    const source = `#version 450
      #extension GL_EXT_nonuniform_qualifier : enable
      #extension GL_EXT_samplerless_texture_functions : enable
      layout(local_size_x = 32) in;
      layout(set = 1, binding = 0) readonly buffer Inputs { vec4 inputs[]; };
      layout(set = 1, binding = 1) buffer Results { ${prefix}vec4 results[]; };
      ${declarations}
      void main() {
        uint i = gl_GlobalInvocationID.x;
        if (i >= results.length()) return;
        vec4 p = inputs[3 * i], q = inputs[3 * i + 1], r = inputs[3 * i + 2];
        ${prefix}vec4 result = ${prefix}vec4(0);
        ${body};
        results[i] = result;
      }`;
    const pipeline = await device.createComputePipeline({ shader: device.createShaderModule(glsl('compute', source)) });
    return (bindings, rows, dynamicOffsets?) => {
      const inputs = bufferOf(
        Float32Array.from({ length: rows.length * 12 }, (_, i) => rows[Math.floor(i / 12)][i % 12] ?? 0),
      );
      const results = device.createBuffer({ size: rows.length * 16 });
      execute((commands) => {
        commands.bindPipeline(pipeline);
        if (bindings) commands.bindDescriptorSet('compute', 0, device.createDescriptorSet(bindings), dynamicOffsets);
        commands.bindDescriptorSet('compute', 1, device.createDescriptorSet({ 0: inputs, 1: results }));
        commands.dispatch(Math.ceil(rows.length / 32));
      });
      return inFours(new { '': Float32Array, u: Uint32Array, i: Int32Array }[prefix](results.bytes.slice().buffer));
    };
  }

  return { device, begin, execute, bufferOf, upload, kernel };
}

export const inFours = (values) =>
  Array.from({ length: values.length / 4 }, (_, i) => [...values.subarray(4 * i, 4 * i + 4)]);

/** Shows the first few vectors that are off. */
export function expectClose(actual, expected, tolerance, rows = []) {
  expect(actual.length).toBe(expected.length);
  const wrong = actual
    .map((got, index) => ({ index, row: rows[index], got, wanted: expected[index] }))
    .filter(({ got, wanted }) => wanted.some((value, component) => !(Math.abs(got[component] - value) <= tolerance)));
  expect(wrong.slice(0, 3), `${wrong.length} of ${actual.length} differ`).toEqual([]);
}
