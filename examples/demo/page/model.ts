// A glTF model from the visitor's disk, on a turntable. It never leaves the browser.
import type { GltfModel, GltfRenderer } from 'lapilli/gltf';
import type { ExampleFactory } from './example.ts';

const INVITATION = 'Drop a .glb on this page, or a .gltf together with its files.';
const DEGREES_PER_SECOND = 20;
const EMPTY_SCENE = new TextEncoder().encode('{ "asset": { "version": "2.0" } }');

let dropped: readonly File[] = [];

/** Shows whatever is dropped or chosen from now on. */
export function acceptModels(): void {
  const form = document.querySelector('form')!;
  const chooser = document.getElementById('files') as HTMLInputElement;
  function show(files: FileList | null | undefined): void {
    if (!files?.length) return;
    dropped = [...files];
    (form.elements.namedItem('example') as RadioNodeList).value = 'model';
    form.dispatchEvent(new Event('change'));
  }
  chooser.addEventListener('change', () => show(chooser.files));
  addEventListener('dragover', (event) => event.preventDefault());
  addEventListener('drop', (event) => {
    event.preventDefault();
    show(event.dataTransfer?.files);
  });
}

async function load(renderer: GltfRenderer, files: readonly File[]): Promise<{ model: GltfModel; caption: string }> {
  const main = files.find(({ name }) => /\.gl(b|tf)$/i.test(name)) ?? files[0];
  if (!main) return { model: await renderer.load(EMPTY_SCENE), caption: INVITATION };
  try {
    const read = async (file: File) => [file.name, new Uint8Array(await file.arrayBuffer())] as const;
    const contents = Object.fromEntries(await Promise.all(files.map(read)));
    const model = await renderer.load(contents[main.name]!, { files: contents });
    return { model, caption: [main.name, ...model.warnings].join(' · ') };
  } catch (error) {
    return {
      ...(await load(renderer, [])),
      caption: `${main.name}: ${error instanceof Error ? error.message : error}`,
    };
  }
}

export const createModel: ExampleFactory = async (device, targets) => {
  const renderer = (await import('lapilli/gltf')).createGltfRenderer(device);
  let files = dropped;
  let shown = await load(renderer, files);

  return {
    get caption() {
      return shown.caption;
    },
    controls: [],

    async draw(index, seconds) {
      if (files !== dropped) {
        files = dropped;
        await shown.model.destroy();
        shown = await load(renderer, files);
      }
      const duration = shown.model.animations[0]?.duration;
      const time = duration ? seconds % duration : undefined;
      await shown.model.draw(targets[index]!, { turn: seconds * DEGREES_PER_SECOND, time, background: '#2b3045' });
      return { summary: 'glTF', reservedBytes: 0, usedBytes: 0 };
    },

    stop: () => renderer.destroy(),
  };
};
