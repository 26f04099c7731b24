import { readFileSync } from 'node:fs';
import { expect } from 'vitest';

export const codeBlocks = (file) =>
  Array.from(readFileSync(file, 'utf8').matchAll(/^```js\r?\n(.*?)^```/gms), ([, code]) => code);

/** In the docs, a comment after a `console.log` states what it prints. */
export function expectPromisedOutput(program, printed) {
  for (const [, promised] of program.matchAll(/console\.log\(.*\); +\/\/ (.*)/g)) {
    expect(printed.replace(/\s+/g, ' ')).toContain(promised.trim());
  }
}
