import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';

test('a short soak leaves memory and threads flat', async () => {
  const command = ['--expose-gc', '--import', 'tsx', 'test/soak/main.ts', '--submissions', '40000', '--devices', '20'];
  const { stdout } = await promisify(execFile)(process.execPath, command, { cwd: new URL('../..', import.meta.url) });
  expect(stdout).toContain('Nothing grew.');
});
