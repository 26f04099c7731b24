// Work that the device reads from buffers: indirect arguments and generated commands.
import { CommandToken, createDevice } from 'lapilli';
import { expect, test } from 'vitest';
import { glsl } from '../support/glsl.ts';
import { refusalOf, sharedDevice } from '../support/vuid.ts';
import { createCanvas, paint } from './canvas.ts';
import { begun, bufferOf, kernel, run, valuesIn } from './kit.ts';

const { nop, end, bindPipeline, bindVertexBuffer, bindIndexBuffer, pushConstants, draw, drawIndexed, dispatch } =
  CommandToken;

const device = await sharedDevice();
const canvas = await createCanvas(device);
const add = await kernel(device, 'atomicAdd(words[0], argument);');
const FIRST_COLUMN = [0, 0, 0.25, 1];
const indices = bufferOf(device, [0, 0, 0, 1, 2, 3, 4, 5]);
const pushToken = (floats: Float32Array, offset = 0) => [
  pushConstants,
  offset,
  floats.byteLength,
  ...new Uint32Array(floats.buffer),
];

/** Draws the first column green, moved right by each draw's first instance. */
const columns = (commands) =>
  canvas.render((primary) => {
    canvas.prepare(primary, 'G', FIRST_COLUMN);
    primary.bindIndexBuffer(indices, 'uint32');
    commands(primary);
  });

test('indirect draws, with an offset, a stride and a count from a buffer', async () => {
  const draws = bufferOf(device, [9, ...[0, 2, 3].flatMap((column) => [6, 1, 0, column, 9, 9])]);
  const indexed = bufferOf(
    device,
    [1, 3].flatMap((column) => [6, 1, 2, 0, column]),
  );
  const counts = bufferOf(device, [1, 2, 99]);
  const top = async (commands) => (await columns(commands))[0];
  expect(await top((b) => b.drawIndirect(draws, 4, 3, 24))).toBe('G.GG');
  expect(await top((b) => b.drawIndexedIndirect(indexed, 0, 2))).toBe('.G.G');
  expect(await top((b) => b.drawIndirectCount(draws, 4, counts, 4, 3, 24))).toBe('G.G.');
  expect(await top((b) => b.drawIndirectCount(draws, 4, counts, 8, 1, 24))).toBe('G...');
  expect(await top((b) => b.drawIndexedIndirectCount(indexed, 0, counts, 0, 2))).toBe('.G..');
});

test('an indirect dispatch runs what an earlier one wrote', async () => {
  const [groups, counter] = [bufferOf(device, [0, 2, 1]), bufferOf(device, [0])];
  await run(device, (commands) => {
    add(commands, groups, 3, 1);
    commands.pipelineBarrier({ srcStages: ['compute-shader'], dstStages: ['draw-indirect'] });
    add(commands, counter, 0, 10);
    commands.dispatchIndirect(groups);
  });
  expect(valuesIn(counter)).toEqual([60]);
});

test('a shader writes push and draw tokens, and culls by leaving zeros', async () => {
  const writeTokens = await kernel(
    device,
    `uint column = gl_WorkGroupID.x, at = 10 * column;
    if (column == argument) return;
    uint tokens[] = uint[](${pushConstants}, 0, 4, floatBitsToUint(float(column & 1u)), ${draw}, 6, 1, 0, column);
    for (int i = 0; i < 9; i++) words[at + i] = tokens[i];`,
  );
  const buffer = device.createBuffer({ size: 160 });
  await run(device, (commands) => writeTokens(commands, buffer, 4, 2));
  expect(await columns((commands) => commands.executeGeneratedCommands({ buffer }))).toEqual(['GY.Y', 'GY.Y']);
});

test('tokens bind pipelines and vertex and index buffers, and stop at the end token', async () => {
  const source = 'layout(location = 0) in vec2 at; void main() { gl_Position = vec4(at, 0, 1); }';
  const attributes = [{ location: 0, offset: 0, format: 'float32x2' }];
  const vertex = { shader: device.createShaderModule(glsl('vertex', source)), buffers: [{ stride: 8, attributes }] };
  const meshPipeline = await canvas.createPipeline({ vertex, scissor: { x: 0, y: 1, width: 3, height: 1 } });
  const vertices = bufferOf(device, [...new Uint32Array(Float32Array.of(9, 9, -1, -1, 3, -1, -1, 3).buffer)]);
  const buffer = bufferOf(device, [
    ...[bindPipeline, 1, bindVertexBuffer, 0, 1, 8, bindIndexBuffer, 0, 4, 8, nop],
    ...[...pushToken(paint('B', FIRST_COLUMN)), drawIndexed, 3, 1, 0, 0, 0],
    ...[bindPipeline, 0, ...pushToken(Float32Array.of(1, 0, 0)), draw, 6, 1, 0, 3],
    ...[end, draw, 6, 4, 0, 0],
  ]);
  const picture = await canvas.render((commands) => {
    commands.pushConstants(paint('G', [0, 0, 0.25, 0.5]));
    commands.executeGeneratedCommands({
      buffer,
      pipelines: [canvas.pipeline, meshPipeline],
      buffers: [indices, vertices],
    });
    expect(() => commands.draw(6)).toThrow('no graphics pipeline is bound');
    commands.bindPipeline(canvas.pipeline);
    commands.draw(6);
  });
  expect(picture).toEqual(['G..R', 'BBBR']);
});

