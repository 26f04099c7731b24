// The rules for pools, and for beginning, ending, resetting and submitting command buffers.
import { rule } from '../support/vuid.ts';
import { createCanvas } from './canvas.ts';
import { begun, bufferOf, hold, holdSecondary, nothing, record, secondary, submit } from './kit.ts';

/** `call` is refused while a buffer of the pool is pending, and passes once that has finished. */
const whilePending =
  (call) =>
  ({ device }) => {
    const pool = device.createCommandPool({ resetCommandBuffer: true });
    const buffer = pool.allocate();
    buffer.begin();
    buffer.end();
    const finish = hold(device, buffer);
    const illegal = () => call({ device, pool, buffer });
    return { illegal, legal: () => finish().then(illegal) };
  };

rule(
  'VUID-vkResetCommandPool-commandPool-00040',
  whilePending(({ pool }) => pool.reset()),
);
rule(
  'VUID-vkDestroyCommandPool-commandPool-00041',
  whilePending(({ pool }) => pool.destroy()),
);
rule(
  'VUID-vkResetCommandBuffer-commandBuffer-00045',
  whilePending(({ buffer }) => buffer.reset()),
);
rule(
  'VUID-vkFreeCommandBuffers-pCommandBuffers-00047',
  whilePending(({ pool, buffer }) => pool.free([buffer])),
);
rule(
  'VUID-vkBeginCommandBuffer-commandBuffer-00049',
  whilePending(({ buffer }) => buffer.begin()),
);
rule(
  'VUID-vkQueueSubmit-pCommandBuffers-00071',
  whilePending(({ device, buffer }) => submit(device, buffer)),
);

rule('VUID-vkCreateCommandPool-queueFamilyIndex-01937', ({ device }) => ({
  illegal: () => device.createCommandPool({ queueFamily: 3 }),
  legal: () => device.createCommandPool({ queueFamily: 2 }),
}));

rule(
  'VUID-VkCommandPoolCreateInfo-flags-02860',
  ({ device }) => ({
    illegal: () => device.createCommandPool({ protected: true }),
    legal: () => device.createCommandPool({ protected: false }),
  }),
  { features: { protectedMemory: false } },
);

rule('VUID-VkCommandBufferAllocateInfo-commandBufferCount-00044', ({ device }) => {
  const pool = device.createCommandPool();
  return { illegal: () => pool.allocateMany(0), legal: () => pool.allocateMany(1) };
});

rule('VUID-vkResetCommandBuffer-commandBuffer-00046', ({ device }) => ({
  illegal: () => record(device, nothing).reset(),
  legal: () => record(device, nothing, { resetCommandBuffer: true }).reset(),
}));

rule('VUID-vkFreeCommandBuffers-pCommandBuffers-00048', ({ device }) => {
  const pool = device.createCommandPool();
  const [freed, live] = pool.allocateMany(2);
  pool.free([freed]);
  return { illegal: () => pool.free([live, freed]), legal: () => pool.free([live, null]) };
});

rule('VUID-vkFreeCommandBuffers-pCommandBuffers-parent', ({ device }) => {
  const pool = device.createCommandPool();
  const buffer = pool.allocate();
  return { illegal: () => device.createCommandPool().free([buffer]), legal: () => pool.free([buffer]) };
});

rule('VUID-vkBeginCommandBuffer-commandBuffer-00050', ({ device }) => ({
  illegal: () => record(device, nothing).begin(),
  legal: () => record(device, nothing, { resetCommandBuffer: true }).begin(),
}));

/** Two ways to begin one buffer. */
const beginning =
  (level, illegal, legal) =>
  ({ device }) => {
    const buffer = device.createCommandPool().allocate(level);
    return { illegal: () => buffer.begin(illegal), legal: () => buffer.begin(legal) };
  };
const inheriting = (illegal, legal) => beginning('secondary', { inheritance: illegal }, { inheritance: legal });
const without = (feature: string) => ({ features: { [feature]: false } });
const PRECISE = { occlusionQuery: true, queryFlags: ['precise'] };

