// Decodes images on threads. Each is dealt its share at once, and not from a queue as in a general pool, because
// the calling thread goes on to compile shaders and would be too busy to hand out more.
import { coreCount, startDecoder } from '#gltf/platform';
import { deferFailure, GltfError, reasonOf } from '../errors.ts';
import type { EncodedImage } from './header.ts';
import type { DecodeReply, DecodeRequest } from './serve.ts';

/** A platform's thread that runs `serveDecoder`. */
export interface DecoderThread {
  /** Transfers the bytes. */
  post(request: DecodeRequest): void;
  /** Whether it keeps a Node process alive. */
  hold(busy: boolean): void;
  stop(): void;
}

export interface DecoderEvents {
  onReply(reply: DecodeReply): void;
  onDeath(cause: unknown): void;
}

/** Less than this is decoded sooner than another thread starts. */
const PIXELS_PER_THREAD = 2 ** 21;
const MOST_THREADS = 8;

const areaOf = ({ width, height }: EncodedImage) => width * height;

class Decoder {
  alive = true;
  pendingPixels = 0;
  readonly #waiting: ((reply: DecodeReply) => void)[] = [];
  readonly #thread = startDecoder({
    onReply: (reply) => this.#waiting.shift()?.(reply),
    onDeath: (cause) => this.stop(`its thread failed (${reasonOf(cause)})`),
  });

  decode(image: EncodedImage): Promise<Uint8Array> {
    this.pendingPixels += areaOf(image);
    this.#thread.hold(true);
    this.#thread.post({ codec: image.codec, bytes: new Uint8Array(image.bytes) });
    return new Promise((resolve, reject) => {
      this.#waiting.push((reply) => {
        this.pendingPixels -= areaOf(image);
        this.#thread.hold(this.pendingPixels > 0);
        if ('pixels' in reply && reply.pixels.length === 4 * areaOf(image)) return resolve(reply.pixels);
        const problem = 'problem' in reply ? reply.problem : 'it is not of the size that its header says';
        reject(new GltfError(`${image.subject} cannot be decoded: ${problem}.`));
      });
    });
  }

  stop(problem: string): void {
    this.alive = false;
    this.#thread.stop();
    for (const answer of this.#waiting.splice(0)) answer({ problem });
  }
}

export class Decoders {
  #decoders: Decoder[] = [];

  /** The RGBA pixels of each image, under the same key. */
  decode(images: ReadonlyMap<number, EncodedImage>): Map<number, Promise<Uint8Array>> {
    const largestFirst = [...images].sort(([, a], [, b]) => areaOf(b) - areaOf(a));
    const pixels = largestFirst.reduce((sum, [, image]) => sum + areaOf(image), 0);
    const worthwhile = Math.max(1, Math.floor(pixels / PIXELS_PER_THREAD));
    this.#decoders = this.#decoders.filter(({ alive }) => alive);
    while (this.#decoders.length < Math.min(images.size, worthwhile, coreCount(), MOST_THREADS)) {
      this.#decoders.push(new Decoder());
    }
    const leastBusy = () =>
      this.#decoders.reduce((best, next) => (next.pendingPixels < best.pendingPixels ? next : best));
    return new Map(largestFirst.map(([key, image]) => [key, deferFailure(leastBusy().decode(image))]));
  }

  stop(): void {
    for (const decoder of this.#decoders.splice(0)) decoder.stop('the renderer was destroyed');
  }
}
