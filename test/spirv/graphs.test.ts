// Random control flow graphs as fragment shaders, against a walk of the graph. SEEDS=100-2000 runs others.
import { expect } from 'vitest';
import { device } from './compute.ts';
import { drawTriangle } from './draw.ts';
import { generateGraph } from './generator/graph.ts';
import { assembleGraph, walk } from './generator/graph-shader.ts';
import { seedsUpTo } from './generator/seeds.ts';
import { testWith } from './test-with.ts';

const TARGET = { format: 'r32uint', width: 37, height: 1, background: 7 };

testWith('spirv-as').each(seedsUpTo(24))('graph %i', async (seed) => {
  const graph = generateGraph(seed);
  const push = Uint32Array.of(graph.uniform);
  const pixels = new Uint32Array(await drawTriangle(device, { ...TARGET, fragment: assembleGraph(graph), push }));
  expect(pixels).toEqual(pixels.map((_, x) => walk(graph, x) ?? TARGET.background));
});
