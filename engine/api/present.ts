// Showing images on a canvas.

import type { Image } from './resources.ts';
import type { Queue } from './sync.ts';

/** An `HTMLCanvasElement` or an `OffscreenCanvas`, or anything else with a 2D context like theirs. */
export interface PresentCanvas {
  readonly width: number;
  readonly height: number;
  getContext(kind: '2d'): object | null;
}

/** Options of {@link createPresenter}. */
export interface PresenterOptions {
  /** The number of images, and so of frames that can be under way at once. Default 2. */
  framesInFlight?: number;
  /** With the sRGB format, shaders write linear colour. Default 'rgba8unorm'. */
  format?: 'rgba8unorm' | 'rgba8unorm-srgb';
}

/** An image that is the caller's to draw into, from `acquire` until `present`. */
export interface PresentFrame {
  /** The image's place in `images`. Whatever else the caller keeps for each frame in flight can use it too. */
  readonly index: number;
  readonly image: Image;
}

/** A swapchain: images of a canvas's size, drawn into in turn and copied to the canvas in order. */
export interface Presenter extends AsyncDisposable {
  readonly images: readonly Image[];
  /** Gives the next image, once its previous frame has been executed and shown. */
  acquire(): Promise<PresentFrame>;
  /**
   * Shows the frame when everything submitted to `queue` so far has finished, and resolves then. There is no need
   * to await it: a failure also rejects the next `acquire` of that image. `queue` defaults to `device.queue`.
   */
  present(frame: PresentFrame, queue?: Queue): Promise<void>;
  /** Waits for the frames under way, then destroys the images. A resized canvas needs a new presenter. */
  destroy(): Promise<void>;
}
