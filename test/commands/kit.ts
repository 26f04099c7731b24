// Command buffers in each state, and ways to run them.
import { gate, record, wordsIn } from '../runtime/work.ts';

export { gate, kernel, record, wordsIn } from '../runtime/work.ts';

export const nothing = () => {};
export const valuesIn = (buffer) => Array.from(wordsIn(buffer));

export function bufferOf(device, words: readonly number[], options = {}) {
  const buffer = device.createBuffer({ size: 4 * words.length, ...options });
  buffer.write(Uint32Array.from(words));
  return buffer;
}

/** A buffer that has been begun, from a pool of its own. */
export function begun(device, begin = {}, { level = 'primary', ...poolOptions } = {}) {
  const buffer = device.createCommandPool({ resetCommandBuffer: true, ...poolOptions }).allocate(level);
  buffer.begin(begin);
  return buffer;
}

/** An executable secondary, from a pool of its own. */
export function secondary(device, commands = nothing, begin = {}, poolOptions = {}) {
  const buffer = begun(device, begin, { level: 'secondary', ...poolOptions });
  commands(buffer);
  buffer.end();
  return buffer;
}

/** By default on every device of the group. */
export async function submit(device, buffer, { family = 0, commandBuffers = [buffer], ...batch } = {}) {
  const queue = device.getQueue(family, 0);
  const deviceMasks = commandBuffers.map(() => (1 << device.deviceGroupSize) - 1);
  queue.submit({ commandBuffers, deviceMasks, ...batch });
  await queue.waitIdle();
}

/** Records a primary and runs it. */
export const run = (device, commands) => submit(device, record(device, commands));

/** Makes a primary pending, until the result is called. */
export function hold(device, buffer, queue = device.queue) {
  const { wait, open } = gate(device);
  queue.submit({ commandBuffers: [buffer], wait });
  return () => {
    open();
    return queue.waitIdle();
  };
}

/** Has a primary execute the secondary, and holds that. */
export const holdSecondary = (device, buffer) =>
  hold(
    device,
    record(device, (primary) => primary.executeCommands([buffer])),
  );
