// HLSL's conventions: wrapped entry points, separate samplers, transposed matrices, counters, and legalised code.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'vitest';
import { run } from './compute.ts';
import { runTool } from './spirv-tools.ts';
import { testWith } from './test-with.ts';

function compileHlsl(source, flags) {
  const folder = mkdtempSync(join(tmpdir(), 'lapilli-hlsl-'));
  try {
    const output = join(folder, 'shader.spv');
    runTool(
      'glslangValidator',
      ['--stdin', '-S', 'comp', '-D', '-V', '--quiet', '-e', 'Step', '-o', output, ...flags],
      source,
    );
    return readFileSync(output);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const SOURCE = `struct Particle { float2 position; float2 velocity; };
[[vk::binding(0)]] cbuffer Frame { float2x2 turn; float3 weights; float scale; };
[[vk::binding(1)]] RWStructuredBuffer<Particle> particles;
[[vk::binding(2)]] RWByteAddressBuffer totals;
groupshared uint moved;
static const float STEPS[3] = { 1, 2, 4 };
[numthreads(3, 1, 1)]
void Step(uint3 id : SV_DispatchThreadID, uint index : SV_GroupIndex) {
  if (index == 0) moved = 0;
  GroupMemoryBarrierWithGroupSync();
  uint count, stride;
  particles.GetDimensions(count, stride);
  if (id.x < count) {
    Particle p = particles[id.x];
    p.position += mul(turn, p.velocity) * STEPS[index] * scale + saturate(weights[index]);
    particles[id.x] = p;
    InterlockedAdd(moved, stride);
  }
  GroupMemoryBarrierWithGroupSync();
  if (index == 2) totals.Store2(0, uint2(moved, count));
}`;

testWith('glslangValidator').each([[[]], [['--target-env', 'vulkan1.3']], [['-gVS']]])(
  'HLSL compiled with %j',
  async (flags) => {
    const frame = Float32Array.of(0, 1, 0, 0, -1, 0, 0, 0, 0.5, 7, 0, 10);
    const buffers = [frame, Float32Array.of(1, 2, 3, 4, 5, 6, 7, 8), new Uint32Array(2)];
    const [, particles, totals] = await run(compileHlsl(SOURCE, flags), buffers);
    expect([...particles]).toEqual([-38.5, 32.5, 3, 4, -154, 147, 7, 8]);
    expect([...totals]).toEqual([32, 2]);
  },
);
