import type { Device, DeviceOptions } from 'lapilli';
import { createBuiltDevice } from './peers/lapilli-runner.ts';
import { loadScene, type Player } from './peers/player.ts';
import { prepareScene } from './peers/prepare.ts';
import type { Scene, Scenes } from './peers/scene.ts';
import scenes from './peers/scenes/index.ts';

export interface Settings {
  readonly scenes?: readonly string[];
  readonly seconds: number;
}

/** One thing that `npm run bench` can measure. */
export interface Mode {
  readonly summary: string;
  /** The rows of a table, headings first. */
  run(settings: Settings): Promise<string[][]>;
}

export const sceneNamed = (name: string): Scene => (scenes as Scenes)[name]!();

export const playerOf = async (device: Device, scene: Scene): Promise<Player> =>
  loadScene(device, await prepareScene(scene));

export async function withDevice<T>(options: DeviceOptions, use: (device: Device) => Promise<T>): Promise<T> {
  const device = await createBuiltDevice(options);
  try {
    return await use(device);
  } finally {
    await device.destroy();
  }
}

/** One item at a time, because measurements must not overlap. */
export async function inTurn<T, R>(items: readonly T[], measure: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  for (const item of items) results.push(await measure(item));
  return results;
}
