import { Worker } from 'node:worker_threads';

const PACKAGE = new URL('../../dist/node/index.js', import.meta.url).href;
const QUEUE_WORKER = new URL('../../dist/node/queue.worker.cjs', import.meta.url);

/** Runs `body(device, data)` on a new thread that has attached the device. The body may use nothing from outside itself. */
export function onThread(device, body, data?) {
  const script = `
    const { parentPort, workerData } = require('node:worker_threads');
    import(${JSON.stringify(PACKAGE)})
      .then(async ({ attachDevice }) => (${body})(await attachDevice(workerData.shared), workerData.data))
      .then((result) => parentPort.postMessage(result));`;
  const worker = new Worker(script, { eval: true, execArgv: [], workerData: { shared: device.share(), data } });
  const result = new Promise((resolve, reject) => worker.once('message', resolve).once('error', reject));
  return { worker, result };
}

/** A `worker` option that keeps the executor threads where a test can reach them. */
export function watchedExecutors() {
  const threads: Worker[] = [];
  const worker = () => {
    threads.push(new Worker(QUEUE_WORKER, { execArgv: [] }));
    return threads.at(-1);
  };
  return { threads, worker };
}

export async function eventually(condition: () => unknown): Promise<void> {
  while (!condition()) await new Promise((resolve) => setTimeout(resolve, 1));
}

/** Gives integers below its argument. */
export function seededRandom(seed: number) {
  let state = seed;
  return (limit: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}
