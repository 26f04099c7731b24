import type { Device, Image } from 'lapilli';
import type { Settings } from './controls.ts';

/** Something that the page can show. Its objects go with its device, so it has only its threads to stop. */
export interface Example {
  readonly caption: string;
  /** The controls that it heeds, besides the executor threads and the size. */
  readonly controls: readonly (keyof Settings)[];
  /** Records and submits a frame into target `index`, whose last frame has finished. */
  draw(index: number, time: number, settings: Settings): Promise<FrameReport>;
  stop?(): Promise<void>;
}

export interface FrameReport {
  /** What the frame holds, in a few words. */
  readonly summary: string;
  readonly reservedBytes: number;
  readonly usedBytes: number;
}

export type ExampleFactory = (device: Device, targets: readonly Image[]) => Promise<Example>;
