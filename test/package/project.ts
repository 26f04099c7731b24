// Users' projects, made outside the checkout.
import { exec } from 'node:child_process';
import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { decode } from 'fast-png';
import { afterAll, expect } from 'vitest';
import { codeBlocks, expectPromisedOutput } from '../support/markdown.ts';
import { runNode } from '../support/run-node.ts';

/** Without what `npm test` put there, which would point a nested npm back at the checkout. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_(package|lifecycle|config_local_prefix)|NODE_ENV)/.test(name)),
);

export const shell = async (command, cwd) => (await promisify(exec)(command, { cwd, env })).stdout;

export function temporaryFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'lapilli-')));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export async function install(project, specifier) {
  writeFileSync(join(project, 'package.json'), JSON.stringify({ name: 'app', private: true, type: 'module' }));
  await shell(`npm install --prefer-offline --no-audit --no-fund "${specifier}"`, project);
}

export async function expectReadmeProgramToRun(project) {
  const blocks = codeBlocks('README.md');
  expect(blocks).toHaveLength(1);
  writeFileSync(join(project, 'readme.js'), blocks[0]);
  expectPromisedOutput(blocks[0], await runNode(['readme.js'], { cwd: project }));
}

export async function expectDemoToRun(project) {
  const printed = await shell('npx --no lapilli demo -o frame.png --size 96x54 --objects 300', project);
  expect(printed).toMatch(/record +[\d.]+ ms on \d threads.*execute +[\d.]+ ms/s);
  const { width, height, data } = decode(readFileSync(join(project, 'frame.png')));
  expect([width, height]).toEqual([96, 54]);
  expect(new Set(data).size).toBeGreaterThan(100);
}
