// What secondaries inherit, seen in what they draw.
import { expect, test } from 'vitest';
import { refusalOf, sharedDevice } from '../support/vuid.ts';
import { createCanvas } from './canvas.ts';
import { begun, bufferOf, kernel, run, secondary, valuesIn } from './kit.ts';

const device = await sharedDevice();
const canvas = await createCanvas(device);
const messageOf = async (call) => (await refusalOf(call)).message;
const execute = (secondaries, options = {}) =>
  canvas.render((primary) => primary.executeCommands(secondaries), { contents: 'secondary', ...options });

/** Paints with a viewport of its own. */
const painting = (color, edges, inheritance = {}, viewport = [0, 0, 4, 2]) =>
  secondary(
    device,
    (commands) => {
      commands.setViewport(...viewport);
      commands.setScissor(0, 0, 4, 4);
      canvas.fill(commands, color, edges);
    },
    canvas.inside(inheritance),
  );

const inheriting = (color, edges, viewportScissor = true) =>
  secondary(device, (commands) => canvas.fill(commands, color, edges), canvas.inside({ viewportScissor }));

test('secondaries draw in order, into any compatible pass', async () => {
  const renderPass = device.createRenderPass({ attachments: [{ format: 'rgba8unorm', loadOp: 'load' }] });
  const layers = [
    painting('R', [0, 0, 1, 1], { renderPass }),
    painting('G', [0.25, 0, 1, 1]),
    painting('B', [0.5, 0.5, 1, 1]),
  ];
  expect(await execute(layers)).toEqual(['RGGG', 'RGBB']);
});

test('a secondary inherits no state unless it asks', async () => {
  const inner = begun(device, canvas.inside(), { level: 'secondary' });
  canvas.prepare(inner, 'R');
  expect(await messageOf(() => inner.draw(6))).toContain('A secondary inherits no state');
});

test('a secondary runs in the subpass that it names', async () => {
  const twice = await createCanvas(device, { subpasses: [{ color: [0] }, { color: [0] }] });
  const pipeline = await twice.createPipeline({ subpass: 1 });
  const commands = (inner) => {
    twice.prepare(inner, 'B', [0, 0, 0.5, 1]);
    inner.bindPipeline(pipeline);
    inner.draw(6);
  };
  const inner = secondary(
    device,
    commands,
    twice.inside({ subpass: 1, framebuffer: twice.framebuffer, viewportScissor: true }),
  );
  const picture = await twice.render((primary) => {
    twice.fill(primary, 'R', [0, 0, 1, 0.5]);
    primary.nextSubpass('secondary');
    primary.executeCommands([inner]);
  });
  expect(picture).toEqual(['BBRR', 'BB..']);
});

test('the viewport comes from the primary, and then from earlier secondaries in the same call', async () => {
  const layers = [
    inheriting('R', [0, 0, 0.25, 1]),
    painting('G', [0, 0, 1, 0.5], {}, [2, 0, 2, 2]),
    inheriting('B', [0, 0.5, 0.5, 1]),
  ];
  expect(await execute(layers)).toEqual(['R.GG', 'R.B.']);
});

test('a viewport that cannot be inherited is refused', async () => {
  const fixed = await canvas.createPipeline({ viewport: { x: 0, y: 0, width: 1, height: 1 } });
  const spoiler = secondary(device, (commands) => commands.bindPipeline(fixed), canvas.inside());
  const primary = begun(device);
  canvas.begin(primary, { contents: 'secondary' });
  const refusal = (...secondaries) => messageOf(() => primary.executeCommands(secondaries));
  expect(await refusal(inheriting('R'))).toContain('inherits the viewport, which is undefined there');
  canvas.cover(primary);
  expect(await refusal(spoiler, inheriting('R'))).toContain('inherits the viewport, which is undefined there');
  expect(await refusal(inheriting('R', undefined, { minDepth: 0, maxDepth: 0.5 }))).toContain(
    'from 0 to 0.5, but the viewport has 0 to 1',
  );
  primary.executeCommands([inheriting('R')]);
  expect(await refusal(inheriting('R'))).toContain('undefined there');

  const inner = begun(device, canvas.inside({ viewportScissor: true }), { level: 'secondary' });
  expect((await refusalOf(() => canvas.cover(inner))).vuid).toBe('VUID-vkCmdSetViewport-commandBuffer-04821');
  expect((await refusalOf(() => inner.bindPipeline(fixed))).vuid).toBe('VUID-vkCmdBindPipeline-commandBuffer-04808');
});

test('an inherited viewport passes down through nested secondaries', async () => {
  const nest = () =>
    secondary(
      device,
      (outer) => outer.executeCommands([inheriting('G', [0.5, 0, 1, 1])]),
      canvas.inside({ viewportScissor: true }),
    );
  expect(await execute([nest()])).toEqual(['..GG', '..GG']);
  const primary = begun(device);
  canvas.begin(primary, { contents: 'secondary' });
  expect(await messageOf(() => primary.executeCommands([nest()]))).toContain('undefined there');
});

test('secondaries nest to the stated depth, and each goes on after the one that it executes', async () => {
  const append = await kernel(device, 'words[++words[0]] = argument;');
  const depth = device.limits.maxCommandBufferNestingLevel;
  const log = bufferOf(device, Array(2 * depth + 3).fill(0));
  const nest = (level: number) =>
    secondary(device, (commands) => {
      append(commands, log, 1, level);
      if (level < depth) commands.executeCommands([nest(level + 1)]);
      append(commands, log, 1, level);
    });
  await run(device, (primary) => primary.executeCommands([nest(0)]));
  const down = Array.from({ length: depth + 1 }, (_, level) => level);
  expect(valuesIn(log).slice(1)).toEqual([...down, ...down.toReversed()]);
});

// Upright, the top left pixel is red and the rest of the top row is green.
test.each([
  [90, [0, 0, 2, 4], ['...R', '...G']],
  [180, [0, 0, 4, 2], ['....', 'GGGR']],
  [270, [0, 0, 2, 4], ['G...', 'R...']],
])('a pass with a transform of %i degrees turns its secondaries clockwise', async (transform, viewport, expected) => {
  const [, , width, height] = viewport;
  const inheritance = { transform, renderArea: { x: 0, y: 0, width, height } };
  const layers = [
    painting('G', [0, 0, 1, 1 / height], inheritance, viewport),
    painting('R', [0, 0, 1 / width, 1 / height], inheritance, viewport),
  ];
  expect(await execute(layers, { transform })).toEqual(expected);
});
