// Cameras, backgrounds, sampling and threads.
import { createDevice, ValidationError } from 'lapilli';
import { createGltfRenderer } from 'lapilli/gltf';
import { expect, test } from 'vitest';
import { CORNERS, flat, Gltf } from './builder.ts';
import { device, expectColor, GREEN, inspect, RED, render, renderer, show, srgb, staged } from './kit.ts';

/** Three faces of a box with no material and no normals. */
function corner(node = {}) {
  const gltf = new Gltf();
  const half = Math.SQRT1_2;
  const { mesh } = gltf.quad({ node: { translation: [0, 0, 1] } });
  gltf.node({ mesh, translation: [1, 0, 0], rotation: [0, half, 0, half] });
  gltf.node({ mesh, translation: [0, 1, 0], rotation: [-half, 0, 0, half] });
  gltf.node({ children: [0, 1, 2], ...node });
  return gltf.glb();
}

test('the default view centres a model, fills the picture and shades its faces apart, at any scale', async () => {
  const size = { width: 100, height: 60 };
  const usual = await render(corner(), size);
  const [left, top, right, bottom] = usual.box;
  expect([top, bottom]).toEqual([3, 57].map((edge) => expect.closeTo(edge, -0.5)));
  expect(Math.abs(left + right - 100)).toBeLessThanOrEqual(2);
  const faces = [usual.at(-0.15, 0), usual.at(0.4, 0), usual.at(0, 0.78)].map(([red]) => red).sort((a, b) => a - b);
  expect(faces[0]).toBeGreaterThan(100);
  expect(Math.min(faces[1] - faces[0], faces[2] - faces[1])).toBeGreaterThan(5);

  for (const node of [{ scale: [1e-9, 1e-9, 1e-9] }, { scale: [1e9, 1e9, 1e9] }, { translation: [6e6, 0, -6e6] }]) {
    const { data } = await render(corner(node), size);
    expect(data.filter((byte, at) => Math.abs(byte - usual.data[at]) > 1).length).toBeLessThan(12);
  }
});

test.each([
  [-90, 30],
  [0, 5],
  [15, 30],
  [60, 120],
])('at elevation %i and fov %i, no turn leaves the picture', async (elevation, fov) => {
  const gltf = new Gltf();
  for (const x of [-1, 3])
    gltf.quad({
      material: { ...flat(1, 0, 0), doubleSided: true },
      node: { translation: [x, x, 0], rotation: [0.3, 0.3 * x, 0, 0.9] },
    });
  for (const turn of [undefined, 0, 45, 100, 200, 290]) {
    const { box, coverage } = await render(gltf.glb(), { width: 40, height: 80, turn, camera: { elevation, fov } });
    expect(coverage).toBeGreaterThan(0);
    expect([box[0] > 0, box[1] > 0, box[2] < 40, box[3] < 80]).toEqual([true, true, true, true]);
  }
});

test('azimuth, turn and zoom move the orbit camera', async () => {
  const gltf = new Gltf();
  gltf.quad({ material: flat(1, 0, 0) });
  gltf.quad({ material: flat(0, 1, 0), node: { rotation: [0, Math.SQRT1_2, 0, Math.SQRT1_2] } });
  const seen = (camera, turn) => render(gltf.glb(), { camera: { elevation: 0, ...camera }, turn });
  expect((await seen({ azimuth: 0 })).at(0.3, 0)).toEqual(RED);
  expect((await seen({ azimuth: 90 })).at(0.3, 0)).toEqual(GREEN);
  expect((await seen({ azimuth: 30 }, 60)).at(0.3, 0)).toEqual(GREEN);
  expect((await seen({ azimuth: 0, zoom: 2 })).coverage).toBe(1024);
});

test('the camera stands still while an animation plays', async () => {
  const gltf = new Gltf();
  gltf.animate(gltf.quad({ material: flat(1, 0, 0) }), 'translation', [0, 1], [-3, 0, 0, 3, 0, 0]);
  const boxAt = async (time) =>
    (await render(gltf.glb(), { time, width: 80, camera: { azimuth: 0, elevation: 0 } })).box;
  expect([await boxAt(0), await boxAt(1)]).toEqual([
    [4, 7, 22, 25],
    [58, 7, 76, 25],
  ]);
});

