// What the tests run inside a page. Each check gives plain data for the test to judge.
import { createDevice, createPresenter } from 'lapilli';
import { compileGlsl } from 'lapilli/glsl';
import { createRecorders } from 'lapilli/recorders';
import { renderScene, runOnce, wordsOf } from './anywhere.js';

const here = (name) => new URL(name, location.href);
const startWorker = (name) => () => new Worker(here(name), { type: 'module' });
const failureOf = async (action) => {
  try {
    await action();
    return 'no failure';
  } catch (error) {
    return `${error.name}: ${error.message}\n${error.stack}`;
  }
};

async function dispatch(device, body, words, groups) {
  const source = `#version 450
    layout(local_size_x = 4) in; layout(binding = 0) buffer Words { uint words[]; };
    void main() { uint i = gl_GlobalInvocationID.x; ${body} }`;
  const shader = device.createShaderModule(await compileGlsl(source, 'compute'));
  const pipeline = await device.createComputePipeline({ shader });
  const buffer = device.createBuffer({ size: words * 4 });
  const done = runOnce(device, (commands) => {
    commands.bindPipeline(pipeline);
    commands.bindDescriptorSet('compute', 0, device.createDescriptorSet({ 0: buffer }));
    commands.dispatch(groups);
  });
  return { buffer, done };
}

async function fillOnRecorders(device, recorders, jobs) {
  const buffer = device.createBuffer({ size: jobs.length * 4 });
  const secondaries = await recorders.record(jobs, { frameData: buffer.handle });
  await runOnce(device, (commands) => commands.executeCommands(secondaries));
  return wordsOf(buffer);
}

async function present(device, canvas) {
  const presenter = createPresenter(device, canvas);
  for (const red of [0.2, 0.6, 1]) {
    const frame = await presenter.acquire();
    runOnce(device, (commands) => commands.clearColorImage(frame.image, [red, 0, 0.2, 1]));
    presenter.present(frame);
  }
  await presenter.destroy();
  return Array.from(canvas.getContext('2d').getImageData(canvas.width - 1, canvas.height - 1, 1, 1).data);
}

globalThis.checks = {
  render: () => renderScene(here('record.js'), 2),

  async compute() {
    const device = await createDevice({ threads: 2 });
    const { buffer, done } = await dispatch(device, 'words[i] = i * i;', 8, 2);
    await done;
    return { ...device.threading, words: wordsOf(buffer), timedOut: !(await device.createFence().wait(20)) };
  },

  /** The shader spins until a timer on this thread releases it, so a blocked thread would never finish. */
  async responsive() {
    const device = await createDevice({ threads: 1 });
    const { buffer, done } = await dispatch(device, 'while (atomicAdd(words[0], 0) == 0) {} words[1] = 7;', 2, 1);
    setTimeout(() => buffer.write(Uint32Array.of(1)), 50);
    await done;
    return { words: wordsOf(buffer), waitSync: await failureOf(() => device.createFence().waitSync(10)) };
  },

  async recordTogether() {
    const device = await createDevice({ threads: 1 });
    const recorders = await createRecorders(device, { module: here('fill.js'), threads: 3 });
    const job = { gate: new Int32Array(new SharedArrayBuffer(8)), count: 3 };
    return {
      threadsSeen: new Set(await fillOnRecorders(device, recorders, [job, job, job])).size,
      thrown: await failureOf(() => fillOnRecorders(device, recorders, [{}, { throws: true }])),
      closed: await failureOf(() => fillOnRecorders(device, recorders, [{ closes: true }, {}])),
      afterwards: await fillOnRecorders(device, recorders, [{}, {}, {}, {}, {}]),
      absent: await failureOf(() => createRecorders(device, { module: here('absent.js'), threads: 1 })),
    };
  },

  async record() {
    const device = await createDevice({ threads: 1 });
    const recorders = await createRecorders(device, { module: here('fill.js'), threads: 2 });
    return { threads: recorders.threads, words: await fillOnRecorders(device, recorders, [{}, {}, {}]) };
  },

  async present() {
    const device = await createDevice({ threads: 1 });
    return [await present(device, document.createElement('canvas')), await present(device, new OffscreenCanvas(5, 3))];
  },

  async ownWorkers() {
    const builtIn = await failureOf(() => createDevice({ threads: 1 }));
    const absent = await failureOf(() => createDevice({ threads: 1, worker: startWorker('absent.js') }));
    const device = await createDevice({ threads: 2, worker: startWorker('queue.js') });
    const options = { module: () => import('./fill.js'), threads: 2, worker: startWorker('own-recorder.js') };
    const words = await fillOnRecorders(device, await createRecorders(device, options), [{}, {}, {}]);
    return { builtIn, absent, words, ...device.threading };
  },

  async terminatedExecutor() {
    const worker = startWorker('queue.js')();
    const device = await createDevice({ threads: 1, worker: () => worker });
    const waiting = failureOf(() => device.createFence().wait());
    worker.terminate();
    return waiting;
  },
};
