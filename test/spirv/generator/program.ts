// A seeded generator of structured compute shaders, each with an independent scalar reference.
import { both, declare, dice, each, literal } from './code.ts';
import { ARRAY_LENGTH, DATA_WORDS, expressions, TABLE } from './expressions.ts';
import { BINS, RESULT_WORDS, statements } from './statements.ts';

const SIZES = [
  '1 1 1',
  '3 1 1',
  '4 1 1',
  '5 3 1',
  '8 2 1',
  '7 1 2',
  '12 2 1',
  '16 1 1',
  '2 2 2',
  '32 1 1',
  '33 1 1',
  '16 3 1',
  '64 1 1',
];
const GROUPS = [3, 2];
const UNIFORMS = ['p0', 'p1', 'groupX', 'groupY'];
const VARIABLES = ['v0', 'v1', 'v2', 'g0', 'g1'];

export function generate(seed, omitted = new Set()) {
  const roll = dice(seed);
  const size = roll.pick(SIZES).split(' ').map(Number);
  const invocations = size[0] * size[1] * size[2];
  const total = invocations * GROUPS[0] * GROUPS[1];
  const shape = { invocations, total, usesTile: roll.chance(0.45), usesSubgroups: roll.chance(0.2) };
  const { block, count } = statements(roll, expressions(roll, shape), shape, omitted);
  const scope = {
    uniforms: UNIFORMS,
    varyings: [...VARIABLES, 'v0', 'v1', 'l', 'id', 'gx'],
    variables: VARIABLES,
    groupJumps: [],
    callable: [],
  };
  const vector = each('uvec4 vector = uvec4(v0, v1, 2u, 3u);', 'const vector = [v0, v1, 2, 3];');
  const digest = (more) => both`digest(v0, v1, v2 ^ ${more}, vector, local)`;

  const helpers = Array.from({ length: roll.below(3) }, (_, i) => {
    const leave = (result) => each('return $0;', 'return [v1, $0];', result);
    const body = block({ ...scope, depth: 2, jumps: ['return'], leave }, 2 + roll.below(2));
    scope.callable = [...scope.callable, `f${i}`];
    const head = each(
      `uint f${i}(uint v0, inout uint v1, inout uint local[${ARRAY_LENGTH}])`,
      `function f${i}(v0, v1, local)`,
    );
    return both`${head} {\n${declare('v2', 'l')} ${vector}\n${body}${leave(each('v0 ^ v2 ^ vector.y', '(v0 ^ v2 ^ vector[1]) >>> 0'))}\n}\n`;
  });

  const together = shape.usesTile || shape.usesSubgroups;
  // Vulkan forbids returning before a barrier that others reach, but shaders do it, and drivers cope.
  const mayReturn = !shape.usesSubgroups && (!shape.usesTile || roll.chance(0.3));
  const leave = (more) => both`{ result[id] = ${digest(more)}; return; }`;
  const body = block({ ...scope, depth: 3, together, jumps: mayReturn ? ['return'] : [], leave }, 3 + roll.below(4));
  const barrier = each('barrier();', 'yield;');
  const main = both`${declare('v0', both`data[id % ${literal(DATA_WORDS)}]`)} ${declare('v1', 'l')} ${declare('v2', 'p0')} ${vector}
${each(`uint local[${ARRAY_LENGTH}] = uint[](1u, 2u, 3u, v0, v1, 6u); private_ = local;`, 'const local = [1, 2, 3, v0, v1, 6]; private_.push(...local);')}
${shape.usesTile ? both`tile[l] = v0; for (${declare('k', 'l')} k < ${literal(BINS)}; k += ${literal(invocations)}) bins[k] = k; ${barrier}` : ''}
${body}${shape.usesTile ? both`${barrier} g0 ^= bins[l % ${literal(BINS)}];` : ''}
${leave(literal(0))}`;

  const data = Uint32Array.from({ length: DATA_WORDS }, () => roll.below(roll.pick([4, 100, 2 ** 32])));
  const push = Uint32Array.of(roll.below(10), roll.below(2 ** 32));
  const fresh = () => [data, new Uint32Array(total * RESULT_WORDS), new Uint32Array(BINS), new Uint32Array(2 * total)];
  return {
    glsl: shaderSource(size, shape, both`${helpers}`.glsl, main.glsl),
    statementCount: count(),
    buffers: fresh(),
    options: { groups: GROUPS, push },
    expected: () => runReference(size, both`${helpers}`.js, main.js, fresh(), push),
  };
}

