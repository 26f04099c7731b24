// The demo scene: an eruption at dusk. Each object is one draw in each of three layers, recorded anew every frame.
import type { CommandBuffer, Device, Framebuffer, Image } from 'lapilli';
import type { Recorders } from 'lapilli/recorders';
import { type Assets, createAssets } from './assets.ts';
import { CAMERA_BYTES, cameraAt } from './camera.ts';
import type { Frame, Job, Layer } from './record.ts';

export const DEFAULT_OBJECTS = 6000;
const OBJECTS_PER_JOB = 500;
const CLEAR_DEPTH = { depth: 1 };

export type SceneRecorders = Recorders<Job, Frame>;

export interface Scene {
  /**
   * Records the frame at `time` seconds into target `index`, and gives the primary to submit.
   * That target's previous frame must have finished.
   */
  record(recorders: SceneRecorders, index: number, time: number, objects: number): Promise<CommandBuffer>;
}

/** The number of draws in a frame of `objects` objects. */
export const drawCount = (objects: number): number => 3 * objects + 1;

function listJobs(objects: number): Job[] {
  const jobs: Job[] = [];
  for (const layer of ['shadow', 'stones', 'reflection'] as const) {
    for (let first = 0; first < objects; first += OBJECTS_PER_JOB) {
      jobs.push({ layer, first, end: Math.min(objects, first + OBJECTS_PER_JOB) });
    }
  }
  // The sky comes last, so that the depth test spares it every covered pixel.
  return [...jobs, { layer: 'sky', first: 0, end: 0 }];
}

/** What each frame in flight has of its own. */
function createFlight(device: Device, assets: Assets, attachments: Image[]) {
  const camera = device.createBuffer({ label: 'camera', size: CAMERA_BYTES });
  const framebuffer = device.createFramebuffer({ renderPass: assets.mainPass, attachments });
  const shadowSet = device.createDescriptorSet({ 0: camera });
  const mainSet = device.createDescriptorSet({ 0: camera, 1: assets.grain, 2: assets.shadow });
  const layer = (name: Layer, { width, height }: Framebuffer = framebuffer, set = mainSet) => ({
    pipeline: assets.pipelines[name].handle,
    set: set.handle,
    width,
    height,
  });
  const layers: Frame['layers'] = {
    shadow: layer('shadow', assets.shadowFramebuffer, shadowSet),
    stones: layer('stones'),
    reflection: layer('reflection'),
    sky: layer('sky'),
  };
  const pool = device.createCommandPool({ label: 'scene' });
  return { camera, framebuffer, layers, pool, primary: pool.allocate() };
}

/** `targets` are rgba8unorm images of one size, one for each frame in flight. */
export async function createScene(device: Device, targets: readonly Image[]): Promise<Scene> {
  const assets = await createAssets(device);
  const { shadowPass, mainPass, shadowFramebuffer, ranges } = assets;
  const { width, height } = targets[0]!;
  const multisampled = (['rgba8unorm', 'depth32float'] as const).map((format) =>
    device.createImage({ format, width, height, samples: 4 }),
  );
  const flights = targets.map((target) => createFlight(device, assets, [...multisampled, target]));
  const inheritShadow = { renderPass: shadowPass };
  const inheritMain = { renderPass: mainPass };

  return {
    async record(recorders, index, time, objects) {
      const { camera, framebuffer, layers, pool, primary } = flights[index]!;
      camera.write(cameraAt(time, width / height));
      const jobs = listJobs(objects);
      const secondaries = await recorders.record(jobs, {
        inheritance: (job) => (job.layer === 'shadow' ? inheritShadow : inheritMain),
        frameData: { time, objects, layers, ranges, vertices: assets.vertices.handle, indices: assets.indices.handle },
      });
      const shadowJobs = jobs.findIndex((job) => job.layer !== 'shadow');

      pool.reset();
      primary.begin({ oneTimeSubmit: true });
      primary.pipelineBarrier();
      primary.beginRenderPass({
        renderPass: shadowPass,
        framebuffer: shadowFramebuffer,
        clearValues: [CLEAR_DEPTH],
        contents: 'secondary',
      });
      primary.executeCommands(secondaries.slice(0, shadowJobs));
      primary.endRenderPass();
      primary.pipelineBarrier();
      primary.beginRenderPass({
        renderPass: mainPass,
        framebuffer,
        clearValues: [[0, 0, 0, 1], CLEAR_DEPTH],
        contents: 'secondary',
      });
      primary.executeCommands(secondaries.slice(shadowJobs));
      primary.endRenderPass();
      primary.end();
      return primary;
    },
  };
}
