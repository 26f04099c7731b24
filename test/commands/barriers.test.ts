// Events, barriers, ownership transfers and debug labels.
import { createDevice } from 'lapilli';
import { expect, test } from 'vitest';
import { glsl } from '../support/glsl.ts';
import { refusalOf, sharedDevice } from '../support/vuid.ts';
import { createCanvas } from './canvas.ts';
import { bufferOf, kernel, record, run, secondary, submit, valuesIn } from './kit.ts';

const device = await sharedDevice({ threads: 1 });
const add = await kernel(device, 'words[0] += argument;');

test('a wait inside a secondary parks its queue, which goes on with its state when the host sets the event', async () => {
  const [reached, go, counter, other] = [
    device.createEvent(),
    device.createEvent(),
    bufferOf(device, [0]),
    bufferOf(device, [0]),
  ];
  const inner = secondary(device, (commands) => {
    add(commands, counter, 1, 5);
    commands.setEvent(reached, ['compute-shader']);
    commands.waitEvents([reached, go], { srcStages: ['host', 'compute-shader'] });
    commands.dispatch(1);
    commands.resetEvent(reached);
  });
  const finished = run(device, (commands) => {
    commands.executeCommands([inner]);
    add(commands, counter, 1, 100);
  });
  await expect.poll(() => reached.signaled).toBe(true);
  // The only executor is free for another queue meanwhile.
  await submit(
    device,
    record(device, (commands) => add(commands, other, 1, 9), { queueFamily: 1 }),
    { family: 1 },
  );
  expect([...valuesIn(counter), ...valuesIn(other)]).toEqual([5, 9]);
  go.set();
  await finished;
  expect([...valuesIn(counter), reached.signaled]).toEqual([110, false]);
});

test('a barrier inside a pass lets a vertex shader see what earlier fragments wrote', async () => {
  const canvas = await createCanvas(device);
  const shader = (stage, source) => ({
    shader: device.createShaderModule(glsl(stage, `layout(binding = 0) buffer B { uint fragments; }; ${source}`)),
  });
  const counting = await canvas.createPipeline({
    fragment: shader('fragment', 'void main() { atomicAdd(fragments, 1u); }'),
  });
  const covering = await canvas.createPipeline({
    vertex: shader(
      'vertex',
      'void main() { gl_Position = vec4(vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * float(fragments) - 1., 0, 1); }',
    ),
  });
  const set = device.createDescriptorSet({ 0: bufferOf(device, [0]) });
  const picture = await canvas.render((commands) => {
    commands.bindDescriptorSet('graphics', 0, set);
    canvas.prepare(commands, 'G');
    commands.bindPipeline(counting);
    commands.draw(6);
    commands.pipelineBarrier({ srcStages: ['fragment-shader'], dstStages: ['vertex-shader'] });
    commands.bindPipeline(covering);
    commands.draw(3);
  });
  expect(picture).toEqual(['GGGG', 'GGGG']);
});

test('an exclusive buffer is used by one queue family at a time, and moves by release and acquire', async () => {
  const resource = bufferOf(device, [0], { sharing: 'exclusive', label: 'upload' });
  const barrier = { ownershipTransfers: [{ resource, srcQueueFamily: 2, dstQueueFamily: 1 }] };
  const on = (family, ...steps) =>
    submit(
      device,
      record(device, (commands) => steps.map((step) => step(commands)), { queueFamily: family }),
      { family },
    );
  const [fill, use, transfer] = [
    (b) => b.fillBuffer(resource, 4),
    (b) => add(b, resource, 1, 3),
    (b) => b.pipelineBarrier(barrier),
  ];
  const refusal = async (...given) => (await refusalOf(() => on(...given))).message;

  await on(2, fill);
  expect(await refusal(1, use)).toContain('uses buffer "upload", which is exclusive and belongs to queue family 2');
  expect(await refusal(2, fill, transfer, fill)).toContain('on its way from queue family 2 to 1');
  expect(await refusal(1, transfer)).toContain('which has not released it');
  await on(2, transfer);
  expect(await refusal(1, use, transfer)).toContain('on its way');
  await on(1, transfer, use);
  expect(await refusal(2, transfer)).toContain('belongs to queue family 1');
  expect(valuesIn(resource)).toEqual([7]);
});

test('labels and markers appear in the trace, and a label can span primaries', async () => {
  await using traced = await createDevice({ threads: 0, trace: true, deviceGroupSize: 2 });
  const inner = secondary(traced, (commands) => {
    commands.beginDebugMarker('marker');
    commands.insertDebugLabel('naïve "point"');
    commands.endDebugMarker();
  });
  await run(traced, (commands) => commands.beginDebugLabel('frame'));
  await run(traced, (commands) => {
    commands.executeCommands([inner]);
    commands.insertDebugMarker('x'.repeat(1000));
    commands.endDebugLabel();
  });
  const labels = traced.readTrace().traceEvents.filter(({ cat }) => cat === 'label');
  expect(labels.map(({ ph, name }) => (ph === 'E' ? ph : `${ph} ${name.slice(0, 13)}`))).toEqual([
    'B frame',
    'B marker',
    'i naïve "point"',
    'E',
    'i xxxxxxxxxxxxx',
    'E',
  ]);
});

test('device loss names the buffers, the pipeline and the labels that were running', async () => {
  await using doomed = await createDevice({ threads: 0, watchdogMs: 50 });
  const spin = await kernel(doomed, 'while (words[0] == 0u) words[1]++;', 'spin');
  const commands = (inner) => {
    inner.beginDebugLabel('blur');
    inner.insertDebugLabel('second tap');
    spin(inner, bufferOf(doomed, [0, 0]));
    inner.endDebugLabel();
  };
  const inner = secondary(doomed, commands, {}, { label: 'effects' });
  await run(doomed, (primary) => primary.beginDebugLabel('frame 7'));
  const pool = doomed.createCommandPool({ label: 'main' });
  const primary = pool.allocate();
  primary.begin();
  primary.executeCommands([inner]);
  primary.end();
  await expect(submit(doomed, primary)).rejects.toThrow(
    'running command buffer "main" > command buffer "effects", a dispatch of pipeline "spin", ' +
      'inside the label "frame 7" > "blur", after the label "second tap".',
  );
  expect(primary.state).toBe('invalid');
  pool.free([primary]);
  pool.destroy();
});
