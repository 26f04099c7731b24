import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { createDevice } from 'lapilli';
import { expect, test } from 'vitest';
import { Device, Scheduler, Seat } from '../../engine/layout/device.ts';
import { inheritableExecArgv } from '../../engine/platform/node/exec-argv.ts';
import { glsl } from '../support/glsl.ts';
import { headerIndex, wordsOf } from './internals.ts';
import { eventually } from './threads.ts';
import { record, wordsIn } from './work.ts';

async function runScript(script: string): Promise<string> {
  const source = `import { createDevice } from 'lapilli'; ${script}`;
  const options = { cwd: new URL('../..', import.meta.url), timeout: 50_000 };
  return (await promisify(execFile)(process.execPath, ['--input-type=module', '-e', source], options)).stdout.trim();
}

test.each([
  [{ threads: -1 }, 'threads must be an integer from 0 to 64, but it is -1.'],
  [{ threads: 1.5 }, 'threads must be an integer'],
  [{ memory: 100 }, 'memory must be an integer from 65536'],
  [{ memory: 2 ** 32 }, 'the platform refused a heap of 4294967296 bytes'],
  [{ watchdogMs: Number.NaN }, 'watchdogMs must be 1 or more'],
  [{ deviceGroupSize: 9 }, 'deviceGroupSize must be an integer from 1 to 8'],
  [{ validation: 'off' }, 'validation must be true or false'],
  [{ features: { geometryShader: true } }, 'the feature "geometryShader" is not supported.'],
  [null, 'the options must be an object'],
])('createDevice refuses %o', async (options, message) => {
  await expect(createDevice(options)).rejects.toThrow(message);
});

test('a feature that is off cannot be used, and one that is undefined stays on', async () => {
  const features = { timelineSemaphore: false, protectedMemory: undefined };
  await using device = await createDevice({ threads: 0, features });
  expect(() => device.createTimelineSemaphore()).toThrow('timelineSemaphore-03252');
  expect(device.features.protectedMemory).toBe(true);
});

test('a device reports its features, families and threads', async () => {
  await using device = await createDevice({ threads: 0, features: { inheritedQueries: false, sparseBinding: false } });
  expect(device.features).toMatchObject({ inheritedQueries: false, protectedMemory: true, tessellationShader: false });
  expect(device.queueFamilies.map(({ graphics, compute }) => [graphics, compute])).toEqual([
    [true, true],
    [false, true],
    [false, false],
  ]);
  expect(device.threading).toEqual({ threads: 0 });
  expect(device.queue).toBe(device.getQueue(0, 0));
  expect(device.getQueue(2, 3)).toMatchObject({ family: 2, index: 3 });
  expect(() => device.getQueue(3, 0)).toThrow('the family must be an integer from 0 to 2');
});

test('once idle, every executor sleeps and stays asleep', async () => {
  await using device = await createDevice({ threads: 2 });
  const fence = device.createFence();
  for (let round = 0; round < 1000; round++) {
    device.queue.submit({}, fence);
    fence.waitSync();
    fence.reset();
  }
  // A queue that is parked for the host to release is idle too.
  device.queue.submit({ wait: [{ semaphore: device.createTimelineSemaphore(), value: 1n }] });
  const words = wordsOf(device);
  const heartbeats = () => [0, 1].map((seat) => words[headerIndex(Device.seats + seat * Seat.SIZE + Seat.heartbeat)]);
  const scheduler = (field: number) => Atomics.load(words, headerIndex(Device.scheduler + field));
  await eventually(() => scheduler(Scheduler.sleeping) === 2 && scheduler(Scheduler.parked) !== 0);
  const pause = () => new Promise((resolve) => setTimeout(resolve, 250));
  await pause();
  const before = heartbeats();
  await pause();
  expect(heartbeats()).toEqual(before);
  expect([scheduler(Scheduler.running), scheduler(Scheduler.lookouts)]).toEqual([0, 0]);
});

test.each([0, 2])(
  'a pipeline that takes the memory of a destroyed one runs its own code on %d threads',
  async (threads) => {
    await using device = await createDevice({ threads });
    const buffer = device.createBuffer({ size: 4 });
    const set = device.createDescriptorSet({ 0: buffer });
    const source = `layout(local_size_x = 1) in; layout(constant_id = 0) const uint VALUE = 0u;
    layout(binding = 0) buffer B { uint word; }; void main() { word = VALUE; }`;
    const shader = device.createShaderModule(glsl('compute', source));
    for (let value = 1; value <= 6; value++) {
      using pipeline = await device.createComputePipeline({ shader, constants: { 0: value } });
      const dispatch = record(device, (commands) => {
        commands.bindPipeline(pipeline);
        commands.bindDescriptorSet('compute', 0, set);
        commands.dispatch(1);
      });
      device.queue.submit({ commandBuffers: [dispatch] });
      await device.waitIdle();
      expect(wordsIn(buffer)[0]).toBe(value);
    }
  },
);

test('a pending wait keeps Node alive, and an idle device that is never destroyed does not', async () => {
  const output = await runScript(`
    const device = await createDevice({ threads: 2 });
    const gate = device.createTimelineSemaphore(), fence = device.createFence();
    device.queue.submit({ wait: [{ semaphore: gate, value: 1n }] }, fence);
    setTimeout(() => gate.signal(1n), 300).unref();
    console.log(await fence.wait());`);
  expect(output).toBe('true');
});

test("workers that run the user's code keep loaders and lose entry flags", () => {
  const flags = ['--import', 'tsx', '--input-type', 'module', '--input-type=module', '-e', 'code', '--no-warnings'];
  expect(inheritableExecArgv(flags)).toEqual(['--import', 'tsx', '--no-warnings']);
});
