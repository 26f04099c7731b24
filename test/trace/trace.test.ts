import { createDevice } from 'lapilli';
import { describe, expect, onTestFinished, test } from 'vitest';
import { onThread } from '../runtime/threads.ts';
import { glsl } from '../support/glsl.ts';

const KERNEL = glsl(
  'compute',
  `layout(local_size_x=64) in; layout(binding=0) buffer R { float result[]; };
  void main() { float x = gl_GlobalInvocationID.x; for (int i = 0; i < 50; i++) x = sqrt(x + i); result[gl_GlobalInvocationID.x] = x; }`,
);

async function deviceWith(options) {
  const device = await createDevice({ memory: 64 << 20, ...options });
  onTestFinished(() => device.destroy());
  return device;
}

const endOf = (event) => event.ts + (event.dur ?? 0);
/** Times are rounded to nanoseconds. */
const isWithin = (inner, outer) => outer.ts <= inner.ts + 0.002 && endOf(inner) <= endOf(outer) + 0.002;

function read(device) {
  const trace = JSON.parse(JSON.stringify(device.readTrace()));
  const all = (cat) => trace.traceEvents.filter((event) => event.cat === cat);
  const trackOf = ({ pid, tid }) =>
    trace.traceEvents.find((event) => event.name === 'thread_name' && event.pid === pid && event.tid === tid).args.name;
  return { trace, all, trackOf };
}

describe.each([0, 2])('with %i executors', (threads) => {
  test('a frame shows from recording to its last task', async () => {
    const device = await deviceWith({ threads, trace: true });
    const pipeline = await device.createComputePipeline({ label: 'roots', shader: device.createShaderModule(KERNEL) });
    const pool = device.createCommandPool({ label: 'frame', queueFamily: 1 });
    const commands = pool.allocate('primary', { label: 'physics' });
    commands.begin();
    commands.beginDebugLabel('step "é"');
    commands.bindPipeline(pipeline);
    commands.bindDescriptorSet('compute', 0, device.createDescriptorSet({ 0: device.createBuffer({ size: 1 << 20 }) }));
    commands.dispatch(4096);
    commands.insertDebugLabel('half-way');
    commands.endDebugLabel();
    commands.end();
    const fence = device.createFence({ label: 'done' });
    device.getQueue(1, 1).submit({ commandBuffers: [commands] }, fence);
    await fence.wait();
    pool.reset();
    pool.trim();

    const { trace, all, trackOf } = read(device);
    expect(trace.otherData).toEqual({ format: 'lapilli-trace', version: 1, droppedEvents: 0 });
    const [[record], [submit], [execute], [dispatch], [parallel]] = [
      'record',
      'submit',
      'execute',
      'command',
      'parallel',
    ].map(all);
    expect([record, execute, dispatch].map((event) => [event.name, trackOf(event)])).toEqual([
      ['record physics', 'host 0'],
      ['execute physics', 'queue 1.1'],
      ['dispatch', 'queue 1.1'],
    ]);
    expect(submit.args).toEqual({ queue: '1.1', commandBuffers: 1 });
    expect(endOf(record)).toBeLessThanOrEqual(submit.ts);
    expect(submit.ts).toBeLessThan(execute.ts);
    expect([isWithin(dispatch, execute), isWithin(parallel, dispatch)]).toEqual([true, true]);
    expect(all('compile').map((event) => event.name)).toEqual(['compile roots']);
    expect(all('pool').map((event) => event.name)).toEqual(['reset frame', 'trim frame']);

    const tasks = all('task');
    expect(tasks.map((task) => task.args.index).sort((a, b) => a - b)).toEqual([...Array(parallel.args.tasks).keys()]);
    expect(tasks.every((task) => task.name === 'compute' && isWithin(task, parallel))).toBe(true);
    for (const task of tasks) expect(trackOf(task)).toMatch(threads === 0 ? /^host 0$/ : /^executor [01]$/);

    const [begin, insert, end] = all('label');
    expect([begin, insert, end]).toMatchObject([
      { ph: 'B', name: 'step "é"' },
      { ph: 'i', name: 'half-way' },
      { ph: 'E' },
    ]);
    expect(isWithin(dispatch, { ts: begin.ts, dur: end.ts - begin.ts })).toBe(true);
    expect(read(device).all('record')).toEqual([]);
  });

  test('a queue that waits for a semaphore shows as parked, and the host as waiting', async () => {
    const device = await deviceWith({ threads, trace: true });
    const semaphore = device.createTimelineSemaphore();
    const fence = device.createFence({ label: 'done' });
    device.queue.submit({ wait: [{ semaphore, value: 1n }] }, fence);
    while (device.explainWaits() === '') fence.waitSync(1);
    expect(await fence.wait(100)).toBe(false);
    semaphore.signal(1n);
    await fence.wait();

    const { all, trackOf } = read(device);
    expect(all('wait').find((wait) => wait.dur > 90_000).name).toMatch(/^wait .*done/);
    expect(all('parked').map(trackOf)).toContain('queue 0.0');
  });
});

test('recordings that cross each other get separate lanes, and those that nest do not', async () => {
  const device = await deviceWith({ threads: 0, trace: true });
  const pool = device.createCommandPool();
  const [outer, first, second] = ['outer', 'first', 'second'].map((label) => pool.allocate('primary', { label }));
  for (const commands of [outer, first, second]) commands.begin();
  for (const commands of [first, second, outer]) commands.end();
  const { all, trackOf } = read(device);
  expect(all('record').map((event) => `${event.name}: ${trackOf(event)}`)).toEqual([
    'record outer: host 0',
    'record first: host 0',
    'record second: host 0, lane 2',
  ]);
});

test('threads that write at once lose no event, and each has its own track', async () => {
  const device = await deviceWith({ threads: 0, trace: true });
  const resetOften = (device, label) => {
    const pool = device.createCommandPool({ label });
    for (let count = 0; count < 5000; count++) pool.reset();
  };
  await Promise.all(['a', 'b', 'c'].map((label) => onThread(device, resetOften, label).result));
  const resets = read(device).all('pool');
  expect(resets).toHaveLength(15_000);
  expect(new Set(resets.map((event) => event.tid)).size).toBe(3);
  expect(new Set(resets.map((event) => `${event.tid} ${event.name}`)).size).toBe(3);
});

test('a trace is off unless asked for, and its size is checked', async () => {
  const device = await deviceWith({ threads: 0 });
  expect(() => device.readTrace()).toThrow('Create the device with trace: true.');
  await expect(createDevice({ threads: 0, trace: { events: 0.5 } })).rejects.toThrow('trace.events is 0.5');
  await expect(createDevice({ threads: 0, memory: 64 << 20, trace: { events: 1 << 20 } })).rejects.toThrow(
    'its trace needs',
  );
});
