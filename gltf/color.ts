const toLinear = (encoded: number) => (encoded <= 0.04045 ? encoded / 12.92 : ((encoded + 0.055) / 1.055) ** 2.4);
const toSrgb = (linear: number) => (linear <= 0.0031308 ? linear * 12.92 : 1.055 * linear ** (1 / 2.4) - 0.055);

const NAMED = new Map([
  ['transparent', '0000'],
  ['white', 'fff'],
  ['black', '000'],
]);

/** Linear and premultiplied; undefined if the text is no colour. */
export function parseColor(text: string): number[] | undefined {
  const name = text.trim().toLowerCase();
  const digits = NAMED.get(name) ?? /^#?([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/.exec(name)?.[1];
  if (digits === undefined) return undefined;
  const pairs = (digits.length > 4 ? digits : digits.replace(/./g, '$&$&')).match(/../g)!;
  const channels = pairs.map((pair) => Number.parseInt(pair, 16) / 255);
  const alpha = channels[3] ?? 1;
  return [...channels.slice(0, 3).map((channel) => toLinear(channel) * alpha), alpha];
}

/** By alpha and then by byte. */
let straightened: Uint8ClampedArray | undefined;

/** Undoes, in place, a premultiplication that was done in linear light. */
export function straightenAlpha(pixels: Uint8Array): void {
  straightened ??= new Uint8ClampedArray(256 * 256).map(
    (_, at) => 255 * toSrgb((toLinear((at & 255) / 255) * 255) / (at >> 8)),
  );
  const table = straightened;
  for (let at = 3; at < pixels.length; at += 4) {
    const alpha = pixels[at]!;
    if (alpha === 0 || alpha === 255) continue;
    for (let channel = at - 3; channel < at; channel++) pixels[channel] = table[(alpha << 8) | pixels[channel]!]!;
  }
}
