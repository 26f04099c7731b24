// MUTANTS=20000 runs more.
import { expect, test } from 'vitest';
import { ShaderError } from '../../engine/device/errors.ts';
import { glsl } from '../support/glsl.ts';
import { COMPUTE, FRAGMENT, VERTEX } from './corpus.ts';
import { generate } from './generator/program.ts';
import { load, mutate } from './mutate.ts';

const MUTANTS = Number(process.env.MUTANTS ?? 150);

test.each([
  ['vertex', VERTEX],
  ['fragment', FRAGMENT],
  ['compute', COMPUTE],
  ['compute', generate(2).glsl],
])(
  'mutants of %s shader %# compile to valid WebAssembly, or are refused at creation',
  (stage, source) => {
    const words = glsl(stage, source);
    const faults = [];
    let compiled = 0;
    for (let seed = 0; seed < MUTANTS; seed++) {
      let build: ReturnType<typeof load>;
      try {
        build = load(mutate(words, seed), stage);
        if (build) new WebAssembly.Module(build().wasm);
        compiled++;
      } catch (error) {
        if (build || !(error instanceof ShaderError)) faults.push(`seed ${seed}: ${error.stack}`);
      }
    }
    expect(faults.slice(0, 3)).toEqual([]);
    expect(compiled).toBeGreaterThan(MUTANTS / 50);
    expect(compiled).toBeLessThan(MUTANTS / 2);
  },
  0,
);
