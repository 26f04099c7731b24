// The rules of executeCommands.
import { rule } from '../support/vuid.ts';
import { createCanvas } from './canvas.ts';
import { begun, holdSecondary, nothing, record, secondary } from './kit.ts';

const SIMULTANEOUS = { simultaneousUse: true };

/** One buffer refuses the first list of secondaries, and takes the second. */
const executing = (parent, illegal, legal) => ({
  illegal: () => parent.executeCommands([illegal].flat()),
  legal: () => parent.executeCommands([legal].flat()),
});

/** The first buffer refuses a secondary, and the second takes it. */
const executedBy = (inner, illegal, legal) => ({
  illegal: () => illegal.executeCommands([inner]),
  legal: () => legal.executeCommands([inner]),
});

const empty = (device, begin = {}, poolOptions = {}) => secondary(device, nothing, begin, poolOptions);

rule(
  'VUID-vkCmdExecuteCommands-commandBuffer-00087',
  ({ device }) => executedBy(empty(device), begun(device, {}, { level: 'secondary' }), begun(device)),
  { features: { nestedCommandBuffer: false } },
);

rule('VUID-vkCmdExecuteCommands-nestedCommandBuffer-09376', ({ device }) => {
  let inner = empty(device);
  for (let level = 0; level < device.limits.maxCommandBufferNestingLevel; level++) {
    inner = secondary(device, (outer) => outer.executeCommands([inner]));
  }
  return executedBy(inner, begun(device, {}, { level: 'secondary' }), begun(device));
});

rule('VUID-vkCmdExecuteCommands-pCommandBuffers-00088', ({ device }) =>
  executing(begun(device), record(device, nothing), empty(device)),
);

rule('VUID-vkCmdExecuteCommands-pCommandBuffers-00089', ({ device }) =>
  executing(begun(device), begun(device, {}, { level: 'secondary' }), empty(device)),
);

rule('VUID-vkCmdExecuteCommands-pCommandBuffers-00091', ({ device }) => {
  const [single, shared] = [empty(device), empty(device, SIMULTANEOUS)];
  const finishes = [holdSecondary(device, single), holdSecondary(device, shared)];
  const { illegal, legal } = executing(begun(device), single, shared);
  return { illegal, legal: () => Promise.all([legal(), ...finishes.map((finish) => finish())]) };
});

rule('VUID-vkCmdExecuteCommands-pCommandBuffers-00092', ({ device }) => {
  const [primary, single, shared] = [begun(device), empty(device), empty(device, SIMULTANEOUS)];
  primary.executeCommands([single, shared]);
  return executing(primary, single, shared);
});

rule('VUID-vkCmdExecuteCommands-pCommandBuffers-00093', ({ device }) => {
  const [single, shared] = [empty(device), empty(device, SIMULTANEOUS)];
  return executing(begun(device), [single, single], [single, shared, shared]);
});

rule('VUID-vkCmdExecuteCommands-pCommandBuffers-00094', ({ device }) =>
  executedBy(empty(device, {}, { queueFamily: 1 }), begun(device), begun(device, {}, { queueFamily: 1 })),
);

const PROTECTED = { protected: true };
rule('VUID-vkCmdExecuteCommands-commandBuffer-01820', ({ device }) =>
  executing(begun(device, {}, PROTECTED), empty(device), empty(device, {}, PROTECTED)),
);
rule('VUID-vkCmdExecuteCommands-commandBuffer-01821', ({ device }) =>
  executing(begun(device), empty(device, {}, PROTECTED), empty(device)),
);

function inPass(device, canvas, options = {}) {
  const primary = begun(device);
  canvas.begin(primary, { contents: 'secondary', ...options });
  return primary;
}

rule('VUID-vkCmdExecuteCommands-contents-00095', async ({ device }) => {
  const canvas = await createCanvas(device);
  return executedBy(
    empty(device, canvas.inside()),
    inPass(device, canvas, { contents: 'inline' }),
    inPass(device, canvas),
  );
});

rule('VUID-vkCmdExecuteCommands-pCommandBuffers-00096', async ({ device }) => {
  const canvas = await createCanvas(device);
  return executing(inPass(device, canvas), empty(device), empty(device, canvas.inside()));
});

