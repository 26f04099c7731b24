// Queries and conditional rendering.
import { expect, test } from 'vitest';
import { refusalOf, sharedDevice } from '../support/vuid.ts';
import { COLORS, createCanvas } from './canvas.ts';
import { begun, bufferOf, kernel, nothing, record, run, secondary, valuesIn } from './kit.ts';

const device = await sharedDevice({ threads: 1 });
const canvas = await createCanvas(device, { depth: 'depth32float' });
const count = await kernel(device, 'atomicAdd(words[0], 1u);');
/** The invocations in each of its workgroups. */
const GROUP = 32;
const PRECISE = { precise: true };
const numbers = (pool, ...range) => pool.results(...range) && Array.from(pool.results(...range), Number);

test('an occlusion query counts the samples that pass, or only says whether any did', async () => {
  const pipeline = await canvas.createPipeline({ depth: { compare: 'less', write: true } });
  const pool = device.createQueryPool({ type: 'occlusion', count: 5 });
  const draws = [
    [PRECISE, [0, 0, 0.25, 1], 0.2],
    [PRECISE, [0, 0, 0.75, 1], 0.5],
    [{}, [0, 0, 1, 1], 0.7],
    [{}, [0, 0, 1, 1], 0.9],
  ];
  await canvas.render((commands) => {
    for (const [query, [options, edges, depth]] of draws.entries()) {
      commands.beginQuery(pool, query, options);
      canvas.prepare(commands, 'R', edges, depth);
      commands.bindPipeline(pipeline);
      commands.draw(6);
      commands.endQuery(pool, query);
    }
  });
  expect([numbers(pool, 0, 4), numbers(pool)]).toEqual([[2, 4, 1, 0], undefined]);
  pool.reset(1, 1);
  expect([numbers(pool, 0, 1), numbers(pool, 1, 1)]).toEqual([[2], undefined]);
});

test('a query spans passes, and counts what secondaries draw', async () => {
  const pool = device.createQueryPool({ type: 'occlusion', count: 1 });
  const inheritance = canvas.inside({ viewportScissor: true, occlusionQuery: true, queryFlags: ['precise'] });
  await run(device, (commands) => {
    const pass = (edges) => {
      canvas.cover(commands);
      canvas.begin(commands, { contents: 'secondary' });
      commands.executeCommands([secondary(device, (inner) => canvas.fill(inner, 'R', edges), inheritance)]);
      commands.endRenderPass();
    };
    pass([0, 0, 1, 1]);
    commands.beginQuery(pool, 0, PRECISE);
    pass([0, 0, 0.5, 1]);
    pass([0, 0, 0.25, 0.5]);
    commands.endQuery(pool, 0);
    pass([0, 0, 1, 1]);
  });
  expect(numbers(pool)).toEqual([5]);
});

test('pipeline statistics count each stage, in the order that the pool lists', async () => {
  const all = device.createQueryPool({ type: 'pipeline-statistics', count: 1 });
  const statistics = ['compute-shader-invocations', 'input-assembly-primitives'];
  const some = device.createQueryPool({ type: 'pipeline-statistics', count: 1, statistics });
  const counter = bufferOf(device, [0]);
  const inner = secondary(device, (commands) => count(commands, counter, 3), {
    simultaneousUse: true,
    inheritance: { pipelineStatistics: all.statistics },
  });
  await run(device, (commands) => {
    for (const pool of [all, some]) {
      commands.beginQuery(pool, 0);
      canvas.begin(commands);
      canvas.cover(commands);
      canvas.fill(commands, 'R', [0, 0, 0.5, 1]);
      commands.endRenderPass();
      count(commands, counter, 4);
      commands.executeCommands([inner]);
      commands.endQuery(pool, 0);
    }
  });
  expect(Object.fromEntries(all.statistics.map((name, index) => [name, numbers(all)[index]]))).toEqual({
    'input-assembly-vertices': 6,
    'input-assembly-primitives': 2,
    'vertex-shader-invocations': 6,
    'clipping-invocations': 2,
    'clipping-primitives': 2,
    'fragment-shader-invocations': 4,
    'compute-shader-invocations': 7 * GROUP,
  });
  expect(numbers(some)).toEqual([7 * GROUP, 2]);
});

test('timestamps are nanoseconds, and a wait between two shows in them', async () => {
  const pool = device.createQueryPool({ type: 'timestamp', count: 2 });
  const [reached, go] = [device.createEvent(), device.createEvent()];
  const start = performance.now();
  const finished = run(device, (commands) => {
    commands.writeTimestamp(pool, 0, 'top-of-pipe');
    commands.setEvent(reached);
    commands.waitEvents([go]);
    commands.writeTimestamp(pool, 1);
  });
  await expect.poll(() => reached.signaled).toBe(true);
  await new Promise((resolve) => setTimeout(resolve, 20));
  go.set();
  await finished;
  const [before, after] = numbers(pool);
  expect((after - before) / 1e6).toBeGreaterThan(15);
  expect((after - before) / 1e6).toBeLessThan(performance.now() - start);
});

