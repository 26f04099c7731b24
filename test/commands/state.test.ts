// Bound and dynamic state, render areas and clears, seen in results.
import { expect, test } from 'vitest';
import { glsl } from '../support/glsl.ts';
import { refusalOf, sharedDevice } from '../support/vuid.ts';
import { COLORS, createCanvas, paint } from './canvas.ts';
import { begun, bufferOf, run, valuesIn } from './kit.ts';

const device = await sharedDevice();
const canvas = await createCanvas(device);
const column = (x: number) => [x / 4, 0, (x + 1) / 4, 1];

function drawWith(commands, pipeline, ...constants) {
  commands.bindPipeline(pipeline);
  commands.pushConstants(paint(...constants));
  commands.draw(6);
}

async function computePipeline(source: string) {
  const shader = device.createShaderModule(glsl('compute', `layout(local_size_x = 1) in; ${source}`));
  return device.createComputePipeline({ shader });
}

const WORDS = 23;
const copyPush = await computePipeline(`layout(push_constant) uniform P { uint pushed[${WORDS}]; };
  layout(binding = 0) buffer B { uint copied[]; };
  void main() { for (int i = 0; i < ${WORDS}; i++) copied[i] = pushed[i]; }`);

/** What a shader sees after each of the pushes. */
async function seenAfter(...pushes) {
  const outputs = pushes.map(() => bufferOf(device, Array(WORDS).fill(0)));
  await run(device, (commands) => {
    commands.bindPipeline(copyPush);
    for (const [index, push] of pushes.entries()) {
      commands.pushConstants(...push);
      commands.bindDescriptorSet('compute', 0, device.createDescriptorSet({ 0: outputs[index] }));
      commands.dispatch(1);
    }
  });
  return outputs.map(valuesIn);
}

test('push constants keep their bits, in any kind of view, signalling NaNs too', async () => {
  const kinds = [Float32Array, Float32Array, Uint32Array, Int32Array, Uint8Array, Int16Array, DataView];
  for (const nanAt of [0, 15, 17, 22]) {
    const words = Uint32Array.from({ length: WORDS + 1 }, (_, index) =>
      index === nanAt + 1 ? 0xff800001 : index * 0x01020304,
    );
    const seen = await seenAfter(...kinds.map((Kind) => [new Kind(words.buffer, 4)]));
    expect(seen).toEqual(kinds.map(() => Array.from(words.subarray(1))));
  }
});

test('floats keep their bits when they fill whole vec4s too', async () => {
  for (const nanAt of [-1, 0, 13, 22]) {
    const words = Uint32Array.from({ length: WORDS + 1 }, (_, index) => (index === nanAt ? 0x7f800001 : index + 1));
    const [seen] = await seenAfter([new Float32Array(words.buffer)]);
    expect(seen).toEqual(Array.from(words.subarray(0, WORDS)));
  }
});

test('a partial push changes only its own words, and no earlier dispatch', async () => {
  const ones = Array(WORDS).fill(1);
  const seen = await seenAfter([Uint32Array.from(ones)], [Uint32Array.of(2, 3), 8], [Uint32Array.of(4)]);
  expect(seen).toEqual([ones, [1, 1, 2, 3, ...ones.slice(4)], [4, 1, 2, 3, ...ones.slice(4)]]);
});

test('dynamic offsets move a binding for each dispatch, and dispatchBase moves the workgroup IDs', async () => {
  const pipeline = await computePipeline(
    'layout(binding = 0) buffer B { uint word; }; void main() { word += gl_WorkGroupID.y; }',
  );
  const buffer = bufferOf(device, Array(129).fill(0));
  const set = device.createDescriptorSet({ 0: { buffer, size: 4, dynamic: true } });
  await run(device, (commands) => {
    commands.bindPipeline(pipeline);
    for (const slot of [0, 1, 2]) {
      commands.bindDescriptorSet('compute', 0, set, [256 * slot]);
      commands.dispatchBase(0, 5 + slot, 0, 1);
    }
  });
  expect(valuesIn(buffer).flatMap((value, index) => (value ? [index, value] : []))).toEqual([0, 5, 64, 6, 128, 7]);
});

