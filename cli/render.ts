// `lapilli render`: glTF models to PNG pictures.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { createDevice, type Device } from 'lapilli';
import type { GltfRenderer, GltfRenderOptions, OrbitCamera } from 'lapilli/gltf';
import { parseColor } from '../gltf/color.ts';
import { oneLine, reportError, reportWarning } from './errors.ts';
import { prepareOutput, writeWhole } from './files.ts';
import { decimal, executorCount, integer, MOST_THREADS, oneOf, size } from './flags.ts';
import { Progress } from './progress.ts';
import { filesAtRisk, refuseToReplace } from './render-guard.ts';
import { planOutputs } from './render-outputs.ts';

interface RenderFlags
  extends OrbitCamera,
    Pick<GltfRenderOptions, 'time' | 'animation' | 'background' | 'lights' | 'exposure'> {
  output?: string;
  size: { width: number; height: number };
  samples: '1' | '4';
  camera?: number | string;
  scene?: number | string;
  turntable?: number;
  allowRead?: string[];
  threads?: number;
  recorders?: number;
  trace?: string;
}

/** Pictures that are compressed and written while the next is drawn. */
const MOST_WRITES = 3;

function viewOptions(flags: RenderFlags): GltfRenderOptions {
  const { azimuth, elevation, zoom, fov, time, animation, background, lights, exposure } = flags;
  const camera = flags.camera ?? { azimuth, elevation, zoom, fov };
  return { ...flags.size, camera, time, animation, background, lights, exposure };
}

const loadOptions = ({ scene, allowRead }: RenderFlags) => ({ scene, allowRead });

/** `onWritten` is called for each picture once it is on disk. */
async function renderModel(
  renderer: GltfRenderer,
  input: string,
  outputs: readonly string[],
  flags: RenderFlags,
  { onWarning, onWritten }: Record<'onWarning' | 'onWritten', (text: string) => void>,
): Promise<void> {
  const { encodePng } = await import('lapilli/gltf');
  await using model = await renderer.load(input, loadOptions(flags));
  for (const warning of model.warnings) onWarning(warning);
  await refuseToReplace(model.paths, outputs);
  await prepareOutput(outputs[0]!);

  const writes: Promise<void>[] = [];
  try {
    for (const [frame, output] of outputs.entries()) {
      const turn = flags.turntable && (360 * frame) / flags.turntable;
      const picture = await model.render({ ...viewOptions(flags), turn });
      const written = encodePng(picture).then(async (png) => {
        await writeWhole(output, png);
        onWritten(output);
      });
      written.catch(() => {});
      if (writes.push(written) > MOST_WRITES) await writes.shift();
    }
    await Promise.all(writes);
  } finally {
    await Promise.allSettled(writes);
  }
}

async function runRender(inputs: string[], flags: RenderFlags): Promise<void> {
  const { trace, threads, recorders } = flags;
  const plan = planOutputs(inputs, flags.output, flags.turntable);
  if (trace !== undefined) await prepareOutput(trace);

  // The device's threads start while the glTF code is loaded and the first model is read.
  const startDevice = () => createDevice({ threads, trace: trace !== undefined });
  let device: Promise<Device> = startDevice();
  device.catch(() => {});
  const { createGltfRenderer } = await import('lapilli/gltf');
  const startRenderer = () => createGltfRenderer(device, { samples: flags.samples === '1' ? 1 : 4, recorders });
  let renderer = startRenderer();
  const stop = async () => {
    await renderer.destroy();
    await (await device).destroy();
  };

  const othersFiles = await filesAtRisk(renderer, inputs, plan.flat(), loadOptions(flags));
  const progress = plan.flat().length > 1 ? new Progress() : undefined;
  for (const [index, input] of inputs.entries()) {
    const outputs = plan[index]!;
    let done = 0;
    const showProgress = () => progress?.update((index + done / outputs.length) / inputs.length, input);
    showProgress();
    try {
      await refuseToReplace(othersFiles, outputs);
      await renderModel(renderer, input, outputs, flags, {
        onWarning(warning) {
          progress?.clear();
          reportWarning(`${input}: ${warning}`);
        },
        onWritten(output) {
          progress?.clear();
          // The picture itself may be what goes to stdout.
          if (output !== '/dev/stdout') console.log(`Wrote ${oneLine(output)}`);
          if (++done < outputs.length) showProgress();
        },
      });
    } catch (error) {
      progress?.clear();
      const { lost } = await device;
      reportError(error, input);
      if (lost && index + 1 < inputs.length) {
        await stop();
        device = startDevice();
        renderer = startRenderer();
      }
    }
  }
  progress?.clear();
  if (trace !== undefined) await writeWhole(trace, JSON.stringify((await device).readTrace()));
}

const indexOrName = (text: string) => (/^\d+$/.test(text) ? Number(text) : text);

function color(text: string): string {
  if (parseColor(text)) return text;
  throw new InvalidArgumentError("Use transparent, white, black, or a colour such as '#336699' or '#33669980'.");
}

export function register(command: Command): void {
  const sizeOption = new Option('--size <WxH>', 'the size of the picture').argParser(size(16_384));
  const cameraOption = new Option('--camera <index|name>', "one of the file's cameras, instead of an orbit");
  command
    .description('Render glTF models to PNG pictures.')
    .argument('<models...>', '.glb or .gltf files')
    .option('-o, --output <path>', 'a PNG, a folder, or a pattern with {name} and {frame} (default: {name}.png)')
    .addOption(sizeOption.default({ width: 1024, height: 1024 }, '1024x1024'))
    .option('--samples <1|4>', 'samples per pixel (default: 4)', oneOf(['1', '4']))
    .option('--background <colour>', 'transparent, white, black or #rrggbb[aa] (default: light grey)', color)
    .option('--azimuth <degrees>', 'orbit around the model; 0 is the front (default: 30)', decimal())
    .option('--elevation <degrees>', 'orbit above the horizon (default: 22)', decimal(-90, 90))
    .option('--zoom <factor>', 'magnify the orbit view (default: 1)', decimal(0.001, 1000))
    .option('--fov <degrees>', 'the angle of the orbit view (default: 30)', decimal(1, 170))
    .addOption(cameraOption.argParser(indexOrName).conflicts(['azimuth', 'elevation', 'zoom', 'fov']))
    .option('--turntable <frames>', 'that many pictures, once around the model', integer(1, 100_000))
    .option('--time <seconds>', 'the moment of the animation (default: the rest pose)', decimal())
    .option('--animation <index|name>', 'play only this animation', indexOrName)
    .option('--scene <index|name>', "the scene to show (default: the file's own)", indexOrName)
    .option(
      '--lights <auto|studio|file>',
      "by default the file's lights, if it has any",
      oneOf(['auto', 'studio', 'file']),
    )
    .option('--exposure <factor>', 'multiply the light (default: 1)', decimal(0))
    .option(
      '--allow-read <folder>',
      'let models read from this folder too; can be repeated',
      (folder, earlier: string[] = []) => [...earlier, folder],
    )
    .option('--threads <count>', 'executor threads (default: the core count)', executorCount)
    .option('--recorders <count>', 'threads that record large scenes (default: up to 4)', integer(0, MOST_THREADS))
    .option('--trace <file>', 'also write a Chrome/Perfetto trace')
    .action(runRender);
}
