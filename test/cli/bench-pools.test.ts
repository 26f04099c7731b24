import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseHTML } from 'linkedom';
import { afterAll, expect, test } from 'vitest';
import { lapilli } from '../support/cli.ts';

const folder = mkdtempSync(join(tmpdir(), 'lapilli-bench-'));
afterAll(() => rmSync(folder, { recursive: true }));

const bench = (flags) => lapilli(['bench', 'pools', '--rounds', '6', ...flags.split(' ')], folder);
const read = (file) => readFileSync(join(folder, file), 'utf8');
const writeModule = (file, value) => writeFileSync(join(folder, file), `export default ${value};`);

test('crosses the axes, and reports what each pool really did', async () => {
  const { code, stdout, stderr } = await bench(
    '--workload steady --strategy ring,heap --threads 1,2 --json out/a.json',
  );
  expect(stderr).toMatch(/\d+% round/);
  expect(code).toBe(0);
  expect(stdout).toMatch(/steady, 2 recording threads.*\nFastest: /s);
  const report = JSON.parse(read('out/a.json'));
  expect(report).toMatchObject({ format: 'lapilli-pool-bench', version: 1, settings: { rounds: 6, validation: true } });
  const [one, two] = report.comparisons;
  expect(one.results.map(({ strategy, recycling }) => `${strategy} ${recycling}`)).toEqual(
    ['reset-pool', 'reset-buffer', 'free'].flatMap((recycling) => [`ring ${recycling}`, `heap ${recycling}`]),
  );
  for (const [index, { strategy, memory, nsPerCommand, frameP50Us, frameP99Us }] of one.results.entries()) {
    expect(memory.heapCallsPerFrame > 0).toBe(strategy === 'heap');
    expect(memory.restBytes).toBe(strategy === 'heap' ? 0 : memory.peakBytes);
    expect(memory.trimmedBytes).toBe(0);
    expect(two.results[index].memory.peakBytes).toBe(2 * memory.peakBytes);
    expect(nsPerCommand.low).toBeGreaterThan(0);
    expect(nsPerCommand.high).toBeGreaterThan(nsPerCommand.low);
    expect(frameP99Us.median).toBeGreaterThan(frameP50Us.median);
  }
});

test("runs a user's strategy and workload, whose names stay text on the page", async () => {
  const name = '<script>alert("x")</script>';
  copyFileSync(new URL('../memory/example-strategy.mjs', import.meta.url), join(folder, 'a,b#1.mjs'));
  writeFileSync(join(folder, 'named.mjs'), `import s from './a,b%231.mjs'; export default { ...s, name: '${name}' };`);
  writeModule(
    'load.mjs',
    `{ name: '${name}', frames: [{ buffers: [{ commands: 3, lifetime: 4 }], trim: true }, { buffers: [] }],
       createRecorder(device) {
         const buffer = device.createBuffer({ size: 1024 });
         return (commandBuffer, count) => { while (count--) commandBuffer.updateBuffer(buffer, new Uint8Array(1024)); };
       } }`,
  );
  const flags = '--strategy a,b#1.mjs --strategy named.mjs --workload load.mjs --recycling free --threads 1';
  expect(await bench(`${flags} --json b.json --html b.html`)).toMatchObject({ code: 0 });
  const [{ results }] = JSON.parse(read('b.json')).comparisons;
  expect(results.map((result) => result.strategy)).toEqual(['keep-by-size', name]);
  expect(results[0].memory.trimFrames.slice(0, 3)).toEqual([0, 2, 4]);
  expect(Math.min(...results[0].memory.usedBytes)).toBeGreaterThan(3 * 1024);

  const { document } = parseHTML(read('b.html'));
  expect(document.querySelectorAll('script, link, [src]')).toHaveLength(0);
  expect(document.querySelector('h2').textContent).toBe(`${name}, 1 recording thread`);
  const [cost, memory] = document.querySelectorAll('svg');
  expect(cost.querySelectorAll('[aria-label=bar] rect')).toHaveLength(2);
  expect(cost.textContent).toContain(name);
  expect(memory.querySelectorAll('[aria-label=line] path')).toHaveLength(2);
  expect(memory.textContent).toContain('trim');
});

test.each([
  ['--strategy', '{ name: ', /Cannot load strategy .*: Unexpected token/],
  ['--strategy', '7', /default export must be an object/],
  [
    '--strategy',
    "{ name: 'wild', create: () => ({ acquire: () => 64, release() {}, trim() {} }) }",
    /"wild" .*gave 64/,
  ],
  ['--strategy ring --strategy', "{ name: 'ring', create() {} }", /Two strategies are named "ring"/],
  [
    '--workload',
    "{ name: 'w', frames: [{ buffers: [{ commands: 0 }] }] }",
    /frames\[0]\.buffers\[0]\.commands must be/,
  ],
  [
    '--workload',
    "{ name: 'w', frames: [{ buffers: [{ commands: 1 }] }], createRecorder: () => (c) => c.draw(3) }",
    /draw/,
  ],
])('%s with a bad module ends in one line: %s', async (flag, source, message) => {
  writeModule('bad.mjs', source);
  const { code, stdout, stderr } = await bench(`--threads 2 ${flag} bad.mjs`);
  expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
  const lines = stderr.split('\n').filter((line) => line !== '' && !/^ *\d+% /.test(line));
  expect(lines).toEqual([expect.stringMatching(message)]);
});
