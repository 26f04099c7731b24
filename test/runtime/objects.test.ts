import { attachDevice, createDevice, ValidationError } from 'lapilli';
import { afterAll, expect, test } from 'vitest';
import { Device } from '../../engine/layout/device.ts';
import { MAX_GENERATION, ObjectTable } from '../../engine/layout/objects.ts';
import { headerIndex, wordsOf } from './internals.ts';
import { onThread } from './threads.ts';

const SMALL = { threads: 0, memory: 1 << 20 };
const device = await createDevice(SMALL);
const other = await createDevice(SMALL);
afterAll(() => Promise.all([device.destroy(), other.destroy()]));

test('a handle names the same object, with its label, on every thread', async () => {
  const label = '\uFEFFfence "é" \u{1F30B}';
  const event = device.createEvent({ label });
  expect(device.get(event.handle)).toBe(event);
  const { result } = onThread(
    device,
    (device, handle) => {
      device.get(handle).set();
      return [device.get(handle).label, device.createTimelineSemaphore({ initialValue: 7n }).handle];
    },
    event.handle,
  );
  const [labelThere, timeline] = await result;
  expect([labelThere, event.signaled, device.get(timeline).value]).toEqual([label, true, 7n]);
});

test('attaching on a thread that has the device gives that device', async () => {
  expect(await attachDevice(structuredClone(device.share()))).toBe(device);
  await expect(attachDevice({})).rejects.toThrow('the result of device.share()');
});

test('a stale handle is refused after its slot is reused, and a stale wrapper cannot touch the new object', () => {
  const old = device.createEvent({ label: 'old' });
  old.destroy();
  const successor = device.createEvent();
  expect(successor.handle % 2 ** 20).toBe(old.handle % 2 ** 20);
  expect(() => device.get(old.handle)).toThrow('it has been destroyed');
  expect(() => old.set()).toThrow('Cannot set event "old": it has been destroyed.');
  old.destroy();
  expect(successor.signaled).toBe(false);
});

test.each([0, -1, 1.5, Number.NaN, Infinity, 2 ** 53, 2 ** 21 - 1, '1', undefined, 5n])(
  '%s is not a handle',
  (handle) => {
    expect(() => device.get(handle)).toThrow(ValidationError);
  },
);

test("another device's objects and handles are refused", () => {
  const foreign = other.createFence({ label: 'theirs' });
  expect(() => device.get(foreign.handle)).toThrow('belongs to another device');
  expect(() => device.queue.submit({}, foreign)).toThrow('fence "theirs" belongs to another device.');
});

test('an argument of the wrong kind is named', () => {
  const event = device.createEvent({ label: 'e' });
  expect(() => device.queue.submit({}, event)).toThrow('it needs a fence, but was given event "e".');
  expect(() => device.queue.submit({}, event.handle)).toThrow('pass device.get(handle)');
  expect(() => device.createFence({ label: 3 })).toThrow('the label must be a string, but it is 3.');
});

test('pending work keeps its objects, and what they depend on, from being destroyed', async () => {
  const resource = device.createBuffer({ size: 4, label: 'shared' });
  const mutex = device.createKeyedMutex({ resource });
  const fence = device.createFence();
  device.queue.submit({ acquire: [{ resource, key: 0n }], release: [{ resource, key: 1n }] }, fence);
  for (const object of [resource, mutex, fence]) expect(() => object.destroy()).toThrow('pending work uses it');
  await fence.wait();
  for (const object of [resource, mutex, fence]) object.destroy();
  expect(() => device.get(resource.handle)).toThrow('it has been destroyed');
});

test('generations wrap without a stale handle coming back to life', async () => {
  await using device = await createDevice(SMALL);
  wordsOf(device)[headerIndex(Device.objects + ObjectTable.firstGeneration)] = MAX_GENERATION - 1;
  const handles = [];
  for (let round = 0; round < 4; round++) {
    using fence = device.createFence();
    device.queue.submit({}, device.get(fence.handle));
    expect(fence.waitSync()).toBe(true);
    for (const stale of handles) expect(() => device.get(stale)).toThrow('it has been destroyed');
    handles.push(fence.handle);
  }
  expect(handles.map((handle) => Math.floor(handle / 2 ** 20))).toEqual([MAX_GENERATION - 1, MAX_GENERATION, 1, 2]);
});

test('a device that is full of objects says so, and recovers', async () => {
  await using device = await createDevice({ threads: 0, memory: 65536 });
  const events = [];
  expect(() => {
    for (;;) events.push(device.createEvent());
  }).toThrow(expect.objectContaining({ name: 'DeviceError', code: 'out-of-host-memory' }));
  for (const event of events) event.destroy();
  expect(device.memoryStats().usedBytes).toBe(0);
  expect(device.createEvent().signaled).toBe(false);
});