test('a set of another kind is checked again, although the pipeline has not changed', async () => {
  const commands = begun(device);
  commands.bindPipeline(copyPush);
  commands.pushConstants(new Uint32Array(WORDS));
  commands.bindDescriptorSet('compute', 0, device.createDescriptorSet({ 0: bufferOf(device, [0]) }));
  commands.dispatch(1);
  commands.bindDescriptorSet('compute', 0, device.createDescriptorSet({ 0: canvas.image }));
  expect((await refusalOf(() => commands.dispatch(1))).message).toMatch(/binding 0/);
});

test('each draw has the scissor and viewport of its moment, or those that its pipeline fixes', async () => {
  const fixed = await canvas.createPipeline({ scissor: { x: 3, y: 1, width: 1, height: 1 } });
  const picture = await canvas.render((commands) => {
    commands.setScissor(0, 0, 1, 2);
    canvas.fill(commands, 'R');
    drawWith(commands, fixed, 'B');
    commands.setScissor(1, 0, 2, 2);
    commands.setViewport(0, 0, 4, 1);
    canvas.fill(commands, 'G');
  });
  expect(picture).toEqual(['RGG.', 'R..B']);
});

test('blend constants', async () => {
  const part = { srcFactor: 'constant', dstFactor: 'zero' };
  const pipeline = await canvas.createPipeline({ fragment: { targets: [{ blend: { color: part, alpha: part } }] } });
  const picture = await canvas.render((commands) => {
    for (const [x, color] of [...'RGBY'].entries()) {
      commands.setBlendConstants(...COLORS[color]);
      drawWith(commands, pipeline, 'W', column(x));
    }
  });
  expect(picture).toEqual(['RGBY', 'RGBY']);
});

test('stencil reference and masks, for each face', async () => {
  const stenciled = await createCanvas(device, { depth: 'depth24plus-stencil8' });
  const write = await stenciled.createPipeline({ stencil: { front: { passOp: 'replace', writeMask: 'dynamic' } } });
  const compare = await stenciled.createPipeline({ stencil: { front: { compare: 'equal', compareMask: 'dynamic' } } });
  const picture = await stenciled.render((commands) => {
    commands.bindPipeline(write);
    commands.setStencilWriteMask(0b0111);
    for (const x of [0, 1, 2, 3]) {
      commands.setStencilReference(0b1000 + x);
      drawWith(commands, write, '.', column(x));
    }
    commands.bindPipeline(compare);
    commands.setStencilCompareMask(0b1001);
    commands.setStencilReference(1, 'front');
    commands.setStencilReference(0, 'back');
    // In framebuffer coordinates these triangles run clockwise, and with two edges swapped they face the front.
    drawWith(commands, compare, 'B', [0, 0, 1, 0.5]);
    drawWith(commands, compare, 'G', [1, 0.5, 0, 1]);
  });
  expect(picture).toEqual(['B.B.', '.G.G']);
});

test('depth bias, with its clamp', async () => {
  const deep = await createCanvas(device, { depth: 'depth16unorm' });
  const pipeline = await deep.createPipeline({ depth: { compare: 'less', write: true }, depthBias: 'dynamic' });
  const picture = await deep.render((commands) => {
    commands.clearAttachments([{ depth: 0.4 }]);
    for (const [x, [constant, clamp]] of [
      [0, 0],
      [-10_000, 0],
      [-10_000, -0.05],
      [-1000, 0],
    ].entries()) {
      commands.setDepthBias(constant, clamp, 0);
      drawWith(commands, pipeline, 'G', column(x), 0.5);
    }
  });
  expect(picture).toEqual(['.G..', '.G..']);
});

