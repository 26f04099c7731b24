// A canvas takes only unshared pixels, so each frame is copied once: from its image straight into an ImageData.
import type { Device } from '../api/device.ts';
import type { PresentCanvas, Presenter, PresenterOptions, PresentFrame } from '../api/present.ts';
import type { Image } from '../api/resources.ts';
import type { Fence, Queue } from '../api/sync.ts';
import { ValidationError } from '../device/errors.ts';

interface Pixels {
  readonly data: Uint8ClampedArray;
}
interface Context2D {
  createImageData(width: number, height: number): Pixels;
  putImageData(pixels: Pixels, x: number, y: number): void;
}
interface Slot {
  readonly frame: PresentFrame;
  readonly fence: Fence;
  acquired: boolean;
  /** Settles when the image's latest frame is on the canvas. */
  shown: Promise<void>;
}

const MAX_FRAMES_IN_FLIGHT = 16;
const FORMATS: readonly string[] = ['rgba8unorm', 'rgba8unorm-srgb'];

class CanvasPresenter implements Presenter {
  readonly #device: Device;
  readonly #context: Context2D;
  readonly #pixels: Pixels;
  readonly #slots: Slot[];
  #next = 0;
  /** The end of the chain that keeps frames in order. It never rejects. */
  #latest: Promise<void> = Promise.resolve();
  #destroyed: Promise<void> | undefined;

  constructor(
    device: Device,
    context: Context2D,
    readonly images: readonly Image[],
  ) {
    this.#device = device;
    this.#context = context;
    this.#pixels = context.createImageData(images[0]!.width, images[0]!.height);
    this.#slots = images.map((image, index) => ({
      frame: { index, image },
      fence: device.createFence({ label: image.label }),
      acquired: false,
      shown: this.#latest,
    }));
  }

  async acquire(): Promise<PresentFrame> {
    this.#checkLive('acquire');
    const slot = this.#slots[this.#next]!;
    if (slot.acquired) {
      throw new ValidationError(
        `Cannot acquire a frame: image ${this.#next} is acquired already. Present it first, or raise framesInFlight.`,
      );
    }
    slot.acquired = true;
    this.#next = (this.#next + 1) % this.#slots.length;
    const { shown } = slot;
    // A failure is reported once, and leaves the image free for another try.
    slot.shown = shown.catch(() => {
      slot.acquired = false;
    });
    await shown;
    return slot.frame;
  }

  present(frame: PresentFrame, queue: Queue = this.#device.queue): Promise<void> {
    this.#checkLive('present');
    const slot = this.#slots.find((candidate) => candidate.frame === frame);
    if (!slot?.acquired) {
      throw new ValidationError('Cannot present the frame: it is not acquired from this presenter. Acquire one first.');
    }
    queue.submit([], slot.fence);
    slot.acquired = false;
    slot.shown = this.#latest.then(() => this.#show(slot));
    this.#latest = slot.shown.catch(() => {});
    return slot.shown;
  }

  destroy(): Promise<void> {
    this.#destroyed ??= this.#latest.then(() => {
      for (const { frame, fence } of this.#slots) {
        frame.image.destroy();
        fence.destroy();
      }
    });
    return this.#destroyed;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.destroy();
  }

  async #show({ frame, fence }: Slot): Promise<void> {
    await fence.wait();
    fence.reset();
    frame.image.read({ into: this.#pixels.data });
    this.#context.putImageData(this.#pixels, 0, 0);
  }

  #checkLive(verb: string): void {
    if (this.#destroyed) throw new ValidationError(`Cannot ${verb} a frame: the presenter has been destroyed.`);
  }
}

/** Makes images of the canvas's present size, to be shown on it through its 2D context. */
export function createPresenter(device: Device, canvas: PresentCanvas, options: PresenterOptions = {}): Presenter {
  const { framesInFlight = 2, format = 'rgba8unorm' } = options;
  const refuse = (reason: string) => new ValidationError(`Cannot create a presenter: ${reason}`);
  if (!Number.isInteger(framesInFlight) || framesInFlight < 1 || framesInFlight > MAX_FRAMES_IN_FLIGHT) {
    throw refuse(`framesInFlight is ${framesInFlight}, but must be a whole number from 1 to ${MAX_FRAMES_IN_FLIGHT}.`);
  }
  if (!FORMATS.includes(format)) throw refuse(`a canvas cannot show ${format}. Use ${FORMATS.join(' or ')}.`);
  const context = canvas.getContext('2d') as Context2D | null;
  if (!context) throw refuse('the canvas has no 2D context to give. Use one that has no context of another kind.');

  const { width, height } = canvas;
  const images: Image[] = [];
  try {
    while (images.length < framesInFlight) {
      images.push(device.createImage({ label: `canvas ${images.length}`, format, width, height }));
    }
    return new CanvasPresenter(device, context, images);
  } catch (error) {
    for (const image of images) image.destroy();
    throw error;
  }
}
