import { mat4 } from 'gl-matrix';
import type { Buffer, DescriptorSet, Image } from 'lapilli';
import { DrawList } from './draw/draw-list.ts';
import { Geometry } from './draw/geometry.ts';
import type { Owner } from './draw/owner.ts';
import type { FrameData } from './draw/record.ts';
import { COLOR_FORMAT, type Studio } from './draw/studio.ts';
import { createMaterials, type Materials } from './draw/textures.ts';
import { pick } from './errors.ts';
import { checkLimit } from './limits.ts';
import { checkChoice, checkViewOptions } from './options.ts';
import type { Asset } from './read/asset.ts';
import { type Animation, playTogether } from './scene/animation.ts';
import { type Silhouette, silhouetteOf } from './scene/bounds.ts';
import { fileView, orbitView, type View } from './scene/camera.ts';
import { lightingBlock, lightingBytes } from './scene/lights.ts';
import { memoize } from './scene/memoize.ts';
import { Pose } from './scene/pose.ts';
import type { Scene } from './scene/scene.ts';
import type { GltfRenderOptions, GltfViewOptions, Picture } from './types.ts';

const DEFAULT_SIDE = 1024;
const LENS_BYTES = 32;
/** Points grow by a pixel for each this many of the picture's shorter side. */
const PIXELS_PER_POINT = 400;

/** A scene in a device's memory. Of `generateMipmaps`, `render` and `draw`, one call runs at a time on a studio. */
export class Model {
  readonly #geometry: Geometry;
  readonly #textures: Materials['textures'];
  readonly #draws: DrawList;
  readonly #lens: Buffer;
  readonly #lighting: Buffer;
  readonly #frameSet: DescriptorSet;
  readonly #together: Animation;
  readonly #silhouetteOf: (animation: Animation | undefined) => Silhouette;
  /** The one that the geometry and the draws are in. */
  #pose: Pose | undefined;

  constructor(
    private readonly studio: Studio,
    owner: Owner,
    private readonly scene: Scene,
    images: Asset['images'],
  ) {
    const { device, pipelines } = studio;
    this.#geometry = new Geometry(device, owner, scene);
    const materials = new Set(scene.items.map(({ surface }) => surface.material));
    const { sets, textures } = createMaterials(device, owner, [...materials], images);
    this.#textures = textures;
    this.#draws = new DrawList(device, owner, scene.items, this.#geometry, sets, pipelines);
    this.#lens = owner.own(device.createBuffer({ label: 'glTF lens', size: LENS_BYTES }));
    this.#lighting = owner.own(device.createBuffer({ label: 'glTF lights', size: lightingBytes(scene) }));
    this.#frameSet = owner.own(device.createDescriptorSet({ 0: this.#lens, 1: this.#lighting }));
    this.#together = playTogether(scene.animations);
    this.#silhouetteOf = memoize((animation) => silhouetteOf(scene, animation));
  }

  /** Compiles the shaders, which is the slow part of a first picture, and only then waits for the pixels. */
  async prepare(pixels: ReadonlyMap<number, Promise<Uint8Array>>): Promise<void> {
    const view = mat4.identity([]);
    await this.#strike(undefined, 0);
    this.#draws.sort(view);
    this.studio.rehearse(this.#frameData(view, 1, 1), this.scene.items.length);
    for (const { source, image } of this.#textures) image.write(await pixels.get(source)!);
  }

  async generateMipmaps(): Promise<void> {
    const images = this.#textures.map(({ image }) => image).filter(({ mipLevels }) => mipLevels > 1);
    if (images.length === 0) return;
    const done = this.studio.run((commands) => {
      for (const image of images) commands.generateMipmaps(image);
    });
    // The first picture will want this, and the thread has nothing else to do.
    await Promise.all([done, Promise.resolve().then(() => this.#silhouetteOf(undefined))]);
  }

  async render(options: GltfRenderOptions): Promise<Picture> {
    const { width = DEFAULT_SIDE, height = DEFAULT_SIDE } = options;
    checkViewOptions(options);
    checkLimit(`A picture of ${width}x${height}`, width * height, 'pixels in the picture');
    const target = this.studio.image('glTF picture', width, height);
    await this.draw(target, options);
    return { width, height, data: target.read() };
  }

  async draw(target: Image, options: GltfViewOptions): Promise<void> {
    const background = checkViewOptions(options);
    checkChoice("the target's format", target?.format ?? null, 'rgba8unorm', COLOR_FORMAT);
    const { width, height } = target;
    const animation = this.#animationFor(options);
    const pose = await this.#strike(animation, animation ? (options.time ?? 0) : 0);
    const silhouette = this.#silhouetteOf(animation);
    const view = this.#viewFor(options, pose, silhouette, width / height);
    const pointSize = Math.max(1, Math.round(Math.min(width, height) / PIXELS_PER_POINT));
    this.#lens.write(Float32Array.of(...view.lens, pointSize));
    this.#lighting.write(lightingBlock(this.scene, pose, view, silhouette, options));
    this.#draws.sort(view.matrix);
    await this.studio.draw(target, background, this.#frameData(view.matrix, width, height), this.scene.items.length);
  }

  #animationFor({ animation, time }: GltfViewOptions): Animation | undefined {
    const { animations } = this.scene;
    if (animation !== undefined) return animations[pick('animation', namesOf(animations), animation)];
    return time === undefined || animations.length === 0 ? undefined : this.#together;
  }

  #viewFor({ camera = {}, turn }: GltfViewOptions, pose: Pose, silhouette: Silhouette, aspect: number): View {
    if (typeof camera === 'object') return orbitView(camera, turn, silhouette, aspect);
    const { cameras } = this.scene;
    // A node and its camera each have a name, and either will do.
    const wanted = cameras.find((entry) => entry.camera.getName() === camera && !namesOf(cameras).includes(camera));
    const chosen = wanted ?? cameras[pick('camera', namesOf(cameras), camera)]!;
    return fileView(chosen.camera, pose.matrixOf(chosen.node), turn ?? 0, silhouette, aspect);
  }

  async #strike(animation: Animation | undefined, time: number): Promise<Pose> {
    if (this.#pose && this.#pose.animation === animation && this.#pose.time === time) return this.#pose;
    this.#pose = undefined;
    const pose = new Pose(this.scene, animation, time);
    await this.#draws.place(pose);
    this.#pose = pose;
    return pose;
  }

  #frameData(view: mat4, width: number, height: number): FrameData {
    const { table, order } = this.#draws;
    const geometry = this.#geometry.buffer.handle;
    return { table: table.handle, order: order.handle, geometry, frameSet: this.#frameSet.handle, view, width, height };
  }
}

const namesOf = (entries: readonly { name: string }[]) => entries.map(({ name }) => name);