test('outside a render pass tokens dispatch', async () => {
  const counter = bufferOf(device, [0]);
  const buffer = bufferOf(device, [99, dispatch, 2, 1, 1, pushConstants, 0, 4, 100, dispatch, 1, 3, 1, 99]);
  await run(device, (commands) => {
    add(commands, counter, 0, 1);
    commands.executeGeneratedCommands({ buffer, offset: 4, size: 48 });
  });
  expect(valuesIn(counter)).toEqual([302]);
});

test('a pipeline that tokens may bind is checked when the command is recorded', async () => {
  const commands = begun(device);
  const options = { buffer: indices, pipelines: [canvas.pipeline] };
  expect((await refusalOf(() => commands.executeGeneratedCommands(options))).message).toContain(
    'outside a render pass they dispatch',
  );
  canvas.begin(commands);
  expect((await refusalOf(() => commands.executeGeneratedCommands(options))).message).toContain('needs the viewport');
});

/** Runs `commands` on a device with validation off, and gives the message of its loss. */
async function lossFrom(commands) {
  await using doomed = await createDevice({ threads: 0, validation: false, memory: 128 << 20 });
  const error = await commands(doomed).catch((thrown) => thrown);
  expect(error).toMatchObject({ name: 'DeviceError', code: 'device-lost' });
  return error.message;
}

test.each([
  [[nop, 77], 'the token at byte 4 is 77, which is no token'],
  [[bindPipeline, 0, pushConstants, 0, 64, 1], 'the token at byte 8 runs 60 bytes past the end'],
  [[dispatch, 1, 1, 1], 'is dispatch, which belongs outside a render pass'],
  [[bindPipeline, 1], 'binds pipeline 1, which is not in the list'],
  [[bindVertexBuffer, 0, -1, 0], 'binds buffer 4294967295, which is not in the list'],
  [[bindVertexBuffer, 16, 0, 0], 'binds vertex buffer 16'],
  [[bindVertexBuffer, 0, 0, 16], 'has the offset 16, which is misaligned or outside its buffer'],
  [[bindIndexBuffer, 0, 3, 0], 'has indices of 3 bytes'],
  [[pushConstants, 252, 8, 0, 0], 'pushes with an offset or size of 8'],
  [[pushConstants, -4, 8, 0, 0], 'pushes with an offset or size of 4294967292'],
  [[draw, 3, 1, 0, 0], 'needs a pipeline'],
  [[bindPipeline, 0, draw, 3, 1, 0, 0], 'needs 36 bytes of push constants'],
  [[bindPipeline, 0, ...pushToken(paint('R')), drawIndexed, 3, 1, 0, 0, 0], 'needs an index buffer'],
])('the tokens %j lose the device, and the message says why', async (tokens, reason) => {
  const message = await lossFrom(async (doomed) => {
    const { render, pipeline } = await createCanvas(doomed);
    const options = {
      buffer: bufferOf(doomed, tokens),
      pipelines: [pipeline],
      buffers: [bufferOf(doomed, [0, 0, 0, 0])],
    };
    await render((commands) => commands.executeGeneratedCommands(options));
  });
  expect(message).toContain(reason);
});

test('an indirect draw with every bit set loses the device', async () => {
  const message = await lossFrom(async (doomed) => {
    const { render, prepare } = await createCanvas(doomed);
    await render((commands) => {
      prepare(commands, 'R');
      commands.drawIndirect(bufferOf(doomed, [-1, -1, -1, -1]));
    });
  });
  expect(message).toMatch(/2\^32 primitives.+render pass #\d+ \(latest draw: pipeline/);
});

test('an indirect dispatch past the limit loses the device, instead of running for years', async () => {
  const message = await lossFrom(async (doomed) => {
    const addThere = await kernel(doomed, 'words[0] += argument;');
    const groups = bufferOf(doomed, [1, -1, -1]);
    await run(doomed, (commands) => {
      addThere(commands, groups, 0);
      commands.dispatchIndirect(groups);
    });
  });
  expect(message).toContain('an indirect dispatch asks for 4294967295 workgroups');
});
