import { describe, expect, test } from 'vitest';
import { decodeTexel, encodeTexel, loadTexelWords, storeTexelWords } from '../../engine/formats/codec.ts';
import { packPattern, packTexel } from '../../engine/formats/pack.ts';
import { findImageFormat, IMAGE_FORMATS, VERTEX_FORMATS } from '../../engine/formats/table.ts';
import { Builder } from '../../engine/shader/ir/builder.ts';
import { createMachine } from '../support/run-ir.ts';
import {
  clamp,
  decode,
  fieldValue,
  floatValue,
  linearToSrgb,
  parseFormat,
  random,
  randomBytes,
  readCodes,
  srgbToLinear,
} from './reference-formats.ts';

const machine = createMachine({ megabytes: 64 });
const VIEWS = { float: Float32Array, uint: Uint32Array, sint: Int32Array };

/** Runs `body` for each of `count` texels, from a copy of `input` into `outputBytes` new bytes. */
function run(input, outputBytes, count, body) {
  const output = machine.allocate(outputBytes + 64);
  const source = machine.allocate(input);
  const { main } = machine.load(
    Builder.function({ name: 'main', lanes: 4, paramCount: 0 }, (b) => {
      const memory = (base) => ({ base: b.int(base), access: 'shared' });
      b.for(0, count, 4, (first) => body(b, memory(source), memory(output), b.add(first, b.laneIndex())));
    }),
  );
  main();
  return machine.read(Uint8Array, output, outputBytes);
}

function decodeAll(format, bytes) {
  const count = bytes.byteLength / format.bytes;
  const output = run(bytes, count * 16, count, (b, from, to, index) =>
    b.storeWords(
      to,
      b.mul(index, 16),
      decodeTexel(b, format, loadTexelWords(b, format, from, b.mul(index, format.bytes))),
    ),
  );
  return new VIEWS[format.kind](output.buffer);
}

function encodeAll(format, components) {
  const count = components.length / 4;
  return run(components, count * format.bytes, count, (b, from, to, index) => {
    const values = b.loadWords(from, b.mul(index, 16), 4, format.kind === 'float' ? 'f32' : 'i32');
    storeTexelWords(b, format, to, b.mul(index, format.bytes), encodeTexel(b, format, values));
  });
}

const inRed = (values) => Float32Array.from({ length: values.length * 4 }, (_, i) => (i % 4 ? 0 : values[i / 4]));
const neighbour = (value, steps) =>
  new Float32Array(Int32Array.of(new Int32Array(Float32Array.of(value).buffer)[0] + steps).buffer)[0];
const byName = (formats) => formats.map((format) => [format.name, format]);

describe('decoding', () => {
  test.each(byName([...IMAGE_FORMATS, ...VERTEX_FORMATS]))('%s', (name, format) => {
    const reference = parseFormat(name);
    expect(format.bytes).toBe(reference.bytes);
    const bytes = randomBytes(256 * format.bytes);
    bytes
      .fill(255, 0, format.bytes)
      .fill(0, format.bytes, 2 * format.bytes)
      .fill(128, 2 * format.bytes, 3 * format.bytes);
    const wrong = [...decodeAll(format, bytes)].filter((value, index) => {
      const exact = decode(reference, bytes, (index >> 2) * format.bytes)[index & 3];
      const isNormalized = /norm$/.test(reference.numeric) || (reference.numeric === 'srgb' && index % 4 === 3);
      if (isNormalized && !Number.isInteger(exact)) return !(Math.abs(value - exact) <= Math.abs(exact) * 2 ** -23);
      return !Object.is(value, format.kind === 'float' ? Math.fround(exact) : exact);
    });
    expect(wrong).toEqual([]);
  });

  test('every half is exact, and survives a round trip', () => {
    const format = findImageFormat('r16float');
    const halves = Uint16Array.from({ length: 65536 }, (_, code) => code);
    const values = decodeAll(format, halves);
    expect(halves.filter((code) => !Object.is(values[code * 4], floatValue(code, 16))).length).toBe(0);
    const back = new Uint16Array(encodeAll(format, values).buffer);
    expect(halves.filter((code) => !Object.is(floatValue(back[code], 16), floatValue(code, 16))).length).toBe(0);
  });
});

