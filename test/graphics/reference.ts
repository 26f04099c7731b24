// Fixed-function rules in plain scalar code, written from the Vulkan specification's tables.

export const COMPARES = {
  never: () => false,
  less: (reference, stored) => reference < stored,
  equal: (reference, stored) => reference === stored,
  'less-equal': (reference, stored) => reference <= stored,
  greater: (reference, stored) => reference > stored,
  'not-equal': (reference, stored) => reference !== stored,
  'greater-equal': (reference, stored) => reference >= stored,
  always: () => true,
};

export const STENCIL_OPERATIONS = {
  keep: (stored) => stored,
  zero: () => 0,
  replace: (_, reference) => reference,
  invert: (stored) => 255 - stored,
  'increment-clamp': (stored) => (stored === 255 ? 255 : stored + 1),
  'decrement-clamp': (stored) => (stored === 0 ? 0 : stored - 1),
  'increment-wrap': (stored) => (stored === 255 ? 0 : stored + 1),
  'decrement-wrap': (stored) => (stored === 0 ? 255 : stored - 1),
};

/** Gives whether the stencil test passed, and the new stored value. */
export function stencilTest(face, stored, depthPassed) {
  const { compare = 'always', reference = 0, compareMask = 255, writeMask = 255 } = face;
  const passed = COMPARES[compare](reference & compareMask, stored & compareMask);
  const operation = !passed ? face.failOp : depthPassed ? face.passOp : face.depthFailOp;
  const value = STENCIL_OPERATIONS[operation ?? 'keep'](stored, reference);
  return { passed, value: (value & writeMask) | (stored & ~writeMask) };
}

export const FACTORS = {
  zero: () => 0,
  one: () => 1,
  src: (c, i) => c.src[i],
  'one-minus-src': (c, i) => 1 - c.src[i],
  dst: (c, i) => c.dst[i],
  'one-minus-dst': (c, i) => 1 - c.dst[i],
  'src-alpha': (c) => c.src[3],
  'one-minus-src-alpha': (c) => 1 - c.src[3],
  'dst-alpha': (c) => c.dst[3],
  'one-minus-dst-alpha': (c) => 1 - c.dst[3],
  constant: (c, i) => c.constant[i],
  'one-minus-constant': (c, i) => 1 - c.constant[i],
  'constant-alpha': (c) => c.constant[3],
  'one-minus-constant-alpha': (c) => 1 - c.constant[3],
  'src-alpha-saturated': (c, i) => (i === 3 ? 1 : Math.min(c.src[3], 1 - c.dst[3])),
  src1: (c, i) => c.src1[i],
  'one-minus-src1': (c, i) => 1 - c.src1[i],
  'src1-alpha': (c) => c.src1[3],
  'one-minus-src1-alpha': (c) => 1 - c.src1[3],
};

export const OPERATIONS = {
  add: (s, sf, d, df) => s * sf + d * df,
  subtract: (s, sf, d, df) => s * sf - d * df,
  'reverse-subtract': (s, sf, d, df) => d * df - s * sf,
  min: (s, _, d) => Math.min(s, d),
  max: (s, _, d) => Math.max(s, d),
};

export const clamp = (value, low = 0, high = 1) => Math.min(high, Math.max(low, value));

/** `colors` has src, dst, and any of src1 and constant. A fixed-point target gives the `low` end of its range. */
export function blend(state, colors, low = undefined) {
  const limit = (value) => (low === undefined ? value : clamp(value, low));
  const c = Object.fromEntries(Object.entries(colors).map(([name, color]) => [name, color.map(limit)]));
  return [0, 1, 2, 3].map((i) => {
    const { srcFactor, dstFactor, operation = 'add' } = i === 3 ? state.alpha : state.color;
    return limit(OPERATIONS[operation](c.src[i], FACTORS[srcFactor](c, i), c.dst[i], FACTORS[dstFactor](c, i)));
  });
}

export const srgbToLinear = (x) => (x <= 0.04045 ? x / 12.92 : ((x + 0.055) / 1.055) ** 2.4);
export const linearToSrgb = (x) => (x <= 0.0031308 ? x * 12.92 : 1.055 * x ** (1 / 2.4) - 0.055);

export function halfToNumber(bits) {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  const magnitude = exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25);
  return bits & 0x8000 ? -magnitude : magnitude;
}

/** What a shader reads from the bytes of a vertex format. */
export function decodeVertex(format, bytes) {
  const [, numeric, layout, count = '1', swapped] = /^([a-z]+)([\d-]*\d)(?:x(\d))?(-bgra)?$/.exec(format);
  const widths = layout.includes('-') ? layout.split('-').map(Number) : Array(Number(count)).fill(Number(layout));
  let rest = bytes.reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
  const values = widths.map((bits) => {
    const [unsigned, signed] = [Number(BigInt.asUintN(bits, rest)), Number(BigInt.asIntN(bits, rest))];
    rest >>= BigInt(bits);
    if (numeric === 'unorm') return unsigned / (2 ** bits - 1);
    if (numeric === 'snorm') return Math.max(-1, signed / (2 ** (bits - 1) - 1));
    if (numeric !== 'float') return numeric.startsWith('u') ? unsigned : signed;
    return bits === 16 ? halfToNumber(unsigned) : new Float32Array(Uint32Array.of(unsigned).buffer)[0];
  });
  const [r, g = 0, b = 0, a = 1] = values;
  return swapped ? [b, g, r, a] : [r, g, b, a];
}
