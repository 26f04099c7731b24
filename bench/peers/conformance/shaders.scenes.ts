// Shader instructions. Compute scenes store one vec4 for each expression; fragment scenes tint random triangles.
import { randomFloats, sampler, texture, times } from '../kit.ts';
import type { Scene, Scenes } from '../scene.ts';
import { computeScene } from '../scenes/compute.ts';
import { drawing, fragmentShader, vertexShader } from './pipeline-kit.ts';

const INVOCATIONS = 64;

/** `x`, `y` and `z` are vec4 in (0, 1); `i` and `j` are random uvec4; `n` is the invocation. */
function evaluating(type: 'vec4' | 'uvec4', expressions: readonly string[], declarations = ''): Scene {
  const comp = `${declarations}
layout(local_size_x=${INVOCATIONS}) in;
layout(binding=0) readonly buffer I { vec4 given[][3]; }; layout(binding=1) buffer R { ${type} result[][${INVOCATIONS}]; };
void main() {
  uint n = gl_LocalInvocationIndex;
  vec4 x = given[n][0], y = given[n][1], z = given[n][2], f; ivec4 e;
  uvec4 i = floatBitsToUint(x) * 2654435761u, j = floatBitsToUint(y) * 40503u >> n % 32, u, v;
  mat4 m = mat4(x, y, z, x.wzyx) + mat4(2);
  ${expressions.map((expression, row) => `result[${row}][n] = ${type}((${expression}));`).join('\n')}
}`;
  const buffers = {
    given: randomFloats(12 * INVOCATIONS, 5),
    result: new Uint32Array(4 * INVOCATIONS * expressions.length),
  };
  return computeScene(comp, buffers, [1, 1, 1], type === 'vec4' ? 'f32' : 'u32');
}

const calls = (names: string, operands: string) => names.split(' ').map((name) => `${name}(${operands})`);

/** The images are `map`, with mip levels, and `depth`, which compares. */
function sampling(expressions: readonly string[]): Scene {
  const declarations = 'layout(binding=2) uniform sampler2D map; layout(binding=3) uniform sampler2DShadow depth;';
  const scene = evaluating(
    'vec4',
    expressions,
    `${declarations} const ivec2 OFFSETS[4] = { {-3, 1}, {2, 2}, {0, -5}, {7, 0} };`,
  );
  const kernel = scene.pipelines!.kernel!;
  const nearest = sampler('nearest', 'repeat');
  const images = [
    { image: 'map', sampler: nearest },
    { image: 'depth', sampler: { ...nearest, compare: 'less' } },
  ] as const;
  return {
    ...scene,
    images: { map: texture(16), depth: { format: 'depth32float', width: 8, height: 8, levels: [randomFloats(64, 3)] } },
    pipelines: { kernel: { ...kernel, bindings: [...kernel.bindings!, ...images] } },
  };
}

const tinting = (body: string, declarations = '') => drawing({ frag: fragmentShader(body, declarations) });

const BLOCK = 'Block { flat ivec2 cell; noperspective vec2 pair[2]; Shade shade; } block;';
const SHADE = 'struct Shade { float level; mat2 turn; };';