rule('VUID-vkBeginCommandBuffer-commandBuffer-00051', inheriting(null, {}));
rule('VUID-vkBeginCommandBuffer-commandBuffer-00052', inheriting({ queryFlags: ['precise'] }, PRECISE));
rule(
  'VUID-vkBeginCommandBuffer-commandBuffer-00052',
  inheriting(PRECISE, { occlusionQuery: true }),
  without('occlusionQueryPrecise'),
);
rule(
  'VUID-VkCommandBufferInheritanceInfo-occlusionQueryEnable-00056',
  inheriting({ occlusionQuery: true }, { occlusionQuery: false }),
  without('inheritedQueries'),
);
rule(
  'VUID-VkCommandBufferInheritanceInfo-queryFlags-00057',
  inheriting({ ...PRECISE, queryFlags: ['exact'] }, PRECISE),
);
rule(
  'VUID-VkCommandBufferInheritanceInfo-pipelineStatistics-00058',
  inheriting({ pipelineStatistics: ['clipping-primitives'] }, { pipelineStatistics: [] }),
  without('pipelineStatisticsQuery'),
);
rule(
  'VUID-VkCommandBufferInheritanceConditionalRenderingInfoEXT-conditionalRenderingEnable-01977',
  inheriting({ conditionalRendering: true }, { conditionalRendering: false }),
  without('inheritedConditionalRendering'),
);
rule(
  'VUID-VkCommandBufferInheritanceViewportScissorInfoNV-viewportScissor2D-04786',
  inheriting({ viewportScissor: true }, {}),
);
rule(
  'VUID-vkBeginCommandBuffer-commandBuffer-02840',
  beginning('primary', { oneTimeSubmit: true, simultaneousUse: true }, { oneTimeSubmit: true }),
);

const PAIR = { deviceGroupSize: 2 };
rule(
  'VUID-VkDeviceGroupCommandBufferBeginInfo-deviceMask-00106',
  beginning('primary', { deviceMask: 4 }, { deviceMask: 3 }),
  PAIR,
);
rule(
  'VUID-VkDeviceGroupCommandBufferBeginInfo-deviceMask-00107',
  beginning('primary', { deviceMask: 0 }, { deviceMask: 1 }),
  PAIR,
);

/** Two inheritances for a secondary that continues a pass. */
const continuing = (choose) => async (given) => {
  const canvas = await createCanvas(given.device);
  const [illegal, legal] = await choose(canvas, given.device);
  return beginning('secondary', canvas.inside(illegal), canvas.inside(legal))(given);
};

rule(
  'VUID-VkCommandBufferBeginInfo-flags-00053',
  continuing(() => [{ renderPass: undefined }, {}]),
);
rule(
  'VUID-VkCommandBufferBeginInfo-flags-00054',
  continuing(() => [{ subpass: 1 }, { subpass: 0 }]),
);
rule(
  'VUID-VkCommandBufferBeginInfo-flags-00055',
  continuing(async ({ framebuffer }, device) => [
    { framebuffer: (await createCanvas(device, { depth: 'depth32float' })).framebuffer },
    { framebuffer },
  ]),
);
rule(
  'VUID-VkCommandBufferInheritanceRenderPassTransformInfoQCOM-transform-02864',
  continuing(() => [{ transform: 45 }, { transform: 90 }]),
);

/** A buffer cannot end between `open` and `close`. */
const unfinished =
  (level, open, close) =>
  async ({ device }) => {
    const buffer = begun(device, {}, { level });
    const opened = await open(buffer, device);
    return {
      illegal: () => buffer.end(),
      legal() {
        close(buffer, opened);
        buffer.end();
      },
    };
  };

rule('VUID-vkEndCommandBuffer-commandBuffer-00059', ({ device }) => ({
  illegal: () => record(device, nothing).end(),
  legal: () => begun(device).end(),
}));
rule(
  'VUID-vkEndCommandBuffer-commandBuffer-00060',
  unfinished(
    'primary',
    async (buffer, device) => (await createCanvas(device)).begin(buffer),
    (buffer) => buffer.endRenderPass(),
  ),
);
rule(
  'VUID-vkEndCommandBuffer-commandBuffer-00061',
  unfinished(
    'primary',
    (buffer, device) => {
      const queries = device.createQueryPool({ type: 'occlusion', count: 1 });
      buffer.beginQuery(queries, 0);
      return queries;
    },
    (buffer, queries) => buffer.endQuery(queries, 0),
  ),
);
rule(
  'VUID-vkEndCommandBuffer-None-01978',
  unfinished(
    'primary',
    (buffer, device) => buffer.beginConditionalRendering(bufferOf(device, [1])),
    (buffer) => buffer.endConditionalRendering(),
  ),
);
rule(
  'VUID-vkEndCommandBuffer-commandBuffer-01815',
  unfinished(
    'secondary',
    (buffer) => buffer.beginDebugLabel('open'),
    (buffer) => buffer.endDebugLabel(),
  ),
);
rule(
  'VUID-vkEndCommandBuffer-commandBuffer-00062',
  unfinished(
    'secondary',
    (buffer) => buffer.beginDebugMarker('open'),
    (buffer) => buffer.endDebugMarker(),
  ),
);

