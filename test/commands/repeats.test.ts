// A repeated viewport, scissor or fill skips the checks that the first has passed. It must skip no others.
import { expect, test } from 'vitest';
import { sharedDevice } from '../support/vuid.ts';
import { createCanvas, paint } from './canvas.ts';
import { begun, bufferOf, run, secondary, valuesIn } from './kit.ts';

const device = await sharedDevice();
const canvas = await createCanvas(device);

test('each repeat takes effect', async () => {
  const picture = await canvas.render((commands) => {
    commands.setScissor(1, 0, 2, 1);
    canvas.fill(commands, 'R');
    commands.setScissor(0, 0, 4, 2);
    commands.setViewport(2, 1, 2, 1);
    canvas.fill(commands, 'G');
  });
  expect(picture).toEqual(['.RR.', '..GG']);
  const buffer = bufferOf(device, [0, 0, 0, 0]);
  await run(device, (commands) => {
    commands.fillBuffer(buffer, 1);
    commands.fillBuffer(buffer, 2, 4, 4);
    commands.fillBuffer(buffer, 3, 12);
  });
  expect(valuesIn(buffer)).toEqual([1, 2, 1, 3]);
});

test('a repeat has its arguments checked, and needs a buffer that is recording', () => {
  const buffer = bufferOf(device, [0, 0]);
  const commands = begun(device);
  canvas.cover(commands);
  commands.fillBuffer(buffer, 1);
  expect(() => commands.setViewport(0, 0, 0, 1)).toThrow('width');
  expect(() => commands.setScissor(-1, 0, 1, 1)).toThrow('x must be');
  for (const range of [[0, 12], [8], [12], [2, 4], [-4, 4], [0, 0], [0, Number.NaN]]) {
    expect(() => commands.fillBuffer(buffer, 1, ...range)).toThrow('Cannot fill a buffer');
  }
  canvas.begin(commands);
  expect(() => commands.fillBuffer(buffer, 1)).toThrow('inside a render pass');
  commands.endRenderPass();
  commands.end();
  expect(() => commands.fillBuffer(buffer, 1)).toThrow('has been ended');
  expect(() => canvas.cover(commands)).toThrow('has been ended');
});

test('state that was undefined in between is defined again', () => {
  const commands = begun(device);
  canvas.cover(commands);
  commands.executeCommands([secondary(device)]);
  canvas.begin(commands);
  commands.bindPipeline(canvas.pipeline);
  commands.pushConstants(paint('R'));
  expect(() => commands.draw(6)).toThrow(/viewport/);
  canvas.cover(commands);
  expect(() => commands.draw(6)).not.toThrow();
});

test('a new recording lists the buffer that the last one filled', () => {
  const buffer = bufferOf(device, [0]);
  const commands = begun(device, {}, { resetCommandBuffer: true });
  commands.fillBuffer(buffer, 1);
  commands.reset();
  commands.begin();
  commands.fillBuffer(buffer, 1);
  buffer.destroy();
  expect(commands.state).toBe('invalid');
  expect(() => commands.fillBuffer(buffer, 1)).toThrow('has been destroyed');
});