test("a file's perspective camera is found by either name, clips, and is never stretched", async () => {
  const gltf = new Gltf();
  gltf.quad({ material: flat(1, 0, 0) });
  for (const z of [3.5, -7])
    gltf.quad({
      material: flat(0, 1, 0),
      POSITION: CORNERS.map((value) => 99 * value),
      node: { translation: [0, 0, z] },
    });
  const perspective = { yfov: 2 * Math.atan(0.5), aspectRatio: 1, znear: 1, zfar: 10 };
  gltf.node({
    name: 'tripod',
    camera: gltf.add('cameras', { name: 'lens', type: 'perspective', perspective }),
    translation: [1, 0, 4],
    scale: [3, 3, 3],
  });
  expect((await render(gltf.glb(), { camera: 'tripod', width: 64 })).box).toEqual([16, 8, 32, 24]);
  expect((await render(gltf.glb(), { camera: 'lens', height: 64 })).box).toEqual([0, 24, 16, 40]);
  await expect(render(gltf.glb(), { camera: 1 })).rejects.toThrow('There is no camera 1. The model has 0 "tripod".');
});

test.each([
  ['#369', [0x33, 0x66, 0x99, 255]],
  ['#33669980', [0x33, 0x66, 0x99, 0x80]],
  ['White', [255, 255, 255, 255]],
])('the background %s', async (background, color) => {
  const { at, warnings } = await show(() => {}, { background });
  expectColor(at(0, 0), color, 1);
  expect(warnings).toEqual(['The scene has nothing to draw.']);
});

test('multisampled edges mix in linear light, and keep their colour on a transparent background', async () => {
  const smooth = createGltfRenderer(device);
  const model = await smooth.load(
    staged((gltf) => gltf.quad({ material: flat(1, 0.2, 0), node: { translation: [1.25, 0, 0] } })).glb(),
  );
  const edge = async (background) =>
    inspect(await model.render({ width: 4, height: 4, camera: 0, background })).pixel(2, 1);
  expectColor(await edge('black'), srgb(0.5, 0.1, 0));
  expectColor(await edge('transparent'), srgb(1, 0.2, 0, 0.5));
  await smooth.destroy();
  await expect(model.render()).rejects.toThrow('the model has been destroyed');
  await expect(smooth.load(corner())).rejects.toThrow('the renderer has been destroyed');
});

test('pictures that are asked for at once do not disturb each other, and draw fills an image', async () => {
  const model = await renderer.load(corner());
  const views = [
    { width: 8, height: 8 },
    { width: 9, height: 5, turn: 40 },
  ];
  const together = await Promise.all(views.map((view) => model.render(view)));
  expect(together).toEqual([await model.render(views[0]), await model.render(views[1])]);
  const image = device.createImage({ format: 'rgba8unorm', width: 8, height: 8 });
  await model.draw(image, { background: '#36c8' });
  expect(image.read()).toEqual((await model.render({ ...views[0], background: '#36c8' })).data);
  for (const options of [{ width: 0 }, { time: Number.NaN }, { background: 'mauve' }, { camera: { fov: 180 } }]) {
    await expect(model.render(options)).rejects.toThrow(ValidationError);
  }
  await expect(model.render({ width: 16_384, height: 16_384 })).rejects.toThrow('pixels in the picture');
});

test('a large scene is recorded on other threads, to the same bytes', async () => {
  const gltf = new Gltf();
  const meshes = [flat(1, 0, 0), { ...flat(0, 1, 0, 0.5), alphaMode: 'BLEND' }].map(
    (material) => gltf.quad({ material }).mesh,
  );
  for (let at = 0; at < 5000; at++) gltf.node({ mesh: meshes[at % 2], translation: [at % 71, at % 67, at % 13] });
  async function drawn(threads, recorders) {
    const traced = await createDevice({ threads, trace: true });
    const own = createGltfRenderer(traced, { recorders, samples: 1 });
    const { data } = await (await own.load(gltf.glb())).render({ width: 64, height: 64 });
    const recordings = traced.readTrace().traceEvents.filter(({ name }) => name.startsWith('record '));
    await own.destroy();
    await traced.destroy();
    return { data, threads: new Set(recordings.map(({ tid }) => tid)).size };
  }
  const [alone, shared] = [await drawn(0, 0), await drawn(2, 2)];
  expect(new Set(alone.data).size).toBeGreaterThan(5);
  expect(shared.data).toEqual(alone.data);
  expect([alone.threads, shared.threads > 1]).toEqual([1, true]);
});