function shaderSource([x, y, z], { invocations, usesSubgroups }, helpers, main) {
  return `${usesSubgroups ? '#extension GL_KHR_shader_subgroup_arithmetic : require' : ''}
layout(local_size_x = ${x}, local_size_y = ${y}, local_size_z = ${z}) in;
layout(binding = 0) readonly buffer Data { uint data[]; };
layout(binding = 1) buffer Result { uint result[]; };
layout(binding = 2) buffer Totals { uint totals[]; };
layout(binding = 3) buffer Pairs { uvec2 pairs[]; };
layout(binding = 0) readonly buffer Quads { uvec4 quads[]; };
layout(push_constant) uniform Push { uint p0, p1; };
#define l gl_LocalInvocationIndex
#define lx gl_LocalInvocationID.x
#define gx gl_GlobalInvocationID.x
#define groupX gl_WorkGroupID.x
#define groupY gl_WorkGroupID.y
#define id ((groupY * ${GROUPS[0]}u + groupX) * ${invocations}u + l)
const uint TABLE[] = uint[](${TABLE});
shared uint tile[${invocations}], bins[${BINS}];
uint g0 = 5u, g1 = 0u, private_[${ARRAY_LENGTH}];
uint mixed(uvec4 quad) { return quad.x + 3u * quad.y ^ quad.w; }
uint digest(uint v0, uint v1, uint v2, uvec4 w, uint local[${ARRAY_LENGTH}]) {
  uint sum = v0 + 3u * v1 + 5u * v2 + 7u * g0 + 9u * g1 + w.x + 3u * w.y + 5u * w.z + 7u * w.w;
  for (int i = 0; i < ${ARRAY_LENGTH}; i++) sum = sum * 3u + (local[i] ^ private_[i] >> 1);
  return sum;
}
${helpers}void main() {\n${main}\n}`;
}

/** Each invocation is a generator that yields at barriers. */
function runReference([width, height, depth], helpers, main, [data, result, totals, pairs], [p0, p1]) {
  const inputs = '{ data, result, totals, pairs, p0, p1, TABLE, tile, bins, terms, groupX, groupY, l, lx, gx, id }';
  const invoke = new Function(`return function* (${inputs}) {
    let g0 = 5, g1 = 0;
    const private_ = [];
    const mixed = (i) => (data[4 * i] + 3 * data[4 * i + 1] ^ data[4 * i + 3]) >>> 0;
    function digest(v0, v1, v2, w, local) {
      const sum = v0 + 3 * v1 + 5 * v2 + 7 * g0 + 9 * g1 + w[0] + 3 * w[1] + 5 * w[2] + 7 * w[3];
      return local.reduce((total, item, i) => (total * 3 + (item ^ private_[i] >>> 1)) >>> 0, sum >>> 0);
    }
    ${helpers}${main}
  }`)();
  const invocations = width * height * depth;
  for (let group = 0; group < GROUPS[0] * GROUPS[1]; group++) {
    const [groupX, groupY] = [group % GROUPS[0], Math.floor(group / GROUPS[0])];
    const [tile, terms, bins] = [invocations, invocations, BINS].map((length) => new Uint32Array(length));
    const common = { data, result, totals, pairs, p0, p1, TABLE, tile, bins, terms, groupX, groupY };
    let running = Array.from({ length: invocations }, (_, l) =>
      invoke({ ...common, l, lx: l % width, gx: groupX * width + (l % width), id: group * invocations + l }),
    );
    while (running.length > 0) running = running.filter((invocation) => !invocation.next().done);
  }
  return [data, result, totals, pairs];
}