test('line width', async () => {
  const tall = await createCanvas(device, { width: 2, height: 4 });
  const pipeline = await tall.createPipeline({ topology: 'line-list', lineWidth: 'dynamic' });
  const line = (width: number) =>
    tall.render((commands) => {
      commands.setLineWidth(width);
      commands.bindPipeline(pipeline);
      commands.pushConstants(paint('G', [0, 1.5 / 4, 1, 1]));
      commands.draw(2);
    });
  expect([await line(1), await line(3)]).toEqual([
    ['..', 'GG', '..', '..'],
    ['GG', 'GG', 'GG', '..'],
  ]);
});

test('nothing outside the render area is cleared or drawn, and clears keep their order among draws', async () => {
  await canvas.render((commands) => canvas.fill(commands, 'W'));
  const clear = (color) => [{ colorAttachment: 0, value: COLORS[color] }];
  const picture = await canvas.render(
    (commands) => {
      canvas.fill(commands, 'Y');
      commands.clearAttachments(clear('B'));
      canvas.fill(commands, 'R', [0, 0, 1, 0.5]);
      commands.clearAttachments(clear('G'), [{ x: 2, y: 0, width: 1, height: 2 }]);
    },
    { renderArea: { x: 1, y: 0, width: 2, height: 2 } },
  );
  expect(picture).toEqual(['WRGW', 'WBGW']);
});

test('thousands of draws cross from block to block', async () => {
  const picture = await canvas.render((commands) => {
    for (let index = 0; index < 3000; index++)
      canvas.fill(commands, index < 2996 ? 'R' : 'GBYW'[index % 4], column(index % 4));
  });
  expect(picture).toEqual(['GBYW', 'GBYW']);
});

test('without clear values, colour is cleared to zeros and depth to 1', async () => {
  const deep = await createCanvas(device, { width: 2, height: 1, depth: 'depth32float' });
  const pipeline = await deep.createPipeline({ depth: { compare: 'equal', write: false } });
  await deep.render((commands) => deep.fill(commands, 'W'));
  await deep.render((commands) => drawWith(commands, pipeline, 'G', [0, 0, 0.5, 1], 1), { clearValues: undefined });
  expect(Array.from(deep.image.read())).toEqual([0, 255, 0, 255, 0, 0, 0, 0]);
});

test.each([
  ['uint a; uint b;', 'sum = a;', [5], 5],
  ['uvec4 a;', 'uvec2 part = a.xy; sum = part.x + part.y;', [5, 6], 11],
  ['uint count; uint items[8];', 'for (uint i = 0; i < count; i++) sum += items[i];', [3, 5, 6], 11],
  ['uint a; uint b;', 'sum = a + b;', [5], 'reads 8 bytes of push constants, but 4 are set'],
])('with the push constants "%s", "%s" and %j pushed gives %s', async (members, body, pushed, expected) => {
  const source = `layout(binding = 0) buffer B { uint sum; }; layout(push_constant) uniform P { ${members} };
    void main() { ${body} }`;
  const pipeline = await device.createComputePipeline({ shader: device.createShaderModule(glsl('compute', source)) });
  const sum = bufferOf(device, [0]);
  const dispatch = async () =>
    run(device, (commands) => {
      commands.bindPipeline(pipeline);
      commands.bindDescriptorSet('compute', 0, device.createDescriptorSet({ 0: sum }));
      commands.pushConstants(Uint32Array.from(pushed));
      commands.dispatch(1);
    });
  if (typeof expected === 'string') await expect(dispatch).rejects.toThrow(expected);
  else expect(await dispatch().then(() => valuesIn(sum))).toEqual([expected]);
});

test('a render pass can wait for an event that the device sets', async () => {
  const event = device.createEvent();
  await run(device, (commands) => commands.setEvent(event));
  const picture = await canvas.render((commands) => {
    commands.waitEvents([event], { srcStages: ['transfer'] });
    canvas.fill(commands, 'R');
  });
  expect(picture).toEqual(['RRRR', 'RRRR']);
});
