// How image instructions are decoded. Filtering itself is tested with the samplers.
import { expect, test } from 'vitest';
import { device, run } from './compute.ts';

/** Each texel holds 10 * y + x; in level 1, 100 more. */
function numbered(format, scale) {
  const image = device.createImage({ format, width: 8, height: 8, mipLevels: 2 });
  for (const [mipLevel, side] of [8, 4].entries()) {
    const texels = Float32Array.from(
      { length: side * side },
      (_, i) => 100 * mipLevel + 10 * Math.floor(i / side) + (i % side),
    );
    image.write(
      texels.map((value) => value * scale),
      { mipLevel },
    );
  }
  return image;
}

const nearest = { magFilter: 'nearest', minFilter: 'nearest', mipmapFilter: 'nearest' };
const images = {
  1: { image: numbered('r32float', 1), sampler: device.createSampler(nearest) },
  2: { image: numbered('depth32float', 1 / 256), sampler: device.createSampler({ ...nearest, compare: 'less' }) },
};

const CASES = [
  ['textureProjLod(map, vec3(p * 2., 2), 0.).x', [32]],
  ['textureProjLodOffset(map, vec4(p * 4., 99, 4), 1., ivec2(1, 2)).x', [132]],
  ['textureGrad(map, p, vec2(.25, 0), vec2(0)).x', [111]],
  ['textureProjGradOffset(map, vec3(-p, -1), vec2(0), vec2(0, .1), ivec2(-2, 1)).x', [40]],
  ['texelFetchOffset(map, ivec2(1, 0), 1, ivec2(2, 1)).x', [113]],
  ['textureGather(map, p)', [42, 43, 33, 32]],
  ['textureGather(map, p, 3)', [1, 1, 1, 1]],
  ['textureGatherOffset(map, p, ivec2(gl_NumWorkGroups.x, 0))', [43, 44, 34, 33]],
  ['textureGatherOffsets(map, p, OFFSETS)', [31, 53, 2, 37]],
  ['textureGatherOffsets(depth, p, 32. / 256., OFFSETS)', [0, 1, 0, 1]],
  [
    'textureProjLod(depth, vec4(p, 31. / 256., 1) * 2., 0.), textureProjLod(depth, vec4(p, 33. / 256., 1) * .5, 0.)',
    [1, 0],
  ],
  ['textureSize(map, 1), textureQueryLevels(map)', [4, 4, 2]],
  // As HLSL compilers write it: an image and a sampler on one binding.
  ['textureLod(sampler2D(onlyImage, onlySampler), p, 0.).x', [32]],
];
const source = `layout(binding = 0) buffer R { vec4 result[]; };
layout(binding = 1) uniform sampler2D map; layout(binding = 2) uniform sampler2DShadow depth;
layout(binding = 1) uniform texture2D onlyImage; layout(binding = 1) uniform sampler onlySampler;
const ivec2 OFFSETS[4] = { {-1, 0}, {1, 2}, {0, -3}, {5, 0} };
void main() {
  vec2 p = vec2(2.75, 3.75) / 8.;
  ${CASES.map(([expression, { length }], i) => `result[${i}] = vec4(${expression}${', 0'.repeat(4 - length)});`).join('\n')}
}`;
const [results] = await run(source, [new Float32Array(4 * CASES.length)], { images });

test.each(CASES.map((each, i) => [...each, i]))('%s', (_, expected, i) => {
  expect([...results.subarray(4 * i, 4 * i + expected.length)]).toEqual(expected);
});
