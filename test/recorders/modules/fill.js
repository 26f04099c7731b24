// Each job fills one word of a buffer, and can misbehave on request.
import { threadId } from 'node:worker_threads';

export function setup(device, data) {
  return { buffer: device.get(data.buffer) };
}

function explodeInJob(message) {
  throw new RangeError(message, { cause: new Error('the root cause') });
}

/** Holds a job until `count` threads are in one, which proves that they record at the same time. */
function meet({ gate, count }) {
  Atomics.add(gate, 0, 1);
  Atomics.notify(gate, 0);
  for (let seen = Atomics.load(gate, 0); seen < count; seen = Atomics.load(gate, 0)) Atomics.wait(gate, 0, seen);
}

export async function record(commands, job, { state, frameData = 0, jobIndex }) {
  if (job.meet) meet(job.meet);
  if (job.sleep) await new Promise((resolve) => setTimeout(resolve, job.sleep));
  if (job.throws) explodeInJob(job.throws);
  if (job.misuses) commands.begin();
  if (job.exits) process.exit(7);
  if (job.crashesLater) setImmediate(() => explodeInJob('outside any job'));
  if (job.crashesLater) await new Promise(() => {});
  while (job.spins);
  const value = job.tellsThread ? threadId : (job.value ?? jobIndex) + frameData;
  commands.fillBuffer(state.buffer, value, (job.word ?? jobIndex) * 4, 4);
}
