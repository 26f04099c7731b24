import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../package/project.ts';
import { runNode } from '../support/run-node.ts';

const folder = temporaryFolder();
const PASCAL = ['1 1', '1 2 1', '1 3 3 1', '1 4 6 4 1', '1 5 10 10 5 1', '1 6 15 20 15 6 1'];

const CHECKS = {
  'compute.js': (printed) => expect(printed).toBe('9592 primes below 100000\n'),
  'async-compute.js': (printed) => expect(printed).toBe(`${PASCAL.join('\n')}\n`),
  // The tenth frame writes 10 * row into each of 1,000 cells, for rows 0 to 15.
  'recording.js': (printed) => expect(printed).toBe('16000 commands a frame on 4 threads; the sum is 1200000\n'),
  'triangle.js'() {
    const { data } = decode(readFileSync(join(folder, 'triangle.png')));
    const pixel = (x, y) => Array.from(data.subarray((y * 512 + x) * 4, (y * 512 + x + 1) * 4));
    expect(pixel(5, 5)).toEqual([0, 0, 0, 255]);
    // Halfway down the middle: half of the red corner, and a quarter of each of the others.
    expect(pixel(256, 256)).toEqual([127, 64, 64, 255].map((value) => expect.closeTo(value, -0.5)));
  },
};

test.each(readdirSync('examples').filter((file) => /(?<!-job)\.js$/.test(file)))('%s runs', async (file) => {
  CHECKS[file](await runNode([resolve('examples', file)], { cwd: folder }));
});
