// Random structured shaders against their scalar references. SEEDS=100-2000 runs others.
import { expect, test } from 'vitest';
import { checkSeed } from './generator/check.ts';
import { seedsUpTo } from './generator/seeds.ts';
import { optimize } from './spirv-tools.ts';
import { testWith } from './test-with.ts';

const seeds = seedsUpTo(16);

/** They leave different control flow behind: phis, single-block loops, switches that stand in for returns. */
const RECIPES = [['-O'], ['-Os'], ['-O'], ['--ssa-rewrite', '--eliminate-dead-branches', '--merge-blocks']];

test.each(seeds)('seed %i as glslang gives it', async (seed) => {
  expect(await checkSeed(seed)).toBeUndefined();
});

testWith('spirv-opt').each(seeds.map((seed) => -1 - seed))('seed %i after spirv-opt', async (seed) => {
  expect(await checkSeed(seed, (words) => optimize(words, RECIPES[seed & 3]))).toBeUndefined();
});
