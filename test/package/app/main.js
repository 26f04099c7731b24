import { createDevice } from 'lapilli';
import { compileGlsl } from 'lapilli/glsl';
import { createRecorders } from 'lapilli/recorders';
import { renderModel } from './model.js';

const SQUARE = `#version 450
layout(binding = 0) buffer Words { uint words[]; };
void main() { words[gl_WorkGroupID.x] *= words[gl_WorkGroupID.x]; }`;

async function squares(device, values, options) {
  const recorders = await createRecorders(device, { threads: 2, ...options });
  const buffer = device.createBuffer({ size: values.length * 4 });
  const shader = device.createShaderModule(await compileGlsl(SQUARE, 'compute'));
  const commands = device.createCommandPool().allocate();
  commands.begin();
  commands.executeCommands(await recorders.record(values, { frameData: buffer.handle }));
  commands.pipelineBarrier();
  commands.bindPipeline(await device.createComputePipeline({ shader }));
  commands.bindDescriptorSet('compute', 0, device.createDescriptorSet({ 0: buffer }));
  commands.dispatch(values.length);
  commands.end();
  device.queue.submit({ commandBuffers: [commands] });
  await device.queue.waitIdle();
  return [recorders.threads, new Uint32Array(buffer.bytes.slice().buffer).join(' ')];
}

async function run() {
  const device = await createDevice({ threads: 2 });
  const plain = await squares(device, [1, 2, 3], { module: new URL('./record.js', import.meta.url) });
  const executor = () => new Worker(new URL('./executor.js', import.meta.url), { type: 'module' });
  const bundled = await squares(await createDevice({ threads: 1, worker: executor }), [4, 5, 6], {
    module: () => import('./bundled-record.js'),
    worker: () => new Worker(new URL('./recorder.js', import.meta.url), { type: 'module' }),
  });
  return [
    `${device.threading.threads} executors`,
    plain.join(' recorders gave '),
    bundled.join(' bundled recorders gave '),
    `a model gave ${await renderModel(device)}`,
  ].join('; ');
}

run()
  .catch(String)
  .then((text) => document.body.append(Object.assign(document.createElement('output'), { textContent: text })));