describe('encoding', () => {
  const separable = IMAGE_FORMATS.filter(({ numeric }) => numeric !== 'shared-exponent');

  test.each(byName(separable))('%s takes the nearest code, as clear values do', (name, format) => {
    const reference = parseFormat(name);
    const next = random(7);
    const anyValue = () =>
      format.kind === 'float'
        ? (next() * 2.4 - 1.2) * 2 ** -Math.floor(next() ** 3 * 26)
        : (next() - 0.5) * 2 ** (next() * 33);
    const components = VIEWS[format.kind].from({ length: 1024 }, anyValue);
    const bytes = encodeAll(format, components);
    const wrong = [];
    for (let texel = 0; texel < 256; texel++) {
      for (const [place, code] of readCodes(reference, bytes, texel * format.bytes).entries()) {
        const wanted = components[texel * 4 + 'rgba'.indexOf(reference.order[place])];
        const scale = reference.numeric === 'srgb' && place < 3 ? linearToSrgb : (value) => value;
        const distance = (candidate) => Math.abs(scale(fieldValue(reference, place, candidate)) - scale(wanted));
        const codes = 2 ** reference.widths[place];
        const rivals = [code - 1, code + 1, 0].map((rival) => (rival + codes) % codes);
        // Scaling a 16-bit fixed-point value rounds once before it is made whole.
        const slack = /norm$/.test(reference.numeric) ? 2 ** -23 : 0;
        if (rivals.some((rival) => distance(rival) < distance(code) - slack)) wrong.push({ wanted, code });
      }
    }
    expect(wrong).toEqual([]);
    const packed = new Uint8Array(
      Int32Array.from(packTexel(format, components.subarray(0, 4))).buffer,
      0,
      format.bytes,
    );
    expect(packed).toEqual(bytes.subarray(0, format.bytes));
  });

  test('sRGB changes code exactly at each threshold', () => {
    const values = Array.from({ length: 255 }, (_, code) => srgbToLinear((code + 0.5) / 255)).flatMap((threshold) =>
      [-2, -1, 0, 1].map((steps) => neighbour(threshold, steps)),
    );
    const codes = encodeAll(findImageFormat('r8unorm-srgb'), inRed(values));
    expect([...codes]).toEqual(values.map((value) => Math.round(linearToSrgb(value) * 255)));
  });

  test.each([
    ['r8unorm', [Number.NaN, -Infinity, Infinity, 0.5], [0, 0, 255, 128]],
    ['r8snorm', [Number.NaN, -Infinity, Infinity, -0], [0, 129, 127, 0]],
    ['r8unorm-srgb', [Number.NaN, -Infinity, Infinity, 1e-30], [0, 0, 255, 0]],
    ['r16float', [65519, 65520, -1e9, Number.NaN], [0x7bff, 0x7c00, 0xfc00, 0x7e00]],
    ['r16float', [1 + 2 ** -11, 1 + 3 * 2 ** -11, 2 ** -25, 3 * 2 ** -25], [0x3c00, 0x3c02, 0, 2]],
    ['rg11b10ufloat', [1e9, Infinity, -1, Number.NaN], [0x7bf, 0x7c0, 0, 0x7e0]],
  ])('%s handles %j', (name, values, codes) => {
    const format = findImageFormat(name);
    const bytes = encodeAll(format, inRed(values));
    expect(values.map((_, index) => readCodes(parseFormat(name), bytes, index * format.bytes)[0])).toEqual(codes);
  });

  test('a shared exponent follows the specification', () => {
    const next = random(3);
    const components = Float32Array.from({ length: 2048 }, (_, i) =>
      i === 0 ? 0.9995 : (next() - 0.1) * 2 ** (((i >> 2) % 48) - 28),
    );
    const bytes = encodeAll(findImageFormat('rgb9e5ufloat'), components);
    for (let texel = 0; texel < 512; texel++) {
      const rgb = [...components.subarray(texel * 4, texel * 4 + 3)].map((value) => clamp(value, 0, 65408));
      const mantissa = (value, exponent) => Math.floor(value / 2 ** (exponent - 24) + 0.5);
      const first = Math.max(-16, Math.floor(Math.log2(Math.max(...rgb)))) + 16;
      const exponent = mantissa(Math.max(...rgb), first) === 512 ? first + 1 : first;
      expect(readCodes(parseFormat('rgb9e5ufloat'), bytes, texel * 4)).toEqual([
        ...rgb.map((value) => mantissa(value, exponent)),
        exponent,
      ]);
    }
  });

  test('a clear pattern repeats the texel', () => {
    expect(packPattern(findImageFormat('r8uint'), [7])).toEqual(Array(4).fill(0x07070707));
    expect(packPattern(findImageFormat('rg8unorm'), [1, 0])).toEqual(Array(4).fill(0x00ff00ff));
    expect(packPattern(findImageFormat('rg32sint'), [-5, 1e12])).toEqual([-5, 2 ** 31 - 1, -5, 2 ** 31 - 1]);
  });
});
