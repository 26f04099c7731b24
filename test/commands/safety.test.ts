// With validation off, no call may touch memory that it was not given, or break the device.
import { CommandToken, createDevice, ValidationError } from 'lapilli';
import { expect, test } from 'vitest';
import { seededRandom } from '../runtime/threads.ts';
import { glsl } from '../support/glsl.ts';
import { refusalOf, sharedDevice } from '../support/vuid.ts';
import { createCanvas, paint } from './canvas.ts';
import { begun, bufferOf, hold, kernel, nothing, record, run, secondary, submit, valuesIn } from './kit.ts';

const OPTIONS = { threads: 0, validation: false };
const CANARY = Array(16).fill(0x5a5a5a5a);
const device = await sharedDevice(OPTIONS);
const otherDevice = await sharedDevice();
const foreign = bufferOf(otherDevice, [0, 0, 0, 0]);

/** Objects to work on, with a canary allocated on both sides of each buffer and image. */
async function createScene(device) {
  const canaries = [];
  const guarded = async (create) => {
    canaries.push(bufferOf(device, CANARY));
    const object = await create();
    canaries.push(bufferOf(device, CANARY));
    return object;
  };
  const data = await guarded(() => bufferOf(device, Array(16).fill(1)));
  const canvas = await guarded(() => createCanvas(device));
  const source = 'layout(location = 0) in vec4 at; void main() { gl_Position = at; }';
  const buffers = [{ stride: 16, attributes: [{ location: 0, offset: 0, format: 'float32x4' }] }];
  return {
    data,
    canvas,
    mesh: await canvas.createPipeline({
      vertex: { shader: device.createShaderModule(glsl('vertex', source)), buffers },
    }),
    add: await kernel(device, 'words[argument] = 1u;'),
    queries: await guarded(() => device.createQueryPool({ type: 'occlusion', count: 2 })),
    expectIntact: () => expect(canaries.map(valuesIn)).toEqual(canaries.map(() => CANARY)),
  };
}

function beginDrawing(commands, { canvas, mesh, data }) {
  canvas.begin(commands, { contents: 'inline-and-secondary' });
  canvas.cover(commands);
  commands.bindPipeline(mesh);
  commands.pushConstants(paint('R'));
  commands.bindVertexBuffer(0, data);
  commands.bindIndexBuffer(data, 'uint16');
}

function tolerate(call): void {
  try {
    call();
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error;
  }
}

test('any one argument of any command can be wild', async () => {
  const scene = await createScene(device);
  const { canvas, data, queries, mesh } = scene;
  const stale = bufferOf(device, [0]);
  stale.destroy();
  const wild = [
    -1,
    0.5,
    Number.NaN,
    Infinity,
    2 ** 32,
    60,
    2 ** 31,
    '4',
    4n,
    undefined,
    null,
    {},
    [],
    [null],
    stale,
    foreign,
    mesh,
  ];
  const set = device.createDescriptorSet({ 0: { buffer: data, size: 4, dynamic: true } });
  const rectangle = (side) => ({ x: 0, y: 0, width: 1, height: 1, ...side });
  // Counts that are huge but legal would only be slow, so draws and dispatches keep those arguments.
  const inside = (value) => [
    ['bindPipeline', mesh],
    ['bindVertexBuffer', 0, data, 0],
    ['bindIndexBuffer', data, 'uint32', 0],
    ['pushConstants', paint('R'), 0],
    ['setViewport', 0, 0, 4, 2, 0, 1],
    ['setScissor', 0, 0, 4, 2],
    ['setStencilReference', 0, 'front'],
    ['setDepthBias', 0, 0, 0],
    ['setLineWidth', 1],
    ['setDeviceMask', 1],
    ...(value === 2 ** 31
      ? []
      : [
          ['draw', 3, 1, 0, 0],
          ['drawIndexed', 3, 1, 0, 0, 0],
        ]),
    ['drawIndirect', data, 0, 2, 16],
    ['drawIndexedIndirectCount', data, 0, data, 0, 2, 20],
    ['clearAttachments', [{ colorAttachment: 0, value: [value] }], [rectangle({})]],
    ['clearAttachments', [{ colorAttachment: value, value: [0] }], [rectangle({})]],
    ...['x', 'width'].map((side) => [
      'clearAttachments',
      [{ colorAttachment: 0, value: [1] }],
      [rectangle({ [side]: value })],
    ]),
    ['executeCommands', [value]],
    ['insertDebugLabel', 'label'],
  ];
  const outside = (value) => [
    ['bindDescriptorSet', 'compute', 0, set, [0]],
    ['bindDescriptorSet', 'compute', 0, set, [value]],
    ['dispatchBase', 0, 0, 0, 1, 1, 1],
    ['dispatchIndirect', data, 0],
    ['resetQueryPool', queries, 0, 1],
    ['writeTimestamp', queries, 0],
    ...['firstQuery', 'queryCount', 'offset', 'stride'].map((name) => [
      'copyQueryPoolResults',
      queries,
      data,
      { [name]: value, partial: true },
    ]),
    ['pipelineBarrier', { ownershipTransfers: [{ resource: value, srcQueueFamily: 0, dstQueueFamily: 1 }] }],
    ['waitEvents', [value]],
    ['setEvent', device.createEvent(), []],
  ];
  const tryEach = (commands, calls, value, afterwards) => {
    for (const [name, ...given] of calls) {
      for (let index = -1; index < given.length; index++) {
        tolerate(() => commands[name](...given.map((argument, at) => (at === index ? value : argument))));
        tolerate(afterwards);
      }
    }
  };
  for (const value of wild) {
    await run(device, (commands) => {
      commands.fillBuffer(data, 1);
      beginDrawing(commands, scene);
      tryEach(commands, inside(value), value, () => commands.drawIndexed(3));
      commands.endRenderPass();
      scene.add(commands, data, 1, 1000);
      tryEach(commands, outside(value), value, () => commands.dispatch(1));
      for (const options of [
        { renderArea: rectangle({ height: value }) },
        { clearValues: value },
        { deviceRenderAreas: value },
      ]) {
        tolerate(() => {
          canvas.begin(commands, options);
          commands.endRenderPass();
        });
      }
    });
  }
  scene.expectIntact();
});

