// A recorder module: each job fills one word, with its index or with a number that tells its thread.
const thread = 1 + Math.floor(Math.random() * 2 ** 31);

function explodeInJob() {
  throw new RangeError('a job failed');
}

export async function record(commands, job, { device, frameData, jobIndex }) {
  if (job.throws) explodeInJob();
  if (job.closes) await new Promise(() => self.close());
  if (job.gate) {
    // Held until every thread is in a job, which proves that they record at the same time.
    Atomics.add(job.gate, 0, 1);
    while (Atomics.load(job.gate, 0) < job.count) Atomics.wait(job.gate, 1, 0, 1);
  }
  commands.fillBuffer(device.get(frameData), job.gate ? thread : jobIndex + 1, jobIndex * 4, 4);
}
