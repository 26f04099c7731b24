import { createRecorders } from 'lapilli/recorders';
import { createScene, drawCount, type SceneRecorders } from '../scene/scene.ts';
import type { ExampleFactory } from './example.ts';

export const createEruption: ExampleFactory = async (device, targets) => {
  const scene = await createScene(device, targets);
  let recorders: SceneRecorders | undefined;
  let madeFor = '';

  return {
    caption: 'Every stone is drawn three times (shadow, view, reflection), and every draw is recorded anew each frame.',
    controls: ['recorders', 'objects', 'strategy'],

    async draw(index, time, { recorders: threads, strategy, objects }) {
      if (!recorders || madeFor !== `${threads} ${strategy}`) {
        madeFor = `${threads} ${strategy}`;
        await recorders?.destroy();
        recorders = await createRecorders(device, {
          module: new URL('./record.js', import.meta.url),
          threads,
          framesInFlight: targets.length,
          pool: { strategy },
        });
      }
      device.queue.submit({ commandBuffers: [await scene.record(recorders, index, time, objects)] });
      const draws = drawCount(objects).toLocaleString('en-US');
      return { ...recorders.stats(), summary: `${draws} draws · ${recorders.threads} recording · ${strategy} pools` };
    },

    stop: async () => recorders?.destroy(),
  };
};
