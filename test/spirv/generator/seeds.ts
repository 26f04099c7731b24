/** The seeds from 0, or the range in SEEDS, such as 100-2000. */
export function seedsUpTo(count) {
  const [first, end] = (process.env.SEEDS ?? `0-${count}`).split('-').map(Number);
  return Array.from({ length: end - first }, (_, i) => first + i);
}
