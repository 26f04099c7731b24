import type { CommandBuffer, Device, Image, Pipeline } from 'lapilli';
import code from '../shaders/straighten.comp';
import type { Owner } from './owner.ts';

/** Gives a finished picture straight alpha, as PNG files and canvases have it. */
export class Straightener {
  private constructor(
    private readonly device: Device,
    private readonly pipeline: Pipeline,
    private readonly workgroupSize: readonly [number, number, number],
  ) {}

  static async create(device: Device, owner: Owner): Promise<Straightener> {
    const shader = owner.own(device.createShaderModule(code));
    const pipeline = owner.own(await device.createComputePipeline({ label: 'glTF straight alpha', shader }));
    return new Straightener(device, pipeline, shader.reflection.entryPoints[0]!.workgroupSize);
  }

  /** `owner` must outlive the commands. */
  record(commands: CommandBuffer, owner: Owner, picture: Image): void {
    const view = owner.own(picture.createView({ format: 'rgba8unorm', mipLevels: 1, arrayLayers: 1 }));
    const [x, y] = this.workgroupSize;
    commands.pipelineBarrier();
    commands.bindPipeline(this.pipeline);
    commands.bindDescriptorSet('compute', 0, owner.own(this.device.createDescriptorSet({ 0: view })));
    commands.dispatch(Math.ceil(picture.width / x), Math.ceil(picture.height / y));
  }
}
