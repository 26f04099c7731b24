import { lstatSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { writeWhole } from '../../cli/files.ts';

let folder = '';
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'lapilli-files-'));
});
afterEach(() => rmSync(folder, { recursive: true }));

test('makes missing folders, and leaves nothing else behind', async () => {
  await writeWhole(join(folder, 'a b', 'é.txt'), 'text');
  expect(readdirSync(join(folder, 'a b'))).toEqual(['é.txt']);
  expect(readFileSync(join(folder, 'a b', 'é.txt'), 'utf8')).toBe('text');
});

test('a write that fails half-way leaves the old file', async () => {
  const file = join(folder, 'out.txt');
  writeFileSync(file, 'old');
  function* failing() {
    yield 'the first half';
    throw new Error('disk full');
  }
  await expect(writeWhole(file, failing())).rejects.toThrow(`Cannot write ${file}: disk full.`);
  expect(readdirSync(folder)).toEqual(['out.txt']);
  expect(readFileSync(file, 'utf8')).toBe('old');
});

test('writes through a link', async () => {
  writeFileSync(join(folder, 'real'), 'old');
  symlinkSync('real', join(folder, 'link'));
  await writeWhole(join(folder, 'link'), 'new');
  expect(lstatSync(join(folder, 'link')).isSymbolicLink()).toBe(true);
  expect(readFileSync(join(folder, 'real'), 'utf8')).toBe('new');
});

test('says why a path cannot be written', async () => {
  writeFileSync(join(folder, 'file'), '');
  await expect(writeWhole(folder, '')).rejects.toThrow('it is a folder');
  await expect(writeWhole(join(folder, 'file', 'a', 'b'), '')).rejects.toThrow('not a directory');
});
