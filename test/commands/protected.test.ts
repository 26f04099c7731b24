// Protected command buffers: they compute as others do, and what they compute cannot leave.
import { expect, test } from 'vitest';
import { contextOf } from '../support/context.ts';
import { glsl } from '../support/glsl.ts';
import { refusalOf, sharedDevice } from '../support/vuid.ts';
import { createCanvas } from './canvas.ts';
import { begun, bufferOf, record, submit } from './kit.ts';

const device = await sharedDevice();
const PROTECTED = { protected: true };
const open = bufferOf(device, [20, 1, 1], { label: 'open' });
const secret = device.createBuffer({ size: 12, label: 'secret', ...PROTECTED });
const source = `layout(local_size_x = 1) in;
  layout(binding = 0) readonly buffer A { uint given; }; layout(binding = 1) buffer B { uint sum; };
  void main() { sum += given; }`;
const pipeline = await device.createComputePipeline({ shader: device.createShaderModule(glsl('compute', source)) });
const [plainCanvas, secretCanvas] = [await createCanvas(device), await createCanvas(device, PROTECTED)];

function add(commands, from, to) {
  commands.bindPipeline(pipeline);
  commands.bindDescriptorSet('compute', 0, device.createDescriptorSet({ 0: from, 1: to }));
  commands.dispatch(1);
}

test('a protected submission reads open memory and writes protected memory', async () => {
  const commands = (buffer) => {
    buffer.fillBuffer(secret, 3);
    add(buffer, open, secret);
  };
  await submit(device, record(device, commands, PROTECTED), PROTECTED);
  await refusalOf(() => secret.bytes);
  // Protection is a usage rule: the engine's own view of memory shows the result.
  expect(contextOf(device).u32[secret.data >>> 2]).toBe(23);
});

test.each([
  ['copy it out', true, (b) => b.copyBuffer(secret, open), 'cannot write to buffer "open"'],
  ['write it out from a shader', true, (b) => add(b, secret, open), 'the shader writes to'],
  ['draw it into an open image', true, (b) => plainCanvas.begin(b), 'cannot write to image'],
  [
    'count it in a query',
    true,
    (b) => b.beginQuery(device.createQueryPool({ type: 'occlusion', count: 1 }), 0),
    '01885',
  ],
  ['dispatch by it', true, (b) => b.dispatchIndirect(secret), '02711'],
  ['copy it', false, (b) => b.copyBuffer(secret, open), 'buffer "secret" is protected'],
  ['read it in a shader', false, (b) => add(b, secret, open), 'holds protected resources'],
  ['read vertices from it', false, (b) => b.bindVertexBuffer(0, secret), 'is protected'],
  ['branch on it', false, (b) => b.beginConditionalRendering(secret), 'is protected'],
  ['draw into it', false, (b) => secretCanvas.begin(b), 'is protected'],
])('nothing can %s (from a protected pool: %s)', async (_, isProtected, leak, reason) => {
  const commands = begun(device, {}, { protected: isProtected });
  // A legal dispatch first, so that the refusal cannot rest on checks that only run once.
  add(commands, open, isProtected ? secret : open);
  expect((await refusalOf(() => leak(commands))).message).toContain(reason);
});
