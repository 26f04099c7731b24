import { describe, expect, test } from 'vitest';
import { CORNERS, compress, flat, four, png, UVS } from './builder.ts';
import { BLUE, GREEN, quarters, RED, render, show, staged, textured, WHITE } from './kit.ts';

const material = flat(1, 0, 0);
const HALF = { scale: [0.5, 0.5, 0.5] };
const MIDDLE = [8, 8, 24, 24];
const QUARTER_TURN = [0, 0, Math.SQRT1_2, Math.SQRT1_2];

test.each([
  ['a list', 4, [0, 1, 2, 0, 2, 3, 1], 1024],
  ['a strip', 5, [0, 1, 3, 2], 1024],
  ['a fan', 6, undefined, 1024],
  ['too few vertices', 5, [0, 1], 0],
])('triangles from %s', async (_, mode, indices, coverage) => {
  expect((await show((gltf) => gltf.quad({ material, mode, indices }))).coverage).toBe(coverage);
});

test.each([
  ['points', 0, []],
  ['lines', 1, ['left', 'right']],
  ['a loop', 2, ['left', 'bottom', 'right', 'top']],
  ['a strip', 3, ['left', 'bottom', 'right']],
])('%s without normals are drawn unlit', async (_, mode, sides) => {
  const edge = 17 / 32;
  const { at, coverage } = await show((gltf) =>
    gltf.quad({ mode, indices: undefined, node: { scale: [edge, edge, 1] } }),
  );
  const middles = { left: at(-edge, 0), bottom: at(0, -edge), right: at(edge, 0), top: at(0, edge) };
  expect(Object.keys(middles).filter((side) => middles[side].join() === WHITE.join())).toEqual(sides);
  if (mode === 0) expect([coverage, at(edge, edge)]).toEqual([4, WHITE]);
});

test('nodes nest, by parts or by matrix, and a mirror keeps the front in front', async () => {
  const { box } = await show((gltf) => {
    gltf.quad({ material, node: { matrix: [-0.5, 0, 0, 0, 0, 0.25, 0, 0, 0, 0, 1, 0, 0.5, 0, 0, 1] } });
    gltf.node({ children: [0], rotation: QUARTER_TURN });
  });
  expect(box).toEqual([12, 0, 20, 16]);
});

test('a matrix that flattens one axis keeps the others', async () => {
  const matrix = [0.5, 0, 0, 0, 0, 0.5, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1];
  expect((await show((gltf) => gltf.quad({ material, node: { matrix } }))).box).toEqual(MIDDLE);
});

test('instances are placed inside their node', async () => {
  const { box, coverage } = await show((gltf) => {
    const attributes = { TRANSLATION: gltf.accessor([-1, 0, 0, 3, 2, 0], 3) };
    gltf.quad({ material, node: { scale: [0.25, 0.25, 1], extensions: { EXT_mesh_gpu_instancing: { attributes } } } });
  });
  expect([box, coverage]).toEqual([[8, 4, 32, 20], 128]);
});

describe('accessors', () => {
  const colorful = (gltf, more) =>
    gltf.quad({ material: textured(gltf.texture(png([RED, GREEN], [BLUE, WHITE]))), node: HALF, ...more });
  const expected = show((gltf) => colorful(gltf));

  test('interleaved and quantised', async () => {
    const picture = await show((gltf) => {
      const rows = [0, 1, 2, 3].flatMap((at) => [
        ...CORNERS.slice(3 * at, 3 * at + 3),
        0,
        ...UVS.slice(2 * at, 2 * at + 2),
      ]);
      const bufferView = gltf.view(
        Int16Array.from(rows, (value) => (value < 0 ? -32768 : 32767 * value)),
        { byteStride: 12 },
      );
      const common = { bufferView, componentType: 5122, normalized: true, count: 4 };
      const POSITION = gltf.add('accessors', { ...common, type: 'VEC3' });
      colorful(gltf, { POSITION, TEXCOORD_0: gltf.add('accessors', { ...common, type: 'VEC2', byteOffset: 8 }) });
    });
    expect(picture.data).toEqual((await expected).data);
  });

  test('sparse, over data at an offset and over zeros', async () => {
    const picture = await show((gltf) => {
      const sparse = (places, values) => ({
        count: places.length,
        indices: { bufferView: gltf.view(Uint8Array.from(places)), componentType: 5121 },
        values: { bufferView: gltf.view(Float32Array.from(values)) },
      });
      const POSITION = gltf.accessor([7, 7, 7, ...CORNERS.with(3, 5)], 3, {
        byteOffset: 12,
        count: 4,
        sparse: sparse([1], [-1, -1, 0]),
      });
      const TEXCOORD_0 = gltf.add('accessors', {
        componentType: 5126,
        type: 'VEC2',
        count: 4,
        sparse: sparse([1, 2, 3], UVS.slice(2)),
      });
      colorful(gltf, { POSITION, TEXCOORD_0 });
    });
    expect(picture.data).toEqual((await expected).data);
  });

  test('compressed with meshopt under its ratified name', async () => {
    const glb = (await compress(staged(colorful), 'meshopt'))
      .toString('latin1')
      .replaceAll('EXT_meshopt', 'KHR_meshopt');
    expect((await render(Buffer.from(glb, 'latin1'), { camera: 0 })).data).toEqual((await expected).data);
  });

  test.each(['draco', 'meshopt'])('compressed with %s', async (method) => {
    const picture = await render(await compress(staged(colorful), method), { camera: 0 });
    expect([picture.data, picture.warnings]).toEqual([(await expected).data, []]);
  });
});

