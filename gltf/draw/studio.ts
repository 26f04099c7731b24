// What a renderer's models share: the render pass, pipelines, attachments and threads.
import type { CommandBuffer, CommandPool, Device, Fence, Image, RenderPass } from 'lapilli';
import type { Recorders } from 'lapilli/recorders';
import { coreCount, recordModule } from '#gltf/platform';
import type { GltfRendererOptions } from '../types.ts';
import { Owner } from './owner.ts';
import { Pipelines } from './pipelines.ts';
import { type FrameData, type Job, record } from './record.ts';
import { Straightener } from './straighten.ts';

export const COLOR_FORMAT = 'rgba8unorm-srgb';
const DEPTH_FORMAT = 'depth32float';

/** Fewer are recorded sooner than other threads could be told of them. */
const DRAWS_WORTH_THREADS = 4096;
const JOBS_PER_THREAD = 4;

export class Studio {
  readonly pipelines: Pipelines;
  readonly #owner: Owner;
  readonly #renderPass: RenderPass;
  readonly #pool: CommandPool;
  readonly #commands: CommandBuffer;
  readonly #fence: Fence;
  readonly #samples: 1 | 4;
  readonly #recorderCount: number;
  #recorders: Promise<Recorders<Job, FrameData>> | undefined;
  #straightener: Straightener | undefined;
  /** By label. Each is kept until a picture of another size is drawn. */
  readonly #images = new Map<string, Image>();

  constructor(
    readonly device: Device,
    { samples = 4, recorders = Math.min(4, coreCount()) }: GltfRendererOptions,
  ) {
    this.#samples = samples;
    this.#recorderCount = recorders;
    const owner = new Owner(device);
    this.#owner = owner;
    this.#renderPass = owner.own(
      device.createRenderPass({
        label: 'glTF',
        attachments: [
          { format: DEPTH_FORMAT, samples, storeOp: 'dont-care' },
          { format: COLOR_FORMAT, samples, storeOp: samples > 1 ? 'dont-care' : 'store' },
          ...(samples > 1 ? [{ format: COLOR_FORMAT, loadOp: 'dont-care' } as const] : []),
        ],
      }),
    );
    this.pipelines = new Pipelines(device, owner, this.#renderPass);
    this.#pool = owner.own(device.createCommandPool({ label: 'glTF' }));
    this.#commands = this.#pool.allocate();
    this.#fence = owner.own(device.createFence({ label: 'glTF' }));
  }

  /** Records, submits and waits. There is one command buffer, so calls must not overlap. */
  async run(write: (commands: CommandBuffer) => void): Promise<void> {
    this.#pool.reset();
    this.#fence.reset();
    this.#commands.begin({ oneTimeSubmit: true });
    write(this.#commands);
    this.#commands.end();
    this.device.queue.submit({ commandBuffers: [this.#commands] }, this.#fence);
    await this.#fence.wait();
  }

  /** Records draws only to have their shaders compiled, which happens when a pipeline first meets its textures. */
  rehearse(frameData: FrameData, drawCount: number): void {
    using pool = this.device.createCommandPool({ label: 'glTF rehearsal' });
    const commands = pool.allocate('secondary');
    commands.begin({ renderPassContinue: true, inheritance: { renderPass: this.#renderPass } });
    record(commands, { start: 0, end: drawCount }, { device: this.device, frameData });
    commands.end();
  }

  /** The recording threads, which start at the first call that has enough draws for them. */
  recordersFor(drawCount: number): Promise<Recorders<Job, FrameData>> | undefined {
    if (drawCount < DRAWS_WORTH_THREADS || this.#recorderCount === 0) return undefined;
    this.#recorders ??= Promise.all([import('lapilli/recorders'), recordModule()]).then(
      ([{ createRecorders }, module]) =>
        createRecorders(this.device, {
          module,
          threads: this.#recorderCount,
          framesInFlight: 1,
          pool: { label: 'glTF' },
        }),
    );
    return this.#recorders;
  }

  image(
    label: string,
    width: number,
    height: number,
    format: Image['format'] = COLOR_FORMAT,
    samples: 1 | 4 = 1,
  ): Image {
    const kept = this.#images.get(label);
    if (kept?.width === width && kept.height === height) return kept;
    kept?.destroy();
    this.#images.delete(label);
    const image = this.device.createImage({ label, format, width, height, samples });
    this.#images.set(label, image);
    return image;
  }

  async draw(target: Image, background: readonly number[], frameData: FrameData, drawCount: number): Promise<void> {
    const { device } = this;
    const [renderPass, samples, { width, height }] = [this.#renderPass, this.#samples, target];
    const recorders = await this.recordersFor(drawCount);
    const secondaries = await recorders?.record(split(drawCount, JOBS_PER_THREAD * (recorders.threads || 1)), {
      inheritance: { renderPass },
      oneTimeSubmit: true,
      frameData,
    });

    const seeThrough = background[3]! < 1;
    if (seeThrough) this.#straightener ??= await Straightener.create(device, this.#owner);

    using owner = new Owner(device);
    const attachments = [
      this.image('glTF depth', width, height, DEPTH_FORMAT, samples),
      ...(samples > 1 ? [this.image('glTF samples', width, height, COLOR_FORMAT, samples)] : []),
      owner.own(target.createView({ format: COLOR_FORMAT, mipLevels: 1, arrayLayers: 1 })),
    ];
    const framebuffer = owner.own(device.createFramebuffer({ label: 'glTF', renderPass, attachments }));
    const clearValues = [{ depth: 0 }, background, null].slice(0, attachments.length);
    await this.run((commands) => {
      commands.beginRenderPass({
        renderPass,
        framebuffer,
        clearValues,
        contents: secondaries ? 'secondary' : 'inline',
      });
      if (secondaries) commands.executeCommands(secondaries);
      else record(commands, { start: 0, end: drawCount }, { device, frameData });
      commands.endRenderPass();
      if (seeThrough) this.#straightener!.record(commands, owner, target);
    });
  }

  async destroy(): Promise<void> {
    await this.#recorders?.then(
      (recorders) => recorders.destroy(),
      () => {},
    );
    using owner = this.#owner;
    for (const image of this.#images.values()) owner.own(image);
  }
}

function split(count: number, parts: number): Job[] {
  const edge = (part: number) => Math.floor((count * part) / parts);
  return Array.from({ length: parts }, (_, part) => ({ start: edge(part), end: edge(part + 1) }));
}