export default {
  transcendental: () => ({
    ...evaluating('vec4', [
      ...calls('sin cos exp exp2 sinh cosh tanh asinh atan radians degrees', 'x * 6. - 3.'),
      ...calls('log log2 sqrt inversesqrt acosh', 'x * 50. + 1.01'),
      ...calls('asin acos atanh tan', 'x * 1.9 - .95'),
      'atan(x - .5, y - .5)',
      'pow(x * 4., y * 3.)',
      'pow(x, vec4(2, 5, 64, .5))',
    ]),
    // The drivers' inverse functions are coarse.
    tolerance: 1e-3,
  }),
  common: () =>
    evaluating('vec4', [
      ...calls('floor ceil trunc roundEven fract abs sign', 'x * 9. - 4.'),
      ...calls('min max step mod', 'x * 3. - 1., y + .1'),
      ...calls('mix fma', 'x, y, z'),
      'clamp(x, .2, .7)',
      'smoothstep(x * .4, y + .5, z)',
      'mix(x, y, lessThan(z, vec4(.5)))',
      'modf(x * 9. - 4., f) + 2. * f',
      'frexp(x * 100., e) + vec4(e)',
      'ldexp(x, ivec4(y * 8.) - 4)',
      ...calls('unpackUnorm4x8 unpackSnorm4x8', 'i.x'),
      'vec4(unpackUnorm2x16(i.x), unpackSnorm2x16(i.y))',
      'unpackHalf2x16(i.x & 0xbfffbfffu).xyxy',
    ]),
  geometric: () =>
    evaluating('vec4', [
      'vec4(length(x), distance(x, y), dot(x, y), determinant(m))',
      'normalize(x - .5)',
      'cross(x.xyz, y.xyz).xyzz',
      'faceforward(x, y - .5, z - .5)',
      'reflect(x, y)',
      'refract(normalize(x - .5), normalize(y), .3 + z.x)',
      'inverse(m) * y',
      '(y.xyz * inverse(mat3(m))).xyzz',
      '(transpose(m) * outerProduct(x, y.xy))[n & 1]',
    ]),
  integer: () =>
    evaluating('uvec4', [
      'i / (j | 1)',
      'i % (j | 1)',
      'ivec4(i) / ivec4(j >> 1 | 1)',
      'ivec4(i >> 1) % ivec4(j >> 1 | 1)',
      'ivec4(i) >> (j & 31)',
      ...calls('bitCount bitfieldReverse findLSB findMSB', 'j'),
      ...calls('findMSB abs sign', 'ivec4(j)'),
      'bitfieldExtract(ivec4(i), int(n & 15), int(n >> 2))',
      'bitfieldInsert(i, j, int(n & 15), int(n >> 2))',
      'uaddCarry(i, j, u) + u',
      'usubBorrow(i, j, u) + u',
      'umulExtended(i, j, u, v), u ^ v',
      'uvec4(packUnorm4x8(x), packSnorm4x8(x * 3. - 2.), packUnorm2x16(x.xy), packHalf2x16(floor(x.xy * 999.) / 8.))',
    ]),
  // The drivers' subgroups may be larger, so these keep to clusters of four.
  subgroup: () =>
    evaluating(
      'uvec4',
      [
        ...calls('subgroupQuadSwapHorizontal subgroupQuadSwapVertical subgroupQuadSwapDiagonal', 'i'),
        ...calls('subgroupQuadBroadcast subgroupShuffleXor', 'i, 2'),
        'subgroupShuffle(i, gl_SubgroupInvocationID & ~3u | j.x & 3)',
        'subgroupBallot(x.x < .5) >> (gl_SubgroupInvocationID & ~3u) & uvec4(15, 0, 0, 0)',
      ],
      ['quad', 'shuffle', 'ballot'].map((name) => `#extension GL_KHR_shader_subgroup_${name} : require`).join('\n'),
    ),
  'image-operands': () =>
    sampling([
      'textureProjLod(map, vec3(x.xy, y.x + .5), 1.)',
      'textureProjLodOffset(map, vec4(x.xy, 9, y.x + .5), 0., ivec2(3, -2))',
      'textureProjGradOffset(map, vec3(x.xy, y.x + .5), vec2(.25, 0), vec2(0, .01), ivec2(1, 1))',
      'texelFetchOffset(map, ivec2(x.xy * 5.), 1, ivec2(2, 1))',
      'textureGatherOffset(map, x.xy, ivec2(y.xy * 8.) - 4, 2)',
      'textureGatherOffsets(map, x.xy, OFFSETS, 1)',
      'textureGatherOffset(depth, x.xy, x.z, ivec2(2, -1))',
      'textureLodOffset(depth, x.xyz, 0., ivec2(-1, 2))',
      'textureProjLod(depth, vec4(x.xyz, y.x + .5), 0.)',
    ]),
  derivatives: () =>
    tinting(
      'vec2 p = sin(gl_FragCoord.xy * gl_FragCoord.yx * .01); color = .5 + .4 * vec4(dFdxFine(p.x), dFdyFine(p.y), fwidthFine(p.x), dFdxCoarse(tint.r) + dFdyCoarse(tint.g));',
    ),
  'discard-in-calls': () =>
    tinting(
      'color = tint; for (int i = 0; i < 3; i++) color[i] = kept(tint[i] + float(i) * .1);',
      'float kept(float x) { if (fract(x * 3.) < .1) discard; return x; }',
    ),
  demote: () =>
    drawing({
      frag: `#extension GL_EXT_demote_to_helper_invocation : require
${fragmentShader('float x = gl_FragCoord.x; if (int(x) % 3 == 0) demote; else x += .25; color = vec4(tint.rg, dFdxFine(x) * .5, helperInvocationEXT());')}`,
    }),
  interface: () =>
    drawing({
      vert: vertexShader(
        `${SHADE} layout(location=2) out ${BLOCK} layout(location=1) out float low; layout(location=1, component=2) out vec2 high;`,
        `low = given.a; high = given.bg; block.cell = ivec2(given.xy * 4.); block.shade = Shade(given.r, mat2(given));
${times(2, (i) => `block.pair[gl_VertexIndex / 3 + ${i} & 1] = given.${i ? 'rg' : 'ba'};`).join(' ')}`,
      ),
      frag: fragmentShader(
        'color = vec4(low * high.y, block.pair[block.cell.x & 1].y, block.shade.turn[block.cell.y & 1].x, block.shade.level * high.x);',
        `${SHADE} layout(location=2) in ${BLOCK} layout(location=1) in float low; layout(location=1, component=2) in vec2 high;`,
      ),
    }),
} satisfies Scenes;
