// A prepared scene on disk, for runners in other processes: scene.json, with each array of bytes in a file of its own.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { PreparedScene } from './prepare.ts';

export function writeSceneFolder(folder: string, scene: PreparedScene): void {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  let files = 0;
  const json = JSON.stringify(scene, (_, value: unknown) => {
    if (!ArrayBuffer.isView(value)) return value;
    const file = `${files++}.bin`;
    writeFileSync(join(folder, file), new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    return { file };
  });
  writeFileSync(join(folder, 'scene.json'), json);
}

export function readSceneFolder(folder: string): PreparedScene {
  return JSON.parse(readFileSync(join(folder, 'scene.json'), 'utf8'), (_, value: { file?: string } | null) =>
    value?.file ? readFileSync(join(folder, value.file)) : value,
  );
}

/** Where a runner puts what it computed. */
export const outputPath = (folder: string, runner: string, index: number): string =>
  join(folder, `${runner}.${index}.out`);
