import { createDevice } from 'lapilli';
import { glsl } from '../../support/glsl.ts';
import { dispatch } from '../dispatch.ts';
import { generate } from './program.ts';

const newDevice = () => createDevice({ threads: 0, memory: 64 << 20 });
let device = await newDevice();

/** What is wrong with a program's results, if anything. `transform` is applied to its SPIR-V. */
async function faultOf(program, transform) {
  const words = transform(glsl('compute', program.glsl));
  const expected = program.expected();
  try {
    const actual = await dispatch(device, words, program.buffers, program.options);
    for (const [binding, wanted] of expected.entries()) {
      const at = wanted.findIndex((word, i) => word !== actual[binding][i]);
      if (at >= 0) return `word ${at} of binding ${binding} is ${actual[binding][at]}, not ${wanted[at]}`;
    }
  } catch (error) {
    if (device.lost) device = await newDevice();
    return error.stack;
  }
}

/** Undefined if the seed's shader is right. Otherwise the fault, and the fewest statements that still have one. */
export async function checkSeed(seed, transform = (words) => words) {
  let program = generate(seed);
  let fault = await faultOf(program, transform);
  if (!fault) return undefined;
  const omitted = new Set();
  for (let statement = 0; statement < program.statementCount; statement++) {
    const smaller = generate(seed, new Set([...omitted, statement]));
    const smallerFault = smaller.glsl === program.glsl ? undefined : await faultOf(smaller, transform);
    if (!smallerFault) continue;
    omitted.add(statement);
    [program, fault] = [smaller, smallerFault];
  }
  return `Seed ${seed}: ${fault}\nPush constants: ${program.options.push}\n${program.glsl}`;
}