const invocationPool = (queries: number) =>
  device.createQueryPool({ type: 'pipeline-statistics', count: queries, statistics: ['compute-shader-invocations'] });

function countGroups(commands, pool, query: number, groups: number) {
  commands.beginQuery(pool, query);
  count(commands, bufferOf(device, [0]), groups);
  commands.endQuery(pool, query);
}

test.each([
  [{}, [96, 0, 9, 9, 160, 0, 9, 9]],
  [{ type: 'uint32' }, [96, 9, 160, 9, 9, 9, 9, 9]],
  [{ type: 'uint32', withAvailability: true }, [96, 1, 9, 0, 160, 1, 9, 9]],
  [{ type: 'uint32', partial: true, offset: 4, stride: 12 }, [9, 96, 9, 9, 0, 9, 9, 160]],
  [{ firstQuery: 2, queryCount: 1, withAvailability: true }, [160, 0, 1, 0, 9, 9, 9, 9]],
])('results are copied with %j', async (options, expected) => {
  const [pool, results] = [invocationPool(3), bufferOf(device, Array(8).fill(9))];
  await run(device, (commands) => {
    for (const query of [0, 1, 2]) countGroups(commands, pool, query, 3 + query);
    commands.resetQueryPool(pool, 1, 1);
    commands.copyQueryPoolResults(pool, results, options);
  });
  expect(valuesIn(results)).toEqual(expected);
});

test('a fence signals only after earlier query copies have landed', () => {
  const [pool, results, fence] = [invocationPool(1), bufferOf(device, [0]), device.createFence()];
  for (let groups = 1; groups <= 50; groups++) {
    const copying = record(device, (commands) => {
      countGroups(commands, pool, 0, groups);
      commands.copyQueryPoolResults(pool, results, { type: 'uint32' });
    });
    device.queue.submit({ commandBuffers: [copying] });
    device.queue.submit([], fence);
    fence.waitSync();
    expect(valuesIn(results)).toEqual([groups * GROUP]);
    fence.reset();
  }
});

test('a condition governs draws and attachment clears, and can be inverted', async () => {
  const predicates = bufferOf(device, [0, 7]);
  const picture = await canvas.render((commands) => {
    for (const [x, [offset, inverted]] of [
      [0, false],
      [4, false],
      [0, true],
      [4, true],
    ].entries()) {
      commands.beginConditionalRendering(predicates, offset, { inverted });
      canvas.fill(commands, 'G', [x / 4, 0, (x + 1) / 4, 0.5]);
      commands.clearAttachments([{ colorAttachment: 0, value: COLORS.B }], [{ x, y: 1, width: 1, height: 1 }]);
      commands.endConditionalRendering();
    }
  });
  expect(picture).toEqual(['.GG.', '.BB.']);
});

test('a condition is read when it runs, reaches into secondaries, and spares transfers and state', async () => {
  const [predicate, counter, filled] = [[1], [0], [0]].map((words) => bufferOf(device, words));
  const inheritance = { conditionalRendering: true };
  await run(device, (commands) => {
    for (const [value, groups] of [
      [0, 100],
      [1, 10],
    ]) {
      commands.fillBuffer(predicate, value);
      commands.beginConditionalRendering(predicate);
      commands.executeCommands([secondary(device, (inner) => count(inner, counter, groups), { inheritance })]);
      commands.endConditionalRendering();
    }
    commands.beginConditionalRendering(predicate, 0, { inverted: true });
    commands.fillBuffer(filled, 3);
    count(commands, counter, 1000);
    commands.endConditionalRendering();
    commands.dispatch(1);
  });
  expect([...valuesIn(counter), ...valuesIn(filled)]).toEqual([11, 3]);

  const commands = begun(device);
  commands.beginConditionalRendering(predicate);
  const refusal = await refusalOf(() => commands.executeCommands([secondary(device, nothing)]));
  expect(refusal.message).toContain('Begin it with inheritance.conditionalRendering');
});

test('a copy with `wait` parks its queue until another queue has ended the queries', async () => {
  const pool = device.createQueryPool({ type: 'timestamp', count: 2, label: 'times' });
  const [results, fence] = [bufferOf(device, [9, 9, 9, 9]), device.createFence()];
  const options = { type: 'uint32', withAvailability: true, wait: true };
  const copy = record(device, (commands) => commands.copyQueryPoolResults(pool, results, options));
  device.getQueue(0, 1).submit({ commandBuffers: [copy] }, fence);
  await run(device, (commands) => commands.writeTimestamp(pool, 0));
  await expect.poll(() => device.explainWaits()).toContain('waits for a query of query pool "times" to be available');
  expect([await fence.wait(10), valuesIn(results)]).toEqual([false, [9, 9, 9, 9]]);
  await run(device, (commands) => commands.writeTimestamp(pool, 1));
  await fence.wait();
  expect(valuesIn(results)).toEqual(numbers(pool).flatMap((time) => [time % 2 ** 32, 1]));
});
