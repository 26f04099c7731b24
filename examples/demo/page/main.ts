// The page's frame loop. A new example, size or number of executor threads takes a new device.
import { createDevice, createPresenter } from 'lapilli';
import { createAttractor } from './attractor.ts';
import { enableOnly, type Settings, setUpControls } from './controls.ts';
import { createEruption } from './eruption.ts';
import type { ExampleFactory } from './example.ts';
import { createGraph } from './graph.ts';
import { acceptModels, createModel } from './model.ts';

const EXAMPLES: Record<string, ExampleFactory> = {
  eruption: createEruption,
  attractor: createAttractor,
  model: createModel,
};

const element = (id: string) => document.getElementById(id)!;
const canvas = element('picture') as HTMLCanvasElement;
const status = element('status');
const plotTimes = createGraph(element('frame-time'), 'ms', ['frame', 'recording']);
const plotMemory = createGraph(element('pool-memory'), 'KiB', ['reserved', 'used']);

let onChange = () => {};
const settings = setUpControls(() => onChange());
acceptModels();
const sameDevice = (a: Settings, b: Settings) =>
  a.example === b.example && a.threads === b.threads && a.width === b.width;

async function run(initial: Settings): Promise<void> {
  await using device = await createDevice({ threads: initial.threads });
  if (canvas.width !== initial.width) Object.assign(canvas, { width: initial.width, height: (initial.width * 9) / 16 });
  await using presenter = createPresenter(device, canvas);
  const example = await EXAMPLES[initial.example]!(device, presenter.images);
  const { threads, reason } = device.threading;
  Object.assign(element('notice'), { hidden: !reason, textContent: reason ?? '' });
  enableOnly(reason ? example.controls.filter((name) => name !== 'recorders') : ['threads', ...example.controls]);

  let lastShown: number | undefined;
  try {
    while (sameDevice(initial, settings())) {
      await new Promise(requestAnimationFrame);
      const frame = await presenter.acquire();
      const started = performance.now();
      const { summary, reservedBytes, usedBytes } = await example.draw(frame.index, started / 1000, settings());
      element('caption').textContent = example.caption;
      const recordMs = performance.now() - started;
      const shown = () => {
        const now = performance.now();
        if (lastShown !== undefined) plotTimes([now - lastShown, recordMs]);
        lastShown = now;
        plotMemory([reservedBytes / 1024, usedBytes / 1024]);
        status.textContent = `${summary} · ${threads} executing`;
      };
      // A failure comes back from a later acquire.
      presenter.present(frame).then(shown, () => {});
    }
  } finally {
    await example.stop?.();
  }
}

for (;;) {
  try {
    await run(settings());
    status.textContent = 'Starting…';
  } catch (error) {
    console.error(error);
    status.textContent = error instanceof Error ? error.message : String(error);
    await new Promise<void>((resolve) => {
      onChange = resolve;
    });
  }
}
