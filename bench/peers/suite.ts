// What timing and conformance share: choosing scenes, and putting them where the runners read them.
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { buildNative, type Driver, findDrivers, runForJson, WORK_FOLDER } from './drivers.ts';
import type { Timing } from './lapilli-runner.ts';
import { prepareScene } from './prepare.ts';
import type { Scene, SceneOutput, Scenes } from './scene.ts';
import { writeSceneFolder } from './scene-folder.ts';

export interface SuiteOptions {
  /** Puts SwiftShader in lapilli's place, to learn how far two conformant drivers differ. */
  readonly peersOnly?: boolean;
  readonly threads?: number;
}

export interface Peer {
  readonly name: Driver['name'];
  run(folder: string, seconds: number): Timing;
}

/** lavapipe, then SwiftShader. */
export function openPeers(): Peer[] {
  const drivers = findDrivers();
  const program = buildNative(fileURLToPath(new URL('native/main.cpp', import.meta.url)));
  return drivers.map((driver) => ({
    name: driver.name,
    run: (folder, seconds) => runForJson(program, [driver.name, `${seconds}`], { cwd: folder, driver }),
  }));
}

export async function importScenes(file: string): Promise<Scenes> {
  const { default: scenes } = await import(pathToFileURL(resolve(file)).href);
  if (typeof scenes === 'object' && scenes !== null) return scenes;
  throw new Error(`${file} must export an object of scenes by default.`);
}

/** All of them if no name is given. A name also chooses every scene in the group `name/`. */
export function chooseScenes(scenes: Scenes, names: readonly string[]): [string, () => Scene][] {
  const all = Object.entries(scenes);
  if (names.length === 0) return all;
  return names.flatMap((name) => {
    const chosen = all.filter(([candidate]) => candidate === name || candidate.startsWith(`${name}/`));
    if (chosen.length > 0) return chosen;
    const known = new Set(all.map(([candidate]) => candidate.split('/')[0]));
    throw new Error(`There is no scene "${name}". Choose from: ${[...known].join(', ')}.`);
  });
}

export async function stageScene(
  name: string,
  scene: Scene,
): Promise<{ folder: string; outputs: readonly SceneOutput[] }> {
  const folder = join(WORK_FOLDER, `scene-${name.replace(/[^\w-]/g, '_')}`);
  const prepared = await prepareScene(scene);
  writeSceneFolder(folder, prepared);
  return { folder, outputs: prepared.outputs };
}
