import { type Device, ValidationError } from 'lapilli';
import { openPath } from '#gltf/platform';
import { Owner } from './draw/owner.ts';
import { Studio } from './draw/studio.ts';
import { deferFailure } from './errors.ts';
import { Decoders } from './images/decoders.ts';
import { Model } from './model.ts';
import { checkRendererOptions, refuse } from './options.ts';
import { readAsset, toDocument } from './read/asset.ts';
import { type OpenedModel, openBytes } from './read/uris.ts';
import { readScene } from './scene/scene.ts';
import type { GltfLoadOptions, GltfModel, GltfRenderer, GltfRendererOptions, GltfSource } from './types.ts';

const MOST_WARNINGS = 20;

function open(source: GltfSource, options: GltfLoadOptions): OpenedModel {
  if (typeof source === 'string') return openPath(source, options);
  if (ArrayBuffer.isView(source))
    return openBytes(new Uint8Array(source.buffer, source.byteOffset, source.byteLength), options);
  if (source instanceof ArrayBuffer) return openBytes(new Uint8Array(source), options);
  return source?.href ? openPath(source.href, options) : refuse('the model', source, 'a path, a file URL or bytes');
}

function summarize(warnings: readonly string[]): string[] {
  const distinct = [...new Set(warnings)];
  const more = distinct.length - MOST_WARNINGS;
  return more > 1 ? [...distinct.slice(0, MOST_WARNINGS), `There are ${more} more warnings.`] : distinct;
}

const destroyed = (what: string) => new ValidationError(`Cannot render glTF: the ${what} has been destroyed.`);

export class Renderer implements GltfRenderer {
  readonly #studio: Promise<Studio>;
  readonly #decoders = new Decoders();
  readonly #loads = new Set<Promise<unknown>>();
  readonly #models = new Set<GltfModel>();
  #lastInTurn: Promise<unknown> = Promise.resolve();
  #destruction: Promise<void> | undefined;

  constructor(device: Device | Promise<Device>, options: GltfRendererOptions) {
    checkRendererOptions(options);
    this.#studio = deferFailure(Promise.resolve(device).then((ready) => new Studio(ready, options)));
  }

  async load(source: GltfSource, options: GltfLoadOptions = {}): Promise<GltfModel> {
    if (this.#destruction) throw destroyed('renderer');
    const loading = this.#load(open(source, options), options);
    this.#loads.add(loading);
    return loading.finally(() => this.#loads.delete(loading));
  }

  destroy(): Promise<void> {
    this.#destruction ??= (async () => {
      await Promise.allSettled(this.#loads);
      this.#decoders.stop();
      await Promise.all([...this.#models].map((model) => model.destroy()));
      await this.#studio.then(
        (studio) => studio.destroy(),
        () => {},
      );
    })();
    return this.#destruction;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.destroy();
  }

  /** The studio has one command buffer and one set of attachments, so work on it takes turns. */
  #inTurn<T>(work: () => T | Promise<T>): Promise<T> {
    const result = this.#lastInTurn.then(work);
    this.#lastInTurn = result.then(
      () => {},
      () => {},
    );
    return result;
  }

  async #load(opened: OpenedModel, options: GltfLoadOptions): Promise<GltfModel> {
    const asset = await readAsset(opened);
    const pixels = this.#decoders.decode(asset.images);
    const scene = readScene(asset, await toDocument(asset), options.scene);
    const studio = await this.#studio;
    void studio.recordersFor(scene.items.length)?.catch(() => {});
    const owner = new Owner(studio.device);
    try {
      const model = new Model(studio, owner, scene, asset.images);
      await model.prepare(pixels);
      await this.#inTurn(() => model.generateMipmaps());
      return this.#publish(model, owner, {
        warnings: summarize(asset.warnings),
        cameras: scene.cameras.map(({ name }) => ({ name })),
        animations: scene.animations.map(({ name, duration }) => ({ name, duration })),
        paths: opened.paths,
      });
    } catch (error) {
      owner[Symbol.dispose]();
      throw error;
    }
  }

  #publish(
    model: Model,
    owner: Owner,
    facts: Pick<GltfModel, 'warnings' | 'cameras' | 'animations' | 'paths'>,
  ): GltfModel {
    const whileAlive = <T>(work: () => Promise<T>) =>
      this.#models.has(published) ? this.#inTurn(work) : Promise.reject(destroyed('model'));
    const destroy = () => {
      this.#models.delete(published);
      return this.#inTurn(() => owner[Symbol.dispose]());
    };
    const published: GltfModel = {
      ...facts,
      // The options are copied, since the caller may change them before their turn comes.
      render: ({ ...options } = {}) => whileAlive(() => model.render(options)),
      draw: (target, { ...options } = {}) => whileAlive(() => model.draw(target, options)),
      destroy,
      [Symbol.asyncDispose]: destroy,
    };
    this.#models.add(published);
    return published;
  }
}
