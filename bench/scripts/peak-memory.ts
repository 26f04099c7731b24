// Plays the scene in the folder that is its argument, and prints its memory as JSON.
import { createDevice } from 'lapilli';
import { loadScene } from '../peers/player.ts';
import { readSceneFolder } from '../peers/scene-folder.ts';

const FRAMES = 10;

const device = await createDevice();
const player = await loadScene(device, readSceneFolder(process.argv[2]!));
for (let frame = 0; frame < FRAMES; frame++) {
  player.record();
  player.execute();
}
const peakResidentBytes = process.resourceUsage().maxRSS * 1024;
console.log(JSON.stringify({ peakResidentBytes, heapBytes: device.memoryStats().usedBytes }));
