import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { codeBlocks, expectPromisedOutput } from '../support/markdown.ts';
import { runNode } from '../support/run-node.ts';

test("the guide's code runs, and prints what its comments say", async () => {
  const program = codeBlocks('docs/guide.md').join('\n');
  expectPromisedOutput(program, await runNode(['--input-type=module', '-e', program]));
});

test("the page of Vulkan's names has every command, and only real names", () => {
  const page = readFileSync('docs/vulkan-names.md', 'utf8');
  const reference = readFileSync('dist/types/index.d.ts', 'utf8');
  const named = [...page.matchAll(/`(\w+)\.(\w+)(?:\(\))?`/g)].map(([, owner, member]) => ({ owner, member }));
  expect(named.filter(({ member }) => !new RegExp(`^ +(readonly )?${member}[(:]`, 'm').test(reference))).toEqual([]);

  const interfaces = [...reference.matchAll(/interface (?:CommandBuffer|\w+Commands) [^{]*\{.*?^\}/gms)].join('');
  const commands = [...interfaces.matchAll(/^ {4}(\w+)\(/gm)].map(([, name]) => name);
  expect(
    named
      .filter(({ owner }) => owner === 'commands')
      .map(({ member }) => member)
      .sort(),
  ).toEqual(commands.sort());
});