describe('animation', () => {
  const SMALL = { scale: [0.125, 0.125, 1] };
  const centerAt = async (build, options) => {
    const { box } = await show((gltf) => build(gltf, gltf.quad({ material, node: { ...SMALL } })), options);
    return [(box[0] + box[2]) / 32 - 1, 1 - (box[1] + box[3]) / 32];
  };

  test.each([
    ['LINEAR', undefined, 0],
    ['LINEAR', 0, -0.5],
    ['LINEAR', 2.5, 0.25],
    ['LINEAR', 9, 0.5],
    ['STEP', 2.9, -0.5],
    ['STEP', 3, 0.5],
  ])('%s at %f', async (interpolation, time, x) => {
    const slide = (gltf, node) => gltf.animate(node, 'translation', [1, 3], [-0.5, 0, 0, 0.5, 0, 0], { interpolation });
    expect(await centerAt(slide, { time })).toEqual([x, 0]);
  });

  test('a cubic spline scales its tangents by the span', async () => {
    const keys = [9, 9, 9, 0, 0, 0, 2, 0, 0, 0, 1, 0, 0, 0, 0, 9, 9, 9];
    const arc = (gltf, node) => gltf.animate(node, 'translation', [0, 2], keys, { interpolation: 'CUBICSPLINE' });
    expect(await centerAt(arc, { time: 1 })).toEqual([0.5, -0.25]);
  });

  test('rotation takes the short way, at an even pace', async () => {
    const swing = (gltf, node) => {
      node.translation = [0.75, 0, 0];
      const end = [0, 0, -Math.sin(0.45 * Math.PI), -Math.cos(0.45 * Math.PI)];
      gltf.animate(gltf.node({ children: [0] }), 'rotation', [0, 9], [0, 0, 0, 1, ...end]);
    };
    expect(await centerAt(swing, { time: 5 })).toEqual([0, 0.75]);
  });

  test('animations play together unless they compete, or one is chosen', async () => {
    const three = (gltf, node) => {
      gltf.animate(node, 'translation', [0], [0.5, 0, 0]);
      gltf.animate(node, 'translation', [0], [-0.5, 0, 0], { name: 'left' });
      gltf.animate(gltf.node({ children: [0] }), 'translation', [0], [0, 0.25, 0]);
    };
    expect(await centerAt(three, { time: 0 })).toEqual([0.5, 0.25]);
    expect(await centerAt(three, { animation: 'left' })).toEqual([-0.5, 0]);
    await expect(centerAt(three, { animation: 'up' })).rejects.toThrow(
      'no animation "up". The model has 0, 1 "left", 2.',
    );
  });

  test('morph weights come from the animation, the node or the mesh, in that order', async () => {
    const morphed = (weights, options) =>
      show((gltf) => {
        const node = gltf.quad({
          material,
          targets: [{ POSITION: four(1, 0, 0) }, { POSITION: four(0, 1, 0) }],
          node: { ...HALF, weights },
        });
        gltf.json.meshes[0].weights = [0.5, 0];
        gltf.animate(node, 'weights', [0, 1], [0, 0, -1, -2]);
      }, options);
    expect((await morphed()).box).toEqual([12, 8, 28, 24]);
    expect((await morphed([0, 1])).box).toEqual([8, 0, 24, 16]);
    expect((await morphed([0, 1], { time: 0.5 })).box).toEqual([4, 16, 20, 32]);
  });

  test("joints, in any number of sets, place a skinned mesh and its node's transform does not", async () => {
    const skinned = (options) =>
      show((gltf) => {
        const top = [1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0];
        gltf.quad({
          POSITION: CORNERS.map((value) => value / 2),
          JOINTS_0: new Uint8Array(16),
          WEIGHTS_0: top.map((weight, at) => (at % 4 ? 0 : 1 - weight / 2)),
          JOINTS_1: Uint8Array.from(top),
          WEIGHTS_1: top.map((weight) => weight / 2),
          material,
          node: { skin: 0, translation: [5, 5, 0] },
        });
        gltf.node({ children: [2] });
        gltf.animate(gltf.node({ translation: [0, 0.5, 0] }), 'translation', [0], [0, 1.5, 0]);
        const lowered = (y) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, -y, 0, 1];
        gltf.add('skins', { joints: [1, 2], inverseBindMatrices: gltf.accessor([...lowered(0), ...lowered(0.5)], 16) });
      }, options);
    expect((await skinned()).box).toEqual(MIDDLE);
    expect((await skinned({ time: 0 })).box).toEqual([8, 0, 24, 24]);
  });

  test('joints turn normals as a node would', async () => {
    const rotation = [0.2, 0.3, 0, Math.sqrt(0.87)];
    const NORMAL = four(0, 0.6, 0.8);
    const byNode = await show((gltf) => gltf.quad({ NORMAL, node: { rotation } }));
    const byJoint = await show((gltf) => {
      gltf.quad({ NORMAL, JOINTS_0: new Uint8Array(16), WEIGHTS_0: four(1, 0, 0, 0), node: { skin: 0 } });
      gltf.node({ rotation });
      gltf.add('skins', { joints: [1] });
    });
    expect(byJoint.at(0, 0)).toEqual(byNode.at(0, 0));
    expect(byJoint.coverage).toBeGreaterThan(500);
  });
});

test('the default scene is shown, or the one that is asked for', async () => {
  const gltf = staged((gltf) => {
    for (const color of [
      [1, 0, 0],
      [0, 1, 0],
    ])
      gltf.quad({ material: flat(...color) });
    Object.assign(gltf.json, { scene: 1, scenes: [{ name: 'red', nodes: [0, 2] }, { nodes: [1, 2] }] });
  });
  expect(quarters(await render(gltf.glb(), { camera: 0 }))[0]).toEqual(GREEN);
  expect(quarters(await render(gltf.glb(), { camera: 0 }, { scene: 'red' }))[0]).toEqual(RED);
});
