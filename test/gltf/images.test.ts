import { deflateSync } from 'node:zlib';
import { decode } from 'fast-png';
import { encodePng } from 'lapilli/gltf';
import { expect, test } from 'vitest';
import { encodeWith, png } from './builder.ts';
import { expectColor, GREEN, RED, SIDE, show, textured } from './kit.ts';

const shown = (image, more) => show((gltf) => gltf.quad({ material: textured(gltf.texture(image), more) }));

function chunk(type, content) {
  const body = Buffer.concat([Buffer.from(type), Buffer.from(content)]);
  let crc = -1;
  for (const byte of body) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  const whole = Buffer.concat([Buffer.alloc(4), body, Buffer.alloc(4)]);
  whole.writeUInt32BE(content.length);
  whole.writeInt32BE(~crc, whole.length - 4);
  return whole;
}

function paeth(left, above, corner) {
  const distance = (value) => Math.abs(left + above - corner - value);
  return [left, above, corner].reduce((best, value) => (distance(value) < distance(best) ? value : best));
}
const PREDICTORS = [() => 0, (left) => left, (_, above) => above, (left, above) => (left + above) >> 1, paeth];
const ADAM7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];
const steps = (start, step) =>
  Array.from({ length: Math.ceil((SIDE - start) / step) }, (_, index) => start + index * step);

/** Uses every filter in turn. */
function writePng({ colorType, depth, interlaced, extra }, samplesAt) {
  const step = Math.ceil((samplesAt(0, 0).length * depth) / 8);
  const passes = (interlaced ? ADAM7 : [[0, 0, 1, 1]]).flatMap(([x0, y0, dx, dy]) => {
    const rows = steps(y0, dy).map((y) => {
      const bits = steps(x0, dx).flatMap((x) =>
        samplesAt(x, y).map((sample) => sample.toString(2).padStart(depth, '0')),
      );
      return bits
        .join('')
        .match(/.{1,8}/g)
        .map((byte) => Number.parseInt(byte.padEnd(8, '0'), 2));
    });
    return rows.flatMap((row, y) => {
      const filter = (y + 4) % 5;
      const near = (x) => [row[x - step], rows[y - 1]?.[x], rows[y - 1]?.[x - step]].map((byte) => byte ?? 0);
      return [filter, ...row.map((byte, x) => byte - PREDICTORS[filter](...near(x)))];
    });
  });
  const data = deflateSync(Buffer.from(passes));
  return Buffer.concat([
    Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
    chunk('IHDR', [0, 0, 0, SIDE, 0, 0, 0, SIDE, depth, colorType, 0, 0, Number(interlaced)]),
    ...Object.entries(extra).map(([type, content]) => chunk(type, content)),
    chunk('IDAT', data.subarray(0, 9)),
    chunk('IDAT', data.subarray(9)),
    chunk('IEND', []),
  ]);
}

const noise = (x, y, channel) =>
  Math.imul(Math.imul(x + 37 * y + 1009 * channel + 1, 0x9e3779b1) ^ (x * y), 0x85ebca6b) >>> 0;
const KINDS = { 0: [1, [1, 2, 4, 8, 16]], 2: [3, [8, 16]], 3: [1, [1, 2, 4, 8]], 4: [2, [8, 16]], 6: [4, [8, 16]] };
const PNG_KINDS = Object.entries(KINDS).flatMap(([type, [channels, depths]]) =>
  depths.flatMap((depth) =>
    [[false, false], [true, false], ...(type < 4 ? [[false, true]] : [])].map(([interlaced, keyed]) => ({
      colorType: Number(type),
      channels,
      depth,
      interlaced,
      keyed,
    })),
  ),
);