test('wild indirect arguments draw within their buffers', async () => {
  const scene = await createScene(device);
  const offsets = [0, 15, 2 ** 31 - 2, 2 ** 31, 2 ** 32 - 1];
  const draws = offsets.flatMap((first) => offsets.flatMap((second) => [90, 2, first, second, second]));
  const [source, count] = [bufferOf(device, draws), bufferOf(device, [-1])];
  await run(device, (commands) => {
    beginDrawing(commands, scene);
    commands.drawIndirectCount(source, 0, count, 0, offsets.length ** 2, 20);
    commands.drawIndexedIndirectCount(source, 0, count, 0, offsets.length ** 2);
    commands.endRenderPass();
  });
  scene.expectIntact();
});

test('mutated tokens run within their buffers, or lose the device with a reason', async () => {
  const { bindPipeline, bindVertexBuffer, bindIndexBuffer, pushConstants, draw, drawIndexed } = CommandToken;
  const valid = [
    bindPipeline,
    0,
    bindVertexBuffer,
    0,
    0,
    16,
    bindIndexBuffer,
    0,
    2,
    4,
    pushConstants,
    8,
    4,
    0,
    drawIndexed,
    9,
    1,
    0,
    0,
    0,
    draw,
    3,
    1,
    0,
    0,
  ];
  const random = seededRandom(11);
  const outcomes = new Set();
  for (let devices = 0; devices < 6; devices++) {
    await using doomed = await createDevice({ ...OPTIONS, memory: 128 << 20 });
    const scene = await createScene(doomed);
    while (!doomed.lost) {
      const tokens = valid.with(random(valid.length), [0, 1, 3, 8, 60, 64, 256, 5000][random(8)]);
      const options = { buffer: bufferOf(doomed, tokens), pipelines: [scene.mesh], buffers: [scene.data] };
      const commands = (buffer) => {
        beginDrawing(buffer, scene);
        buffer.executeGeneratedCommands(options);
        buffer.endRenderPass();
      };
      outcomes.add(
        await run(doomed, commands).then(
          () => 'ran',
          ({ message }) => (/the token at byte/.test(message) ? 'named' : message),
        ),
      );
    }
    scene.expectIntact();
  }
  expect([...outcomes].sort()).toEqual(['named', 'ran']);
});

test('what memory safety rests on is refused with validation off too', async () => {
  const scene = await createScene(device);
  const { canvas, mesh, data } = scene;
  const pool = device.createCommandPool();
  const [pending, inner] = [pool.allocate(), secondary(device, (commands) => commands.fillBuffer(data, 2))];
  pending.begin();
  pending.executeCommands([inner]);
  pending.end();
  const finish = hold(device, pending);
  const drawing = begun(device);
  canvas.begin(drawing);
  drawing.bindPipeline(mesh);
  const wider = await createCanvas(device, { depth: 'depth32float' });
  const misuses = [
    () => pending.reset(),
    () => pending.begin(),
    () => pending.fillBuffer(data, 3),
    () => inner.begin(),
    () => pool.reset(),
    () => pool.free([pending]),
    () => pool.destroy(),
    () => data.destroy(),
    () => submit(device, drawing),
    () => submit(device, record(otherDevice, nothing)),
    () => drawing.draw(3),
    () => drawing.end(),
    () => drawing.executeCommands([secondary(device, nothing, wider.inside())]),
    () => drawing.executeCommands([secondary(device)]),
    () => begun(device).executeCommands([secondary(device, nothing, canvas.inside())]),
    () => begun(device).fillBuffer(foreign, 0),
  ];
  for (const misuse of misuses) await refusalOf(misuse);
  await finish();
  expect(valuesIn(data)).toEqual(Array(16).fill(2));
});

test('usage rules are skipped, and push constants that were never set read as zero', async () => {
  const target = bufferOf(device, [9, 9]);
  const source = `layout(local_size_x = 1) in; layout(push_constant) uniform P { uint first; uint rest[63]; };
    layout(binding = 0) buffer B { uint a, b; }; void main() { a = first; b = rest[0] | rest[1] | rest[62]; }`;
  const pipeline = await device.createComputePipeline({ shader: device.createShaderModule(glsl('compute', source)) });
  const buffer = record(device, nothing, { queueFamily: 2 });
  buffer.begin();
  buffer.bindPipeline(pipeline);
  buffer.pushConstants(Uint32Array.of(5));
  buffer.bindDescriptorSet('compute', 0, device.createDescriptorSet({ 0: target }));
  buffer.dispatch(1);
  buffer.end();
  await submit(device, buffer, { commandBuffers: [buffer, buffer] });
  expect(valuesIn(target)).toEqual([5, 0]);
});
