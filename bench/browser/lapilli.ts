import { createDevice } from 'lapilli';
import { loadScene } from '../peers/player.ts';
import { prepareScene } from '../peers/prepare.ts';
import type { Scene } from '../peers/scene.ts';
import type { Renderer } from './renderer.ts';

export async function loadIntoLapilli(scene: Scene): Promise<Renderer> {
  const device = await createDevice();
  const player = await loadScene(device, await prepareScene(scene));
  return {
    name: `lapilli on ${device.threading.threads} threads`,
    frame() {
      player.record();
      player.execute();
    },
    read: () => player.readOutputs()[0]!,
  };
}