rule('VUID-vkQueueSubmit-pCommandBuffers-00065', ({ device }) => {
  const event = device.createEvent();
  const setter = () => record(device, (buffer) => buffer.setEvent(event));
  const finish = hold(device, setter(), device.getQueue(0, 1));
  return { illegal: () => submit(device, setter()), legal: () => finish().then(() => submit(device, setter())) };
});

rule('VUID-vkQueueSubmit-pCommandBuffers-00070', ({ device }) => {
  const buffer = begun(device);
  return {
    illegal: () => submit(device, buffer),
    legal() {
      buffer.end();
      return submit(device, buffer);
    },
  };
});

rule('VUID-vkQueueSubmit-pCommandBuffers-00072', ({ device }) => {
  const [reset, kept] = [secondary(device), secondary(device)];
  const [broken, whole] = [reset, kept].map((inner) => record(device, (primary) => primary.executeCommands([inner])));
  reset.reset();
  return { illegal: () => submit(device, broken), legal: () => submit(device, whole) };
});

rule('VUID-vkQueueSubmit-pCommandBuffers-00073', ({ device }) => {
  const submitTwice = (simultaneousUse: boolean) => {
    const inner = secondary(device, nothing, { simultaneousUse });
    const primary = record(device, (buffer) => buffer.executeCommands([inner]), { begin: { simultaneousUse: true } });
    return submit(device, primary, { commandBuffers: [primary, primary] });
  };
  return { illegal: () => submitTwice(false), legal: () => submitTwice(true) };
});

rule('VUID-vkQueueSubmit-pCommandBuffers-00074', ({ device }) => {
  const buffer = record(device, nothing, { queueFamily: 1 });
  return { illegal: () => submit(device, buffer), legal: () => submit(device, buffer, { family: 1 }) };
});

rule('VUID-vkQueueSubmit-pCommandBuffers', ({ device }) => {
  const ownershipTransfers = [{ resource: bufferOf(device, [0]), srcQueueFamily: 2, dstQueueFamily: 0 }];
  const [release, acquire] = [2, 0].map((queueFamily) =>
    record(device, (buffer) => buffer.pipelineBarrier({ ownershipTransfers }), { queueFamily }),
  );
  return {
    illegal: () => submit(device, acquire),
    legal: () => submit(device, release, { family: 2 }).then(() => submit(device, acquire)),
  };
});

rule('VUID-VkSubmitInfo-pCommandBuffers-00075', ({ device }) => {
  const inner = secondary(device);
  return { illegal: () => submit(device, inner), legal: () => holdSecondary(device, inner)() };
});

/** A buffer goes only in a batch that is as protected as its pool. */
const protection =
  (isProtected: boolean, wrong) =>
  ({ device }) => {
    const buffer = record(device, nothing, { protected: isProtected });
    return {
      illegal: () => submit(device, buffer, { protected: wrong }),
      legal: () => submit(device, buffer, { protected: isProtected }),
    };
  };

rule('VUID-VkProtectedSubmitInfo-protectedSubmit-01817', protection(false, true));
rule('VUID-VkProtectedSubmitInfo-protectedSubmit-01818', protection(true, false));
rule('VUID-VkProtectedSubmitInfo-pNext-01819', protection(true, undefined));

const masking =
  (illegal: number, legal: number, deviceMask = 3, passMask = 0) =>
  async ({ device }) => {
    const buffer = begun(device, { deviceMask });
    if (passMask) (await createCanvas(device)).begin(buffer, { deviceMask: passMask });
    return { illegal: () => buffer.setDeviceMask(illegal), legal: () => buffer.setDeviceMask(legal) };
  };

rule('VUID-vkCmdSetDeviceMask-deviceMask-00108', masking(4, 2), PAIR);
rule('VUID-vkCmdSetDeviceMask-deviceMask-00109', masking(0, 1), PAIR);
rule('VUID-vkCmdSetDeviceMask-deviceMask-00110', masking(3, 2, 2), PAIR);
rule('VUID-vkCmdSetDeviceMask-deviceMask-00111', masking(2, 1, 3, 1), PAIR);
