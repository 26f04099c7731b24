import { availableParallelism } from 'node:os';
import { expect, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { lapilli } from '../support/cli.ts';

test('--version prints the version of the package', async () => {
  expect(await lapilli(['--version'])).toEqual({ code: 0, stdout: `${manifest.version}\n`, stderr: '' });
});

test('help lists the subcommands, and the flags of one that it is asked about', async () => {
  expect((await lapilli(['--help'])).stdout).toMatch(/info .*bench /s);
  expect((await lapilli(['help', 'info'])).stdout).toContain('--json');
  expect((await lapilli(['bench', 'pools', '--help'])).stdout).toContain('--workload <list>');
});

test('info describes a real device', async () => {
  expect((await lapilli(['info'])).stdout).toMatch(/queue family 2 +\d+ queues: transfer\n.*geometryShader +no/s);
  const info = JSON.parse((await lapilli(['info', '--json'])).stdout);
  expect(info).toMatchObject({ format: 'lapilli-info', version: 1, features: { timelineSemaphore: true } });
  expect(info.threading.threads).toBe(Math.min(64, availableParallelism()));
});

test.each([
  [['inof'], "unknown command 'inof' (Did you mean info?)"],
  [['info', '--loud'], "unknown option '--loud'"],
  [['bench', 'pools', '--threads', '0'], 'Use a whole number from 1 to 64.'],
  [['bench', 'pools', '--strategy', 'a\nb'], 'Use ring, linear, free-list, size-class, heap, or the path of a module.'],
  [['bench', 'pools', '--workload', './absent.mjs'], 'There is no file ./absent.mjs.'],
  [['bench', 'pools', '--json', '.'], 'Cannot write .: it is a folder.'],
])('%j fails with one line', async (args, message) => {
  const { code, stdout, stderr } = await lapilli(args);
  expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
  expect(stderr).toMatch(/^lapilli: [^\n]+\n$/);
  expect(stderr).toContain(message);
});
