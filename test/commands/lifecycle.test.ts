// The lifecycle as users meet it, with results read back.
import { expect, test } from 'vitest';
import { refusalOf, sharedDevice } from '../support/vuid.ts';
import { createCanvas } from './canvas.ts';
import { begun, bufferOf, hold, kernel, nothing, record, secondary, submit, valuesIn } from './kit.ts';

const device = await sharedDevice({ threads: 1 });
const add = await kernel(device, 'words[0] += argument;');
const executing = (...inner) => record(device, (primary) => primary.executeCommands(inner));
const messageOf = async (call) => (await refusalOf(call)).message;

test('a buffer goes through all five states', async () => {
  const buffer = device.createCommandPool().allocate();
  const states = [buffer.state];
  buffer.begin({ oneTimeSubmit: true });
  states.push(buffer.state);
  buffer.end();
  states.push(buffer.state);
  const finish = hold(device, buffer);
  states.push(buffer.state);
  await finish();
  expect([...states, buffer.state]).toEqual(['initial', 'recording', 'executable', 'pending', 'invalid']);
  expect(await messageOf(() => submit(device, buffer))).toContain('begun with oneTimeSubmit, and has run');
});

test('an error names the buffer, the queue, the fix and the rule', async () => {
  const buffer = record(device, nothing, { label: 'shadow pass', resetCommandBuffer: true });
  const finish = hold(device, buffer);
  expect(await messageOf(() => buffer.reset())).toBe(
    'Cannot reset command buffer "shadow pass": it is pending on queue 0.0. Wait for its fence first. ' +
      '(VUID-vkResetCommandBuffer-commandBuffer-00045)',
  );
  await finish();
  expect(device.createCommandPool({ label: 'frame 1' }).allocate().label).toBe('frame 1');
});

test('beginning again discards the earlier commands', async () => {
  const counter = bufferOf(device, [0]);
  const buffer = record(device, (commands) => add(commands, counter, 1, 100), { resetCommandBuffer: true });
  buffer.begin();
  add(buffer, counter, 1, 1);
  buffer.end();
  await submit(device, buffer);
  await submit(device, buffer);
  expect(valuesIn(counter)).toEqual([2]);
});

test('a buffer for simultaneous use is pending until its last execution ends', async () => {
  const counter = bufferOf(device, [0]);
  const buffer = record(device, (commands) => add(commands, counter, 1, 1), { begin: { simultaneousUse: true } });
  const [first, second] = [0, 1].map((index) => hold(device, buffer, device.getQueue(0, index)));
  await second();
  expect([buffer.state, ...valuesIn(counter)]).toEqual(['pending', 1]);
  await first();
  expect([buffer.state, ...valuesIn(counter)]).toEqual(['executable', 2]);
});

test('a secondary is re-recorded before its primary is submitted: the primary is invalid', async () => {
  const inner = secondary(device, nothing, {}, { label: 'inner' });
  const primary = executing(inner);
  inner.begin();
  inner.end();
  expect([primary.state, inner.state]).toEqual(['invalid', 'executable']);
  const error = await refusalOf(() => submit(device, primary));
  expect(error.vuid).toBe('VUID-vkQueueSubmit-pCommandBuffers-00070');
  expect(error.message).toContain('command buffer "inner", has been reset or recorded again');
  expect(inner.state).toBe('executable');
});

test('the pool of a secondary is destroyed while its primary was never submitted: legal', () => {
  const pool = device.createCommandPool();
  const inner = pool.allocate('secondary');
  inner.begin();
  inner.end();
  const primary = executing(inner);
  pool.destroy();
  expect([primary.state, inner.state]).toEqual(['invalid', 'invalid']);
});

test('a timeline value shows completion and no fence was used: the buffer can be reused at once', () => {
  const semaphore = device.createTimelineSemaphore();
  const buffer = device.createCommandPool({ resetCommandBuffer: true }).allocate();
  const target = bufferOf(device, [0]);
  for (let frame = 1; frame <= 200; frame++) {
    buffer.begin({ oneTimeSubmit: true });
    buffer.fillBuffer(target, frame);
    buffer.end();
    device.queue.submit({ commandBuffers: [buffer], signal: [{ semaphore, value: BigInt(frame) }] });
    semaphore.waitSync(BigInt(frame));
    expect(valuesIn(target)).toEqual([frame]);
  }
});

test('pool reset leaves its buffers allocated, in the initial state', async () => {
  const pool = device.createCommandPool();
  const buffers = pool.allocateMany(3);
  const target = bufferOf(device, [0]);
  buffers[1].begin();
  buffers[2].begin();
  buffers[2].end();
  pool.reset();
  expect(buffers.map(({ handle }) => device.get(handle).state)).toEqual(['initial', 'initial', 'initial']);
  expect(await messageOf(() => buffers[1].fillBuffer(target, 1))).toContain('it is in the initial state');
  buffers[1].begin();
  buffers[1].fillBuffer(target, 5);
  buffers[1].end();
  await submit(device, buffers[1]);
  expect(valuesIn(target)).toEqual([5]);
});

