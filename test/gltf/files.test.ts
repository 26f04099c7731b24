// Files as people have them, and files that are wrong.
import { symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { GltfError } from 'lapilli/gltf';
import { describe, expect, onTestFinished, test } from 'vitest';
import { compress, flat, four, png } from './builder.ts';
import { device, folderWith, GREEN, RED, render, staged, textured } from './kit.ts';

const IMAGE = png([RED, GREEN]);
const withTexture = (image) => staged((gltf) => gltf.quad({ material: textured(gltf.texture(image)) }));
const halvesOf = async (source, options) => {
  const { at } = await render(source, { camera: 0 }, options);
  return [at(-0.5, 0), at(0.5, 0)];
};

describe('the same picture', () => {
  const text = withTexture(`data:image/png;base64,${Buffer.from(IMAGE).toString('base64')}`).text();
  test.each([
    ['a byte-order mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(text, 'utf16le').swap16()],
    ['other line ends and spacing', Buffer.from(`\r\n\t${text.replaceAll('\n', ' \r\n\t')}\r\n\x1a`)],
    ['a .glb at an odd address', Buffer.concat([Buffer.of(0), withTexture(IMAGE).glb()]).subarray(1)],
    ['an ArrayBuffer', new Uint8Array(withTexture(IMAGE).glb()).buffer],
  ])('from %s', async (_, bytes) => {
    expect(await halvesOf(bytes)).toEqual([RED, GREEN]);
  });

  test.each([
    ['b%C3%A9ton%20gris.png', 'béton gris.png'],
    ['béton gris.png', 'be\u0301ton gris.png'],
    ['.\\Maps\\wood.png', 'Maps/wood.png'],
    ['maps/wood.png', 'Maps/WOOD.PNG'],
    ['100%.png', '100%.png'],
    ['a%20b#1.png', 'a%20b#1.png'],
    ['..dots.png', '..dots.png'],
  ])('when %s is stored as %s', async (uri, path) => {
    const gltf = withTexture(uri);
    const files = {
      'Mon modèle.GLTF': Buffer.from(gltf.text('my%20data.bin')),
      'my data.bin': gltf.binary,
      [path]: IMAGE,
    };
    const model = join(folderWith(files), 'Mon modèle.GLTF');
    expect(await halvesOf(model)).toEqual([RED, GREEN]);
    expect(await halvesOf(pathToFileURL(model))).toEqual([RED, GREEN]);
    expect(await halvesOf(files['Mon modèle.GLTF'], { files })).toEqual([RED, GREEN]);
  });
});

test('a model reads outside its folder only where it is allowed to', async () => {
  const folder = folderWith({ 'shared/wood.png': IMAGE, 'model/inner.png': IMAGE, 'model-2/wood.png': IMAGE });
  const [home, shared] = [join(folder, 'model'), join(folder, 'shared')];
  symlinkSync(join(shared, 'wood.png'), join(home, 'link.png'));
  symlinkSync(shared, join(home, 'linked'));
  symlinkSync('inner.png', join(home, 'alias.png'));
  const using = (uri, options) => {
    writeFileSync(join(home, 'model.gltf'), withTexture(uri).text());
    return halvesOf(join(home, 'model.gltf'), options);
  };
  const absolute = join(shared, 'wood.png');
  for (const uri of [
    '../shared/wood.png',
    '..\\shared\\wood.png',
    '%2e%2e%2fshared/wood.png',
    absolute,
    pathToFileURL(absolute).href,
    'link.png',
    'linked/wood.png',
  ]) {
    await expect(using(uri), uri).rejects.toThrow("is outside the model's folder");
    expect(await using(uri, { allowRead: [shared] })).toEqual([RED, GREEN]);
  }
  for (const uri of ['../model-2/wood.png', '../nothing.png', 'C:\\maps\\wood.png']) {
    await expect(using(uri, { allowRead: [shared] })).rejects.toThrow("is outside the model's folder");
  }
  for (const uri of ['alias.png', '../model/inner.png']) expect(await using(uri)).toEqual([RED, GREEN]);
  await expect(using('gone.png')).rejects.toThrow('The texture "gone.png" is missing.');
  await expect(using('.')).rejects.toThrow('is a folder');
});

test('a model causes no request', async () => {
  let connections = 0;
  const server = createServer((_, response) => response.end(IMAGE)).on('connection', () => connections++);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => server.close());
  const address = `//127.0.0.1:${server.address().port}/wood.png`;
  for (const uri of [`http:${address}`, address, `file:${address}`]) {
    await expect(render(withTexture(uri).glb())).rejects.toThrow('is on a network');
    await expect(render(Buffer.from(withTexture(IMAGE).text(uri)))).rejects.toThrow('is on a network');
  }
  await expect(render(`http:${address}`)).rejects.toThrow('not fetched');
  expect(connections).toBe(0);
});

test('an optional extension gets a warning, and what only it uses is not read', async () => {
  const gltf = withTexture(IMAGE);
  gltf.json.textures[0].extensions = { KHR_texture_basisu: { source: gltf.add('images', { uri: 'absent.ktx2' }) } };
  const { warnings, at } = await render(gltf.glb(), { camera: 0 });
  expect(warnings).toEqual(['The optional extension "KHR_texture_basisu" is not supported, and is ignored.']);
  expect(at(0.5, 0)).toEqual(GREEN);
});

const edited = (edit) => {
  const gltf = staged((gltf) => gltf.quad({ material: flat(1, 0, 0) }));
  edit(gltf.json, gltf);
  return gltf.glb();
};
const huge = { componentType: 5126, type: 'VEC3', count: 2 ** 31 };

test.each([
  ['The file is empty', Buffer.alloc(0)],
  ['is not glTF', Buffer.from('solid cube')],
  ['no asset.version', Buffer.from('{}')],
  ['Git LFS pointer', Buffer.from('version https://git-lfs.github.com/spec/v1\n')],
  ['The JSON is invalid', Buffer.from('{"asset": {"version": "2.0"},, }')],
  ['is glTF "1.0"', edited((json) => (json.asset.version = '1.0'))],
  ['not supported: "ACME_x"', edited((json) => (json.extensionsRequired = ['ACME_x']))],
  ['buffers[0] is truncated', edited((json) => (json.buffers = [{ byteLength: 9999 }]))],
  ['nodes[0].mesh is 3, but must be the index of one of the 1 meshes', edited((json) => (json.nodes[0].mesh = 3))],
  ['nodes[0].scale is [1,"2",3]', edited((json) => (json.nodes[0].scale = [1, '2', 3]))],
  ['form a cycle', edited((json) => ([json.nodes[0].children, json.nodes[1].children] = [[1], [0]]))],
  ['is a child twice', edited((json) => (json.nodes[0].children = [1, 1]))],
  ['accessors[0] ends at byte 60 of bufferViews[0], which has 48', edited((json) => json.accessors[0].count++)],
  ['has 3 elements, but needs 4', edited((_, gltf) => gltf.quad({ NORMAL: four(0, 0, 1).slice(3) }))],
  ['has the index 9, but only 4 vertices', edited((_, gltf) => gltf.quad({ indices: [0, 1, 9] }))],
  [
    'bound to joint 2 of a skin that has 1',
    edited((_, gltf) =>
      gltf.quad({
        JOINTS_0: Uint8Array.from(four(2, 0, 0, 0)),
        WEIGHTS_0: four(1, 0, 0, 0),
        node: { skin: gltf.add('skins', { joints: [0] }) },
      }),
    ),
  ],
  ['bytes of accessor data, and the limit is', edited((json) => json.accessors.push(huge))],
  [
    'bytes of decompressed data',
    edited(
      (json) =>
        (json.bufferViews[0].extensions = {
          EXT_meshopt_compression: { buffer: 0, byteLength: 4, byteStride: 12, count: 2 ** 30, mode: 'ATTRIBUTES' },
        }),
    ),
  ],
  [
    'meshopt data is damaged',
    edited(
      (json) =>
        (json.bufferViews[0].extensions = {
          EXT_meshopt_compression: { buffer: 0, byteLength: 4, byteStride: 12, count: 4, mode: 'ATTRIBUTES' },
        }),
    ),
  ],
  [
    '600,000 draws',
    edited(
      (json, gltf) =>
        (json.nodes[0].extensions = {
          EXT_mesh_gpu_instancing: { attributes: { SCALE: gltf.add('accessors', { ...huge, count: 600_000 }) } },
        }),
    ),
  ],
])('refused: %s', async (message, bytes) => {
  const error = await render(bytes).catch((error) => error);
  expect(error).toBeInstanceOf(GltfError);
  expect(error.message).toContain(message);
  expect(error.message).not.toContain('\n');
});

test("Draco data is checked against its own header's sizes, and damage to it is named", async () => {
  const glb = await compress(withTexture(IMAGE), 'draco');
  const start = glb.indexOf('DRACO');
  await expect(render(Buffer.from(glb).fill(255, start + 12, start + 16))).rejects.toThrow(
    'bytes of decompressed data',
  );
  await expect(render(Buffer.from(glb).fill(200, start + 16, start + 40))).rejects.toThrow('Draco data is damaged');
});

test('a file cut anywhere is truncated', async () => {
  const gltf = withTexture(IMAGE);
  for (const whole of [gltf.glb(), Buffer.from(gltf.text())]) {
    for (let length = 4; length < whole.length; length += 7) {
      await expect(render(whole.subarray(0, length)), `${length}`).rejects.toThrow('is truncated');
    }
  }
});

test('whatever replaces a value of the JSON, the result is a picture or a GltfError', async () => {
  const gltf = staged((gltf) => {
    const skinned = {
      JOINTS_0: new Uint8Array(16),
      WEIGHTS_0: four(1, 0, 0, 0),
      targets: [{ POSITION: four(1, 0, 0) }],
    };
    const node = gltf.quad({ ...skinned, material: textured(gltf.texture(IMAGE)), node: { skin: 0 } });
    gltf.add('skins', { joints: [0] });
    gltf.animate(node, 'weights', [0, 1], [0, 1]);
    gltf.light({ type: 'spot', spot: {} });
  });
  const json = JSON.parse(gltf.text());
  const placesIn = (holder) =>
    Object.entries(holder).flatMap(([key, value]) => [
      [holder, key],
      ...(typeof value === 'object' ? placesIn(value) : []),
    ]);
  for (const [holder, key] of placesIn(json)) {
    const original = holder[key];
    for (const value of [null, 0, -1, 1e12, 'x', []]) {
      holder[key] = value;
      const error = await render(Buffer.from(JSON.stringify(json)), {
        camera: 0,
        time: 0.5,
        width: 2,
        height: 2,
      }).then(
        () => undefined,
        (error) => error,
      );
      if (error && !(error instanceof GltfError))
        throw new Error(`${key} = ${JSON.stringify(value)}`, { cause: error });
    }
    holder[key] = original;
  }
});

test('models that are destroyed or refused leave nothing in the heap', async () => {
  const good = withTexture(IMAGE).glb();
  const bad = withTexture(IMAGE.slice().fill(255, 43, 50)).glb();
  async function usedAfterBoth() {
    await render(good);
    await expect(render(bad)).rejects.toThrow('cannot be decoded');
    return device.memoryStats().usedBytes;
  }
  expect(await usedAfterBoth()).toBe(await usedAfterBoth());
});
