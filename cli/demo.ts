// `lapilli demo`: records the demo scene on several threads, and writes one frame as a PNG.
import { availableParallelism } from 'node:os';
import { type Command, Option } from 'commander';
import { createDevice } from 'lapilli';
import { encodePng } from 'lapilli/gltf';
import { createRecorders } from 'lapilli/recorders';
import { createScene, DEFAULT_OBJECTS, drawCount, type SceneRecorders } from '../examples/demo/scene/scene.ts';
import { prepareOutput, writeWhole } from './files.ts';
import { decimal, executorCount, integer, MOST_THREADS, size } from './flags.ts';

interface DemoFlags {
  output: string;
  size: { width: number; height: number };
  objects: number;
  threads?: number;
  recorders: number;
  time: number;
  trace?: string;
}

/** The animation runs up to the frame that is written, so the times are those of a frame in its stride. */
const FRAMES = 8;
const FRAME_SECONDS = 1 / 60;

const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1]!;
const onThreads = (count: number) => (count === 0 ? 'the calling thread' : `${count} thread${count > 1 ? 's' : ''}`);

function report(name: string, times: number[], threads: number): void {
  const [first, ...later] = times;
  const typical = median(later).toFixed(1).padStart(6);
  console.log(`  ${name.padEnd(7)} ${typical} ms on ${onThreads(threads)} (first frame ${first!.toFixed(0)} ms)`);
}

async function runDemo(options: DemoFlags): Promise<void> {
  const { output, objects, time, trace } = options;
  const { width, height } = options.size;
  await prepareOutput(output);
  if (trace !== undefined) await prepareOutput(trace);
  await using device = await createDevice({ threads: options.threads, trace: trace !== undefined });
  const target = device.createImage({ label: 'frame', format: 'rgba8unorm', width, height });
  await using recorders: SceneRecorders = await createRecorders(device, {
    module: new URL('./demo.worker.js', import.meta.url),
    threads: options.recorders,
  });
  const scene = await createScene(device, [target]);

  const recordTimes: number[] = [];
  const executeTimes: number[] = [];
  for (let framesLeft = FRAMES - 1; framesLeft >= 0; framesLeft--) {
    const started = performance.now();
    const primary = await scene.record(recorders, 0, time - framesLeft * FRAME_SECONDS, objects);
    const recorded = performance.now();
    device.queue.submit({ commandBuffers: [primary] });
    await device.queue.waitIdle();
    recordTimes.push(recorded - started);
    executeTimes.push(performance.now() - recorded);
  }

  await writeWhole(output, await encodePng({ width, height, data: target.read() }));
  if (trace !== undefined) await writeWhole(trace, JSON.stringify(device.readTrace()));
  const count = (value: number) => value.toLocaleString('en-US');
  console.log(`${count(objects)} objects in ${count(drawCount(objects))} draws, ${width}x${height}, 4x multisampled`);
  report('record', recordTimes, recorders.threads);
  report('execute', executeTimes, device.threading.threads);
  console.log(`Wrote ${output}`);
}

export function register(command: Command): void {
  const sizeOption = new Option('--size <WxH>', 'the size of the picture').argParser(size(4096));
  const recorders = Math.min(4, Math.max(2, availableParallelism()));
  command
    .description('Record an animated scene on several threads, and write one frame of it.')
    .option('-o, --output <file>', 'the PNG to write', 'frame.png')
    .addOption(sizeOption.default({ width: 1920, height: 1080 }, '1920x1080'))
    .option('--objects <count>', 'columns and stones', integer(1, 200_000), DEFAULT_OBJECTS)
    .option('--time <seconds>', 'the moment of the animation', decimal(0, 100_000), 0)
    .option('--threads <count>', 'executor threads (default: the core count)', executorCount)
    .option('--recorders <count>', 'recording threads', integer(0, MOST_THREADS), recorders)
    .option('--trace <file>', 'also write a Chrome/Perfetto trace')
    .action(runDemo);
}
