// One test for each valid-usage ID. test/commands/validation-docs.test.ts finds them by the text `rule('VUID-`.
import { createDevice, type Device, type DeviceOptions, ValidationError } from 'lapilli';
import { afterAll, expect, test } from 'vitest';

/** `illegal` must be refused with the ID. `legal`, its nearest neighbour, runs afterwards and must pass. */
export interface Neighbours {
  illegal(): unknown;
  legal(): unknown;
}

const devices = new Map<string, Promise<Device>>();
afterAll(() => Promise.all(Array.from(devices.values(), async (device) => (await device).destroy())));

/** A device that the tests of one file share. It has no threads unless `options` asks for some. */
export function sharedDevice(options: DeviceOptions = {}): Promise<Device> {
  const key = JSON.stringify(options);
  if (!devices.has(key)) devices.set(key, createDevice({ threads: 0, ...options }));
  return devices.get(key)!;
}

/** The ValidationError that `call` throws or rejects with. */
export async function refusalOf(call: () => unknown): Promise<ValidationError> {
  const error = await (async () => call())().then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(ValidationError);
  return error;
}

export function rule(
  vuid: string,
  prepare: (given: { device: Device }) => Neighbours | Promise<Neighbours>,
  options?: DeviceOptions,
): void {
  test(vuid, async () => {
    const { illegal, legal } = await prepare({ device: await sharedDevice(options) });
    const error = await refusalOf(illegal);
    expect(error.vuid).toBe(vuid);
    expect(error.message).toMatch(/^Cannot .+: .+\. \(VUID-[\w-]+\)$/);
    await legal();
  });
}