rule('VUID-vkCmdExecuteCommands-pCommandBuffers-00100', async ({ device }) =>
  executing(begun(device), empty(device, (await createCanvas(device)).inside()), empty(device)),
);

/** In a pass begun with `passOptions`, a secondary with the first inheritance is refused and one with the second is not. */
const inheritingPass =
  (choose, canvasOptions = {}, passOptions = {}) =>
  async ({ device }) => {
    const canvas = await createCanvas(device, canvasOptions);
    const [illegal, legal] = (await choose(device, canvas)).map((inheritance) =>
      empty(device, canvas.inside(inheritance)),
    );
    return executing(inPass(device, canvas, passOptions), illegal, legal);
  };

rule(
  'VUID-vkCmdExecuteCommands-pCommandBuffers-00097',
  inheritingPass(() => [{ subpass: 1 }, { subpass: 0 }], { subpasses: [{ color: [0] }, { color: [0] }] }),
);
rule(
  'VUID-vkCmdExecuteCommands-pInheritanceInfo-00098',
  inheritingPass((device) => [
    { renderPass: device.createRenderPass({ attachments: [{ format: 'rgba16float' }] }) },
    { renderPass: device.createRenderPass({ attachments: [{ format: 'rgba8unorm', loadOp: 'load' }] }) },
  ]),
);
rule(
  'VUID-vkCmdExecuteCommands-pCommandBuffers-00099',
  inheritingPass(async (device, { framebuffer }) => [
    { framebuffer: (await createCanvas(device)).framebuffer },
    { framebuffer },
  ]),
);

const TURNED = { transform: 180 };
const areaOf = (width: number) => ({ ...TURNED, renderArea: { x: 0, y: 0, width, height: 2 } });
rule(
  'VUID-vkCmdExecuteCommands-pNext-02865',
  inheritingPass(() => [{}, TURNED], {}, TURNED),
);
rule(
  'VUID-vkCmdExecuteCommands-pNext-02866',
  inheritingPass(() => [{ transform: 90 }, TURNED], {}, TURNED),
);
rule(
  'VUID-vkCmdExecuteCommands-pNext-02867',
  inheritingPass(() => [areaOf(2), areaOf(4)], {}, TURNED),
);

function counting(device, poolOptions = { type: 'occlusion' }, options = {}) {
  const primary = begun(device);
  primary.beginQuery(device.createQueryPool({ count: 1, ...poolOptions }), 0, options);
  return primary;
}
const inheriting = (device, inheritance) => empty(device, { inheritance });
const OCCLUSION = { occlusionQuery: true };

rule(
  'VUID-vkCmdExecuteCommands-commandBuffer-00101',
  ({ device }) => executedBy(empty(device), counting(device), begun(device)),
  { features: { inheritedQueries: false } },
);

rule('VUID-vkCmdExecuteCommands-commandBuffer-00102', ({ device }) =>
  executing(counting(device), empty(device), inheriting(device, OCCLUSION)),
);

rule('VUID-vkCmdExecuteCommands-commandBuffer-00103', ({ device }) =>
  executing(
    counting(device, { type: 'occlusion' }, { precise: true }),
    inheriting(device, OCCLUSION),
    inheriting(device, { ...OCCLUSION, queryFlags: ['precise'] }),
  ),
);

rule('VUID-vkCmdExecuteCommands-commandBuffer-00104', ({ device }) => {
  const statistics = ['clipping-primitives', 'compute-shader-invocations'];
  return executing(
    counting(device, { type: 'pipeline-statistics', statistics }),
    inheriting(device, { pipelineStatistics: statistics.slice(1) }),
    inheriting(device, { pipelineStatistics: [...statistics, 'clipping-invocations'] }),
  );
});

rule('VUID-vkCmdExecuteCommands-pCommandBuffers-00105', ({ device }) => {
  const querying = (type) => {
    const queries = device.createQueryPool({ type, count: 1 });
    const commands = (buffer) => {
      buffer.beginQuery(queries, 0);
      buffer.endQuery(queries, 0);
    };
    return secondary(device, commands, { inheritance: OCCLUSION });
  };
  return executing(counting(device), querying('occlusion'), querying('pipeline-statistics'));
});
