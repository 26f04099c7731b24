const toLinear = (encoded: number) => (encoded <= 0.04045 ? encoded / 12.92 : ((encoded + 0.055) / 1.055) ** 2.4);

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
