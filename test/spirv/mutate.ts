// Seeded mutations of valid SPIR-V. Most keep the instruction stream in step, so that they get past the parser.

import { compileCompute } from '../../engine/compute/compile.ts';
import { LIMITS } from '../../engine/device/features.ts';
import { findImageFormat } from '../../engine/formats/table.ts';
import { compile } from '../../engine/shader/compile.ts';
import { Builder } from '../../engine/shader/ir/builder.ts';
import { copyWords } from '../../engine/shader/spirv/binary.ts';
import { builtInShape } from '../../engine/shader/spirv/built-ins.ts';
import { loadEntryShader, loadModule } from '../../engine/shader/spirv/index.ts';
import { reflect } from '../../engine/shader/spirv/reflection.ts';
import { bindResources } from '../../engine/shader/texture/access.ts';
import * as kinds from '../../engine/shader/texture/kinds.ts';
import { dice } from './generator/code.ts';

const EDGES = [0, 1, 2, 3, 4, 5, 7, 12, 32, 64, 255, 0xffff, 0x10000, 0x7fffffff, 0x80000000, 0xffffffff];
const OP_NAME = 5;
const OP_MEMBER_NAME = 6;

function split(words) {
  const instructions = [];
  for (let at = 5; at < words.length; at += words[at] >>> 16)
    instructions.push([...words.subarray(at, at + (words[at] >>> 16))]);
  return instructions.filter(([first]) => ![OP_NAME, OP_MEMBER_NAME].includes(first & 0xffff));
}

export function mutate(words, seed) {
  const { below, pick, weighted } = dice(seed);
  const instructions = split(words);
  const position = () => below(instructions.length);
  const change = (edit) => () => {
    const instruction = pick(instructions);
    edit(instruction, 1 + below(instruction.length - 1));
  };
  const opcode = (instruction) => instruction[0] & 0xffff;
  for (let count = pick([1, 1, 1, 2, 4]); count > 0; count--) {
    weighted([
      [4, change((instruction, i) => instruction.splice(i, 1, below(words[3])))],
      [
        4,
        change((instruction, i) =>
          instruction.splice(i, 1, pick(instructions.filter((other) => opcode(other) === opcode(instruction)))[i] ?? 0),
        ),
      ],
      [2, change((instruction, i) => instruction.splice(i, 1, instruction[i] + pick([-2, -1, 1, 2])))],
      [2, change((instruction, i) => instruction.splice(i, 1, pick(EDGES)))],
      [1, change((instruction, i) => instruction.splice(i, 1, instruction[i] ^ (1 << below(32))))],
      [
        3,
        change((instruction) =>
          instruction.splice(0, 1, pick([opcode(pick(instructions)), below(370), opcode(instruction) + 1])),
        ),
      ],
      [1, change((instruction, i) => instruction.splice(i, 1))],
      [1, change((instruction, i) => instruction.splice(i, 0, below(words[3])))],
      [1, () => instructions.splice(position(), 1)],
      [1, () => instructions.splice(position(), 0, ...instructions.splice(position(), 1 + below(4)))],
    ]);
  }
  const sized = instructions.flatMap(([first, ...rest]) => [((rest.length + 1) << 16) | (first & 0xffff), ...rest]);
  const bytes = new Uint8Array(Uint32Array.from([...words.subarray(0, 5), ...sized]).buffer);
  return weighted([
    [30, () => bytes],
    [1, () => bytes.subarray(0, below(bytes.length))],
    [1, () => bytes.fill(below(256), below(bytes.length)).map((byte, i) => (i % 97 ? byte : below(256)))],
  ]);
}

/** Everything that creating a module and a pipeline does. Gives what a first draw would do, which must not throw. */
export function load(bytes, stage) {
  const words = copyWords(bytes);
  const shader = loadEntryShader(words, { stage });
  const [x, y, z] = shader.workgroupSize;
  reflect(loadModule(words));
  // Creating the pipeline or binding its set refuses these.
  const isPastLimits =
    x * y * z > LIMITS.maxComputeWorkGroupInvocations ||
    shader.workgroupBytes > LIMITS.maxComputeSharedMemorySize ||
    shader.pushConstantBytes > LIMITS.maxPushConstantsSize;
  const aliases = new Set(shader.resources.map(kinds.bindingKey)).size < shader.resources.length;
  return isPastLimits || aliases
    ? undefined
    : () => (stage === 'compute' ? compileCompute({ shader, kinds: kindsFor(shader) }).program : compileAlone(shader));
}

function kindsFor({ resources }) {
  const sampler = kinds.packSamplerKind({ ...kinds.unpackSamplerKind(0), compare: 'less' });
  const view = ({ format, texel = 'float', multisampled } = {}) =>
    kinds.packViewKind({
      format: findImageFormat(format ?? `r32${texel}`),
      swizzle: 'rgba',
      mipmapped: false,
      samples: multisampled ? 4 : 1,
    });
  const images = resources.filter(kinds.needsKinds);
  return kinds.encodeKinds(
    Object.fromEntries(images.map((resource) => [kinds.bindingKey(resource), [[view(resource.image), sampler]]])),
  );
}

/** A stage with memory in place of the rest of the pipeline. */
function compileAlone(shader) {
  const fn = Builder.function({ name: 'stage', lanes: 4, paramCount: 2 }, (b, bindings, base) => {
    const memory = { base, access: 'shared' };
    const lane = b.mul(b.laneIndex(), 4);
    const unknown = (type) => (type === 'bool' ? b.ne(b.load(memory, lane), 0) : b.load(memory, lane, type));
    const outputs = shader.emit(b, {
      resources: bindResources(b, { bindings, pushConstants: base }, kindsFor(shader)),
      builtIn: (name) => unknown(builtInShape(shader.stage, true, name)[0]),
      input: ({ kind }) => unknown(kind === 'float' ? 'f32' : 'i32'),
    });
    for (const { location, component } of shader.outputs) b.store(memory, lane, outputs.location(location, component));
    for (const name of shader.builtInOutputs) b.store(memory, lane, outputs.builtIn(name, 0));
    b.store(memory, lane, outputs.discarded);
  });
  return compile([fn]);
}
