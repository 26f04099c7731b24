// Runs a scene on lapilli, step for step as native/ does on a Vulkan driver. Nothing here needs Node.
import type {
  Buffer,
  CommandBuffer,
  Descriptor,
  DescriptorSet,
  Device,
  Image,
  ImageView,
  Pipeline,
  RenderPassBeginOptions,
} from 'lapilli';
import { mapValues } from './kit.ts';
import type { PreparedPass, PreparedScene } from './prepare.ts';
import type { SceneCommand, SceneDescriptor, ScenePipeline, SceneShader } from './scene.ts';

export interface Player {
  /** What creating the shader modules, pipelines and descriptor sets took. */
  readonly compileMs: number;
  /** Resets the pool and records a frame. */
  record(): void;
  /** Submits what was recorded, and blocks until it is done. Once for each `record`. */
  execute(): void;
  readOutputs(): Uint8Array[];
}

interface SceneObjects {
  readonly buffers: Record<string, Buffer>;
  readonly images: Record<string, Image>;
  readonly attachable: Record<string, Image | ImageView>;
  readonly passes: Record<string, RenderPassBeginOptions>;
  readonly pipelines: Record<string, { pipeline: Pipeline; set: DescriptorSet | undefined }>;
}

type Step = (commands: CommandBuffer) => void;

export async function loadScene(device: Device, scene: PreparedScene): Promise<Player> {
  const objects = createResources(device, scene);
  const start = performance.now();
  for (const [name, pipeline] of Object.entries(scene.pipelines)) {
    objects.pipelines[name] = {
      pipeline: await createPipeline(device, pipeline, objects),
      set: createSet(device, pipeline, objects),
    };
  }
  const compileMs = performance.now() - start;

  const steps = scene.commands.map((command) => stepOf(command, objects));
  const pool = device.createCommandPool();
  const commands = pool.allocate();
  const batch = { commandBuffers: [commands] };
  const fence = device.createFence();
  return {
    compileMs,
    record() {
      pool.reset();
      commands.begin({ oneTimeSubmit: true });
      for (let i = 0; i < steps.length; i++) steps[i]!(commands);
      commands.end();
    },
    execute() {
      device.queue.submit(batch, fence);
      fence.waitSync();
      fence.reset();
    },
    readOutputs: () =>
      scene.outputs.map(
        ({ name, mipLevel, aspect }) =>
          objects.images[name]?.read({ mipLevel, aspect }) ?? objects.buffers[name]!.bytes.slice(),
      ),
  };
}

function createResources(device: Device, scene: PreparedScene): SceneObjects {
  const buffers = mapValues(scene.buffers, (contents) => {
    const buffer = device.createBuffer({ size: contents.byteLength });
    buffer.write(contents);
    return buffer;
  });
  const images = mapValues(scene.images, ({ levels = [], ...options }) => {
    const image = device.createImage(options);
    for (const [mipLevel, texels] of levels.entries()) image.write(texels, { mipLevel });
    return image;
  });
  const attachable = {
    ...images,
    ...mapValues(scene.views, ({ image, ...options }) => images[image]!.createView(options)),
  };
  const passes = mapValues(scene.passes, (pass) => createPass(device, pass, attachable));
  return { buffers, images, attachable, passes, pipelines: {} };
}

function createPass(
  device: Device,
  pass: PreparedPass,
  attachable: SceneObjects['attachable'],
): RenderPassBeginOptions {
  const attachments = pass.attachments.map(({ image }) => attachable[image]!);
  const renderPass = device.createRenderPass({
    attachments: attachments.map((target, index) => {
      const { loadOp, storeOp, stencilLoadOp, stencilStoreOp } = pass.attachments[index]!;
      const samples = ('image' in target ? target.image : target).samples as 1 | 4;
      return { format: target.format, samples, loadOp, storeOp, stencilLoadOp, stencilStoreOp };
    }),
    subpasses: pass.subpasses,
  });
  const framebuffer = device.createFramebuffer({ renderPass, attachments });
  return {
    renderPass,
    framebuffer,
    renderArea: pass.renderArea,
    clearValues: pass.attachments.map(({ clear }) => clear),
  };
}

function createPipeline(device: Device, pipeline: ScenePipeline, { passes }: SceneObjects): Promise<Pipeline> {
  const stage = (shader: SceneShader) => {
    const { buffer, byteOffset, byteLength } = shader as ArrayBufferView;
    const constants = { ...pipeline.constants, ...pipeline.floatConstants };
    return { shader: device.createShaderModule(new Uint8Array(buffer, byteOffset, byteLength)), constants };
  };
  if ('comp' in pipeline) return device.createComputePipeline(stage(pipeline.comp));
  const { vert, frag, pass, buffers, targets, bindings, constants, floatConstants, ...state } = pipeline;
  return device.createGraphicsPipeline({
    ...state,
    renderPass: passes[pass!]!.renderPass,
    vertex: { ...stage(vert), buffers },
    fragment: frag ? { ...stage(frag), targets } : undefined,
  });
}

function createSet(device: Device, { bindings }: ScenePipeline, objects: SceneObjects): DescriptorSet | undefined {
  const descriptorOf = (given: SceneDescriptor): Descriptor => {
    if ('buffer' in given) {
      const { buffer, uniform, ...range } = given;
      return { ...range, buffer: objects.buffers[buffer]! };
    }
    if (!('sampler' in given)) return objects.attachable[given.image]!;
    const sampler = device.createSampler(given.sampler);
    return 'image' in given ? { image: objects.attachable[given.image]!, sampler } : sampler;
  };
  return bindings && device.createDescriptorSet({ ...bindings.map((binding) => [binding].flat().map(descriptorOf)) });
}

/** The commands that scenes repeat by the thousand get direct calls, so that the player adds little to their cost. */
function stepOf([name, ...values]: SceneCommand, objects: SceneObjects): Step {
  const [a = 0, b, c, d, e] = values as (number | undefined)[];
  switch (name) {
    case 'draw':
      return (commands) => commands.draw(a, b, c, d);
    case 'drawIndexed':
      return (commands) => commands.drawIndexed(a, b, c, d, e);
    case 'pushConstants': {
      const floats = new Float32Array(values[0] as number[]);
      return (commands) => commands.pushConstants(floats, b);
    }
    case 'updateBuffer':
      return (commands) =>
        commands.updateBuffer(objects.buffers[values[0] as string]!, new Uint32Array(values[1] as number[]), c);
    case 'bindPipeline': {
      const { pipeline, set } = objects.pipelines[values[0] as string]!;
      return (commands) => {
        commands.bindPipeline(pipeline);
        if (set) commands.bindDescriptorSet(pipeline.bindPoint, 0, set, values[1] as number[] | undefined);
      };
    }
    case 'beginRenderPass': {
      const pass = objects.passes[values[0] as string]!;
      const { width, height } = pass.framebuffer;
      return (commands) => {
        commands.beginRenderPass(pass);
        commands.setViewport(0, 0, width, height);
        commands.setScissor(0, 0, width, height);
      };
    }
    default: {
      const resolved = values.map((value) =>
        typeof value === 'string' ? (objects.buffers[value] ?? objects.images[value] ?? value) : value,
      );
      return (commands) => Reflect.apply(Reflect.get(commands, name), commands, resolved);
    }
  }
}