test('a draw after executeCommands relies on the viewport set before it: refused', async () => {
  const canvas = await createCanvas(device);
  const primary = begun(device);
  canvas.cover(primary);
  canvas.begin(primary, { contents: 'inline-and-secondary' });
  canvas.fill(primary, 'R');
  primary.executeCommands([secondary(device, nothing, canvas.inside())]);
  expect(await messageOf(() => primary.draw(6))).toContain('no graphics pipeline is bound');
  canvas.prepare(primary, 'G', [0, 0, 0.5, 1]);
  expect(await messageOf(() => primary.draw(6))).toMatch(/needs the viewport.+does not last across executeCommands/);
  canvas.cover(primary);
  primary.draw(6);
  primary.endRenderPass();
  primary.end();
  await submit(device, primary);
  expect(canvas.picture()).toEqual(['GGRR', 'GGRR']);
});

test('a secondary moves to a new primary unless it is for simultaneous use', async () => {
  const counter = bufferOf(device, [0]);
  const adding = (begin) => secondary(device, (commands) => add(commands, counter, 1, 1), begin);
  const [single, shared] = [adding({}), adding({ simultaneousUse: true })];
  const primaries = [executing(single), executing(single), executing(shared), executing(shared, shared)];
  expect(primaries.map(({ state }) => state)).toEqual(['invalid', 'executable', 'executable', 'executable']);
  await submit(device, undefined, { commandBuffers: primaries.slice(1) });
  expect(valuesIn(counter)).toEqual([4]);
});

test('a one-time secondary takes its primary with it', async () => {
  const inner = secondary(device, nothing, { oneTimeSubmit: true });
  const primary = executing(inner);
  await submit(device, primary);
  expect([primary.state, inner.state]).toEqual(['invalid', 'invalid']);
});

test('destroying a resource invalidates the buffers that use it, and theirs in turn', async () => {
  const counter = bufferOf(device, [0]);
  const inner = secondary(device, (commands) => add(commands, counter));
  const middle = secondary(device, (commands) => commands.executeCommands([inner]));
  const primary = executing(middle);
  const bystander = record(device, (commands) => add(commands, bufferOf(device, [0])));
  counter.destroy();
  expect([inner, middle, primary, bystander].map(({ state }) => state)).toEqual([
    'invalid',
    'invalid',
    'invalid',
    'executable',
  ]);
  expect(await messageOf(() => submit(device, primary))).toMatch(/something in descriptor set #\d+ has been destroyed/);
});

test('a buffer that goes invalid while it records refuses its next command, even a draw', async () => {
  const canvas = await createCanvas(device);
  const buffer = begun(device);
  canvas.begin(buffer);
  canvas.cover(buffer);
  canvas.fill(buffer, 'R');
  bufferOf(device, [0]).destroy();
  buffer.draw(6);
  canvas.pipeline.destroy();
  expect(await messageOf(() => buffer.draw(6))).toContain('one pipeline that it uses has been destroyed');
  expect((await refusalOf(() => buffer.end())).vuid).toBe('VUID-vkEndCommandBuffer-commandBuffer-00059');
  buffer.begin();
  expect(buffer.state).toBe('recording');
});

test('what pending work uses cannot be destroyed, even through a secondary and a set', async () => {
  const counter = bufferOf(device, [0], { label: 'counter' });
  const finish = hold(device, executing(secondary(device, (commands) => add(commands, counter, 1, 7))));
  expect(await messageOf(() => counter.destroy())).toContain('buffer "counter": pending work uses it');
  await finish();
  expect(valuesIn(counter)).toEqual([7]);
  counter.destroy();
});

test('a submission that fails late leaves every buffer, pin and event as it was', async () => {
  const [target, event] = [bufferOf(device, [0]), device.createEvent()];
  const inner = secondary(device, (commands) => {
    commands.fillBuffer(target, 1);
    commands.setEvent(event);
  });
  const good = executing(inner);
  await refusalOf(() => device.queue.submit([{ commandBuffers: [good] }, { commandBuffers: [begun(device)] }]));
  await device.waitIdle();
  expect([good.state, inner.state, ...valuesIn(target)]).toEqual(['executable', 'executable', 0]);
  await hold(
    device,
    record(device, (commands) => commands.setEvent(event)),
    device.getQueue(0, 1),
  )();
  target.destroy();
});

test('a freed buffer is refused, although another has its record', async () => {
  const pool = device.createCommandPool({ resetCommandBuffer: true });
  const target = bufferOf(device, [0]);
  const freed = pool.allocate();
  freed.begin();
  pool.free([freed]);
  const next = pool.allocate();
  next.begin();
  for (const call of [() => freed.fillBuffer(target, 1), () => freed.end(), () => freed.begin(), () => freed.reset()]) {
    expect(await messageOf(call)).toContain('it has been freed');
  }
  await refusalOf(() => device.get(freed.handle));
  next.end();
  await submit(device, next);
  expect(valuesIn(target)).toEqual([0]);
});
