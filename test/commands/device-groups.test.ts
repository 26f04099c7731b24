// Device masks, and what each device of a group then does.
import { expect, test } from 'vitest';
import { refusalOf, sharedDevice } from '../support/vuid.ts';
import { createCanvas } from './canvas.ts';
import { begun, bufferOf, kernel, record, run, secondary, submit } from './kit.ts';

const device = await sharedDevice({ deviceGroupSize: 3 });
const add = await kernel(device, 'atomicAdd(words[0], argument);');
const DEVICES = [0, 1, 2];
const counters = () => bufferOf(device, [0], { perDevice: true });
const onEach = (buffer) => DEVICES.map((index) => buffer.deviceBytes(index)[0]);

test('a command runs on the devices that the begin, command and submit masks all name', async () => {
  const counter = counters();
  const commands = (buffer) => {
    add(buffer, counter, 1, 1);
    buffer.setDeviceMask(0b100);
    add(buffer, counter, 1, 10);
  };
  const primary = record(device, commands, { begin: { deviceMask: 0b110 } });
  await submit(device, primary);
  expect(onEach(counter)).toEqual([0, 1, 11]);
  await submit(device, primary, { deviceMasks: [0b011] });
  expect(onEach(counter)).toEqual([0, 2, 11]);
});

test("a secondary runs within its parent's mask, and its own mask ends with it", async () => {
  const counter = counters();
  const inner = secondary(device, (commands) => {
    add(commands, counter, 1, 1);
    commands.setDeviceMask(0b110);
    add(commands, counter, 1, 10);
  });
  await run(device, (commands) => {
    commands.setDeviceMask(0b011);
    commands.executeCommands([inner]);
    add(commands, counter, 1, 100);
  });
  expect(onEach(counter)).toEqual([101, 111, 0]);
});

test('two devices render the halves of one frame, and a query adds them up', async () => {
  const canvas = await createCanvas(device);
  const pool = device.createQueryPool({ type: 'occlusion', count: 1 });
  const deviceRenderAreas = [0, 2, 0].map((x) => ({ x, y: 0, width: 2, height: 2 }));
  const picture = await canvas.render(
    (commands) => {
      commands.beginQuery(pool, 0, { precise: true });
      canvas.fill(commands, 'G', [0.25, 0, 1, 1]);
      commands.endQuery(pool, 0);
      commands.setDeviceMask(0b010);
      canvas.fill(commands, 'B', [0, 0, 1, 0.5]);
    },
    { deviceMask: 0b011, deviceRenderAreas },
  );
  expect([...picture, ...pool.results()]).toEqual(['.GBB', '.GGG', 6n]);
});

test('each device has its own viewport, scissor and instance of an image', async () => {
  const canvas = await createCanvas(device, { height: 1, perDevice: true });
  await canvas.render((commands) => {
    commands.setDeviceMask(0b010);
    commands.setViewport(2, 0, 2, 1);
    commands.setDeviceMask(0b100);
    commands.setScissor(1, 0, 1, 1);
    commands.setDeviceMask(0b111);
    canvas.fill(commands, 'G', [0, 0, 0.5, 1]);
  });
  expect(DEVICES.flatMap((deviceIndex) => canvas.picture({ deviceIndex }))).toEqual(['GG..', '..G.', '.G..']);
});

test('a draw is refused when a device of its mask has no viewport', async () => {
  const canvas = await createCanvas(device);
  const commands = begun(device);
  canvas.begin(commands);
  commands.setDeviceMask(0b001);
  canvas.cover(commands);
  canvas.fill(commands, 'R');
  commands.setDeviceMask(0b011);
  expect((await refusalOf(() => commands.draw(6))).message).toContain('not set on every device of the mask');
});

test('each device reads its own indirect arguments and condition', async () => {
  const [counter, groups] = [counters(), bufferOf(device, [0, 1, 1], { perDevice: true })];
  for (const index of DEVICES) groups.deviceBytes(index)[0] = index;
  await run(device, (commands) => {
    add(commands, counter, 0, 1);
    commands.dispatchIndirect(groups, 0);
    commands.beginConditionalRendering(groups, 0, { inverted: true });
    add(commands, counter, 1, 50);
    commands.endConditionalRendering();
  });
  expect(onEach(counter)).toEqual([50, 1, 2]);
});

test('an event is for one device, and a parked group goes on with the devices that are left', async () => {
  const [counter, event] = [counters(), device.createEvent()];
  expect((await refusalOf(() => begun(device).waitEvents([event]))).vuid).toBe(
    'VUID-vkCmdWaitEvents-commandBuffer-01167',
  );
  const primary = record(device, (commands) => {
    add(commands, counter, 1, 1);
    commands.setDeviceMask(0b010);
    commands.waitEvents([event]);
    commands.setDeviceMask(0b111);
    add(commands, counter, 1, 10);
  });
  const fence = device.createFence();
  device.queue.submit({ commandBuffers: [primary], deviceMasks: [0b111] }, fence);
  expect([await fence.wait(20), onEach(counter)[1]]).toEqual([false, 1]);
  event.set();
  await fence.wait();
  expect(onEach(counter)).toEqual([11, 11, 11]);
});
