// The compute example: a Clifford attractor. Orbits count their visits to each pixel, and the counts become light.
import type { CommandBuffer, CommandPool, PoolStrategy } from 'lapilli';
import { compileGlsl } from 'lapilli/glsl';
import type { ExampleFactory } from './example.ts';

const ORBITS_PER_GROUP = 50;
const STEPS = 256;
const TILE = 8;

const SHARED = `#version 450
layout(binding = 0) buffer Visits { uint visits[]; };
layout(binding = 1, rgba8) uniform writeonly image2D picture;
layout(push_constant) uniform Frame { vec4 shape; float exposure; };
`;

const ITERATE = `${SHARED}
layout(local_size_x = ${ORBITS_PER_GROUP}) in;
void main() {
  ivec2 size = imageSize(picture);
  vec2 point = fract(float(gl_GlobalInvocationID.x) * vec2(.7549, .5698));
  for (int step = -12; step < ${STEPS}; step++) {
    point = sin(shape.xy * point.yx) + shape.zw * cos(shape.xy * point);
    ivec2 pixel = ivec2((point / (1.15 + shape.zw) * .5 + .5) * vec2(size));
    if (step >= 0) atomicAdd(visits[pixel.y * size.x + pixel.x], 1u);
  }
}`;

const DEVELOP = `${SHARED}
layout(local_size_x = ${TILE}, local_size_y = ${TILE}) in;
void main() {
  ivec2 size = imageSize(picture), pixel = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(pixel, size))) return;
  float density = float(visits[pixel.y * size.x + pixel.x]) * exposure;
  vec3 light = vec3(.002, .003, .012) + density * (vec3(.03, .016, .05) + density * vec3(.03, .005, -.0001));
  light = max(light, density * .02);
  imageStore(picture, pixel, vec4(sqrt(light / (light + .7)), 1));
}`;

export const createAttractor: ExampleFactory = async (device, targets) => {
  const { width, height } = targets[0]!;
  const compile = async (source: string) =>
    device.createComputePipeline({ shader: device.createShaderModule(await compileGlsl(source, 'compute')) });
  const [iterate, develop] = [await compile(ITERATE), await compile(DEVELOP)];
  const visits = device.createBuffer({ label: 'visits', size: width * height * 4 });
  const sets = targets.map((target) => device.createDescriptorSet({ 0: visits, 1: target }));
  const flights: { strategy: PoolStrategy; pool: CommandPool; commands: CommandBuffer }[] = [];

  return {
    caption:
      'Two compute shaders: orbits of a Clifford attractor count their visits with atomics, then counts become light.',
    controls: ['objects', 'strategy'],

    async draw(index, time, { objects: orbits, strategy }) {
      if (flights[index]?.strategy !== strategy) {
        flights[index]?.pool.destroy();
        const pool = device.createCommandPool({ strategy });
        flights[index] = { strategy, pool, commands: pool.allocate() };
      }
      const { pool, commands } = flights[index];
      const sway = (rate: number) => Math.sin(time * rate);
      const shape = [-1.7 + 0.1 * sway(0.21), 1.8 + 0.1 * sway(0.13), 1.1 + 0.2 * sway(0.17), 0.6 + 0.15 * sway(0.11)];

      pool.reset();
      commands.begin({ oneTimeSubmit: true });
      commands.pipelineBarrier();
      commands.fillBuffer(visits, 0);
      commands.bindDescriptorSet('compute', 0, sets[index]!);
      commands.pushConstants(Float32Array.of(...shape, (width * height) / (orbits * STEPS)));
      commands.pipelineBarrier();
      commands.bindPipeline(iterate);
      commands.dispatch(orbits / ORBITS_PER_GROUP);
      commands.pipelineBarrier();
      commands.bindPipeline(develop);
      commands.dispatch(Math.ceil(width / TILE), Math.ceil(height / TILE));
      commands.end();
      device.queue.submit({ commandBuffers: [commands] });
      return { ...pool.stats(), summary: `${(orbits * STEPS).toLocaleString('en-US')} points · ${strategy} pools` };
    },
  };
};