test.each(PNG_KINDS)('PNG of type $colorType, $depth bits, interlaced $interlaced, tRNS $keyed', async (kind) => {
  const { colorType, channels, depth, keyed } = kind;
  const samplesAt = (x, y) => Array.from({ length: channels }, (_, channel) => noise(x, y, channel) >>> (32 - depth));
  const palette = Array.from({ length: 2 ** Math.min(8, depth) }, (_, index) => [
    index,
    255 - index,
    77,
    keyed && index % 2 ? 0 : 255,
  ]);
  const key = samplesAt(3, 3);
  const extra = colorType === 3 ? { PLTE: palette.flatMap((entry) => entry.slice(0, 3)) } : {};
  if (keyed)
    extra.tRNS =
      colorType === 3 ? palette.map((entry) => entry[3]) : key.flatMap((sample) => [sample >> 8, sample & 255]);

  const { pixel } = await shown(writePng({ ...kind, extra }, samplesAt), { alphaMode: 'MASK' });
  for (let index = 0; index < SIDE * SIDE; index += 3) {
    const [x, y] = [index % SIDE, Math.floor(index / SIDE)];
    const bytes = samplesAt(x, y).map((sample) => (sample * 255) / (2 ** depth - 1));
    const alpha = channels % 2 === 0 ? bytes.pop() : keyed && `${samplesAt(x, y)}` === `${key}` ? 0 : 255;
    const color =
      colorType === 3 ? palette[samplesAt(x, y)[0]] : [bytes[0], bytes[1] ?? bytes[0], bytes[2] ?? bytes[0], alpha];
    expectColor(pixel(x, y), color[3] < 127.5 ? [0, 0, 0, 0] : [...color.slice(0, 3), 255], depth === 16 ? 1 : 0);
  }
});

const halves = (x) => (x < 16 ? RED : GREEN);

test.each([
  ['baseline JPEG', 'jpeg', { baseline: true, progressive: false }, 0xc0],
  ['progressive JPEG', 'jpeg', { progressive: true }, 0xc2],
  ['lossy WebP', 'webp', {}],
  ['lossless WebP', 'webp', { lossless: 1 }],
])('%s', async (_, codec, options, marker) => {
  const file = await encodeWith(codec, 32, 24, halves, options);
  if (marker) expect(Buffer.from(file).includes(Buffer.of(0xff, marker))).toBe(true);
  const { at } = await shown(file);
  expectColor(at(-0.7, 0), RED, 4);
  expectColor(at(0.7, 0), GREEN, 4);
});

test('a texture may have its image in EXT_texture_webp alone', async () => {
  const file = await encodeWith('webp', 32, 24, halves, { lossless: 1 });
  const { at } = await show((gltf) => {
    gltf.quad({ material: textured(gltf.texture(file)) });
    gltf.json.textures[0] = { extensions: { EXT_texture_webp: { source: 0 } } };
  });
  expect(at(0.5, 0)).toEqual(GREEN);
});

test('a damaged image is named, and the next one is decoded', async () => {
  const jpeg = await encodeWith('jpeg', 32, 32, (x, y) => [noise(x, y, 0) >>> 24, 0, 0]);
  const good = png([RED, GREEN]);
  await expect(shown(jpeg.subarray(0, jpeg.length - 200))).rejects.toThrow(
    /images\[0\] cannot be decoded: Premature end/,
  );
  await expect(shown(jpeg.subarray(0, 30))).rejects.toThrow('images[0] is truncated');
  await expect(shown(good.subarray(0, 50))).rejects.toThrow('images[0] is truncated');
  await expect(shown(good.slice().fill(255, 43, 50))).rejects.toThrow('its PNG data is damaged');
  await expect(shown(Buffer.from('GIF89a..'))).rejects.toThrow('is not a PNG, JPEG or WebP image');
  expect((await shown(good)).at(0.5, 0)).toEqual(GREEN);
  expect((await shown(jpeg)).coverage).toBe(SIDE * SIDE);
});

test.each([
  [20_000, 1, '20,000 pixels on a side, and the limit is 16,384'],
  [16_000, 16_000, '256,000,000 pixels in one image'],
])('a header that declares %i x %i is refused', async (width, height, message) => {
  const file = Buffer.from(png([RED]));
  file.writeUInt32BE(width, 16);
  file.writeUInt32BE(height, 20);
  await expect(shown(file)).rejects.toThrow(message);
});

test('encodePng writes what another decoder reads back', async () => {
  const data = Uint8Array.from({ length: 1 + 4 * 13 * 7 }, (_, at) => noise(at, 1, 0) >>> 24).subarray(1);
  expect(decode(await encodePng({ width: 13, height: 7, data }), { checkCrc: true })).toMatchObject({
    width: 13,
    height: 7,
    data,
  });
  const large = new Uint8Array(4 * 700 * 700).map((_, at) => noise(at, 1, 0) >>> 24);
  const decoded = decode(await encodePng({ width: 700, height: 700, data: large }), { checkCrc: true });
  expect(Buffer.compare(decoded.data, large)).toBe(0);
  await expect(encodePng({ width: 13, height: 8, data })).rejects.toThrow('364 bytes are not 13x8');
});
