// Formats as the specification defines them, in doubles. Nothing here comes from the engine's table.

const PACKED = {
  rgb10a2unorm: ['unorm', [10, 10, 10, 2]],
  rgb10a2uint: ['uint', [10, 10, 10, 2]],
  rg11b10ufloat: ['float', [11, 11, 10]],
  rgb9e5ufloat: ['shared', [9, 9, 9, 5]],
  stencil8: ['uint', [8]],
};

/** `widths` are in memory order, and `order` names the component in each place. */
export function parseFormat(name) {
  const describe = (numeric, widths, order = 'rgba') => ({
    numeric,
    widths,
    order,
    bytes: widths.reduce((sum, bits) => sum + bits) / 8,
    prefix: { uint: 'u', sint: 'i' }[numeric] ?? '',
  });
  if (name in PACKED) return describe(...PACKED[name]);
  if (name.startsWith('depth')) return name.includes('16') ? describe('unorm', [16]) : describe('float', [32]);
  if (name.endsWith('10-10-10-2')) return describe(name.slice(0, -10), [10, 10, 10, 2]);
  const image = /^(r|rg|rgba|bgra)(\d+)([a-z]+)(-srgb)?$/.exec(name);
  if (image) return describe(image[4] ? 'srgb' : image[3], Array(image[1].length).fill(Number(image[2])), image[1]);
  const [, numeric, bits, count = 1, bgra] = /^([a-z]+)(\d+)(?:x(\d))?(-bgra)?$/.exec(name);
  return describe(numeric, Array(Number(count)).fill(Number(bits)), bgra ? 'bgra' : 'rgba');
}

export const srgbToLinear = (x) => (x <= 0.04045 ? x / 12.92 : ((x + 0.055) / 1.055) ** 2.4);
export const linearToSrgb = (x) => (x <= 0.0031308 ? x * 12.92 : 1.055 * x ** (1 / 2.4) - 0.055);
export const clamp = (x, low, high) => Math.min(high, Math.max(low, x));

export function floatValue(code, bits) {
  if (bits === 32) return new Float32Array(Uint32Array.of(code).buffer)[0];
  const scale = 2 ** (bits === 16 ? 10 : bits - 5);
  const [mantissa, exponent] = [code % scale, Math.floor(code / scale) % 32];
  const finite = exponent === 0 ? (2 ** -14 * mantissa) / scale : 2 ** (exponent - 15) * (1 + mantissa / scale);
  return (code >= 0x8000 ? -1 : 1) * (exponent === 31 ? (mantissa ? Number.NaN : Infinity) : finite);
}

/** Each field's bits, in memory order. */
export function readCodes({ widths }, bytes, offset) {
  const view = new DataView(bytes.buffer, bytes.byteOffset + offset);
  let position = 0;
  return widths.map((bits) => {
    position += bits;
    if (bits % 8 === 0) return view[`getUint${bits}`]((position - bits) / 8, true);
    return (view.getUint32(0, true) >>> (position - bits)) % 2 ** bits;
  });
}

export function fieldValue(format, place, code) {
  const bits = format.widths[place];
  const signed = code >= 2 ** (bits - 1) ? code - 2 ** bits : code;
  switch (format.numeric) {
    case 'unorm':
      return code / (2 ** bits - 1);
    case 'snorm':
      return Math.max(-1, signed / (2 ** (bits - 1) - 1));
    case 'srgb':
      return place === 3 ? code / 255 : srgbToLinear(code / 255);
    case 'sint':
    case 'sscaled':
      return signed;
    case 'float':
      return floatValue(code, bits);
    default:
      return code;
  }
}

export function decode(format, bytes, offset) {
  const codes = readCodes(format, bytes, offset);
  if (format.numeric === 'shared') return [...codes.slice(0, 3).map((code) => code * 2 ** (codes[3] - 24)), 1];
  const texel = [0, 0, 0, 1];
  for (const [place, code] of codes.entries())
    texel['rgba'.indexOf(format.order[place])] = fieldValue(format, place, code);
  return texel;
}

export function random(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

export function randomBytes(length, seed = 1) {
  const next = random(seed);
  return Uint8Array.from({ length }, () => next() * 256);
}

/** Random texels whose components all lie within [-1, 1], unless they are integers. */
export function randomTexels(name, count, seed = 1) {
  const format = parseFormat(name);
  const bytes = randomBytes(count * format.bytes, seed);
  const next = random(seed);
  const rewrite = (View, change) => new View(bytes.buffer).set(new View(bytes.buffer).map(change));
  if (format.numeric === 'shared') rewrite(Uint32Array, (word) => (word & 0x07ffffff) | (15 << 27));
  if (format.numeric !== 'float') return bytes;
  if (format.widths[0] === 32) rewrite(Float32Array, () => (name.startsWith('depth') ? next() : next() * 2 - 1));
  else if (format.widths[0] === 16) rewrite(Uint16Array, (half) => (half & 0x8bff) | 0x3000);
  else rewrite(Uint32Array, (word) => (word & 0x17c5f8bf) | 0x60180300);
  return bytes;
}
