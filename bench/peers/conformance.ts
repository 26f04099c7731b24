// Compares one frame of each scene with the drivers'. A scene is right when it agrees with either.
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf } from '../../cli/errors.ts';
import { compareOutputs, formatDifference } from './compare.ts';
import { WORK_FOLDER } from './drivers.ts';
import { runOnLapilli } from './lapilli-runner.ts';
import type { Scene, Scenes } from './scene.ts';
import { importScenes, openPeers, type Peer, type SuiteOptions, stageScene } from './suite.ts';

const SCENE_FOLDER = fileURLToPath(new URL('conformance', import.meta.url));
const SCENE_FILE = '.scenes.ts';

/** The scenes of each conformance/GROUP.scenes.ts, named `GROUP/scene`. */
export async function conformanceScenes(): Promise<Scenes> {
  const all: Scenes = {};
  for (const file of readdirSync(SCENE_FOLDER).filter((name) => name.endsWith(SCENE_FILE))) {
    const scenes = await importScenes(join(SCENE_FOLDER, file));
    for (const [name, scene] of Object.entries(scenes)) all[`${basename(file, SCENE_FILE)}/${name}`] = scene;
  }
  return all;
}

/** Prints a line for each scene. True if all are right. */
export async function checkScenes(scenes: readonly [string, () => Scene][], options: SuiteOptions): Promise<boolean> {
  const peers = openPeers();
  const nameWidth = Math.max(...scenes.map(([name]) => name.length));
  let right = 0;
  for (const [name, scene] of scenes) {
    const { agrees, verdict } = await checkScene(name, scene, peers, options).catch((error: unknown) => ({
      agrees: false,
      verdict: `FAILED ${messageOf(error)}`,
    }));
    console.log(`${name.padEnd(nameWidth)}  ${verdict}`);
    if (agrees) right++;
  }
  console.log(`${right} of ${scenes.length} right. Outputs: ${WORK_FOLDER}`);
  return right === scenes.length;
}

async function checkScene(
  name: string,
  scene: () => Scene,
  allPeers: readonly Peer[],
  { peersOnly, threads }: SuiteOptions,
): Promise<{ agrees: boolean; verdict: string }> {
  const { folder, outputs } = await stageScene(name, scene());
  const peers = [...allPeers];
  const standIn = peersOnly ? peers.pop() : undefined;
  await (standIn ? standIn.run(folder, 0) : runOnLapilli(folder, 0, { threads }));

  const ran: string[] = [];
  const complaints: string[] = [];
  for (const peer of peers) {
    try {
      peer.run(folder, 0);
    } catch (error) {
      complaints.push(messageOf(error));
      continue;
    }
    ran.push(peer.name);
    const difference = compareOutputs(folder, outputs, standIn?.name ?? 'lapilli', ran);
    const aside = complaints.length > 0 ? ` (${complaints.join('; ')})` : '';
    if (difference.agrees)
      return { agrees: true, verdict: `${formatDifference(difference)} from ${peer.name}${aside}` };
    complaints.push(`${(difference.share * 100).toFixed(3)}%: ${difference.example}`);
  }
  return { agrees: false, verdict: `${ran.length > 0 ? 'WRONG' : 'FAILED'} ${complaints.join('; ')}` };
}
