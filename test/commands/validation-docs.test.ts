// Keeps docs/validation.md true: every ID of the chapter is there, and each that it calls enforced has a test.
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const CHAPTER_RULES = 83;
const MOST_INEXPRESSIBLE = 10;

const read = (path: string) => readFileSync(new URL(path, import.meta.url), 'utf8');
const page = read('../../docs/validation.md');

/** The IDs that start the table rows under a heading. */
function listedUnder(heading: string): string[] {
  const section = page.split(/^## /m).find((text) => text.startsWith(heading)) ?? '';
  return Array.from(section.matchAll(/^\| `(VUID-[\w-]+)` \| \S.+ \|$/gm), ([, vuid]) => vuid);
}

const enforced = listedUnder('Rules of the command buffer chapter');
const inexpressible = listedUnder('Mistakes that the API cannot express');
const newer = listedUnder('Rules from newer editions');

const testFiles = readdirSync(new URL('..', import.meta.url), { recursive: true }).filter((file) =>
  file.endsWith('.test.ts'),
);
const tested = new Set(
  testFiles.flatMap((file) =>
    Array.from(read(`../${file}`).matchAll(/\brule\(\s*'(VUID-[\w-]+)'/g), ([, vuid]) => vuid),
  ),
);

const range = (first: number, last: number) => Array.from({ length: last - first + 1 }, (_, index) => first + index);

test('the page lists each ID of the chapter once', () => {
  const all = [...enforced, ...inexpressible];
  // One ID has no number.
  const numbers = all.map((vuid) => Number(/-(\d{5})$/.exec(vuid)?.[1] ?? 0)).sort((a, b) => a - b);
  expect(numbers).toEqual([0, ...range(40, 111), ...range(1815, 1821), 1937, 1977, 1978]);
  expect(new Set(all).size).toBe(CHAPTER_RULES);
});

test('every rule that the page calls enforced has a test with a legal neighbour', () => {
  expect([...enforced, ...newer].filter((vuid) => !tested.has(vuid))).toEqual([]);
  expect(newer).not.toEqual([]);
});

test('few mistakes are inexpressible, and no test triggers one', () => {
  expect(inexpressible.length).toBeLessThanOrEqual(MOST_INEXPRESSIBLE);
  expect(inexpressible.filter((vuid) => tested.has(vuid))).toEqual([]);
});
