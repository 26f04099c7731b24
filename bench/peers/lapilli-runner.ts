// lapilli's twin of native/main.cpp.
import { writeFileSync } from 'node:fs';
import type { Device, DeviceOptions } from 'lapilli';
import { loadScene } from './player.ts';
import { outputPath, readSceneFolder } from './scene-folder.ts';

/** In milliseconds: compilation plus the first frame, then the medians of a frame and of its recording. */
export interface Timing {
  readonly firstMs: number;
  readonly frameMs: number;
  readonly recordMs: number;
}

const FEWEST_FRAMES = 3;

/** Loaded by its path, because tsx would resolve the package's name to its source. */
export async function createBuiltDevice(options: DeviceOptions): Promise<Device> {
  const built: typeof import('lapilli') = await import(new URL('../../dist/node/index.js', import.meta.url).href);
  return built.createDevice(options);
}

const median = (values: number[]) => values.sort((a, b) => a - b)[values.length >> 1] ?? 0;

/** Writes the first frame's outputs, then repeats frames for `seconds`, if that is not 0. */
export async function runOnLapilli(folder: string, seconds: number, options: DeviceOptions): Promise<Timing> {
  const device = await createBuiltDevice(options);
  try {
    const player = await loadScene(device, readSceneFolder(folder));
    const start = performance.now();
    player.record();
    player.execute();
    const firstMs = player.compileMs + performance.now() - start;
    for (const [index, bytes] of player.readOutputs().entries())
      writeFileSync(outputPath(folder, 'lapilli', index), bytes);

    const frames: number[] = [];
    const recordings: number[] = [];
    const end = performance.now() + seconds * 1000;
    while (seconds > 0 && (frames.length < FEWEST_FRAMES || performance.now() < end)) {
      const begun = performance.now();
      player.record();
      recordings.push(performance.now() - begun);
      player.execute();
      frames.push(performance.now() - begun);
    }
    return { firstMs, frameMs: median(frames), recordMs: median(recordings) };
  } finally {
    await device.destroy();
  }
}
