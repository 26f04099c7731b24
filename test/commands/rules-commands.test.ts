// Rules of single commands, from other chapters of the specification.
import { expect, test } from 'vitest';
import { refusalOf, sharedDevice } from '../support/vuid.ts';
import { createCanvas, paint } from './canvas.ts';
import { begun, bufferOf, submit } from './kit.ts';

const device = await sharedDevice();
const canvas = await createCanvas(device, { subpasses: [{ color: [0] }, { color: [0] }] });
const other = await createCanvas(device);
const fixed = await canvas.createPipeline({ scissor: { x: 0, y: 0, width: 1, height: 1 } });
const later = await canvas.createPipeline({ subpass: 1 });
const data = bufferOf(device, [0, 0, 0, 0, 0, 0, 0, 0]);
const event = device.createEvent();
const occlusion = device.createQueryPool({ type: 'occlusion', count: 2 });
const timestamps = device.createQueryPool({ type: 'timestamp', count: 2 });
const dynamicSet = device.createDescriptorSet({ 0: { buffer: data, size: 16, dynamic: true } });

const outside = () => begun(device);
const onTransferQueue = () => begun(device, {}, { queueFamily: 2 });
const onComputeQueue = () => begun(device, {}, { queueFamily: 1 });
const inSecondary = () => begun(device, {}, { level: 'secondary' });
const ended = () => {
  const buffer = outside();
  buffer.end();
  return buffer;
};
const after =
  (start, commands) =>
  (buffer = start()) => {
    commands(buffer);
    return buffer;
  };
const inside = after(outside, (buffer) => canvas.begin(buffer));
const covered = after(inside, canvas.cover);
const ready = after(covered, (buffer) => canvas.prepare(buffer, 'R'));
const indexed = after(ready, (buffer) => buffer.bindIndexBuffer(data, 'uint32'));
const querying = after(outside, (buffer) => buffer.beginQuery(occlusion, 0));
const conditional = after(outside, (buffer) => buffer.beginConditionalRendering(data));
const bind = (pipeline) => (buffer) => buffer.bindPipeline(pipeline);
const draw = (buffer) => buffer.draw(3);
const area = (x, width) => ({ x, y: 0, width, height: 1 });
const red = [{ colorAttachment: 0, value: [1, 0, 0, 1] }];

test.each([
  ['vkCmdPipelineBarrier-commandBuffer-recording', ended, (b) => b.pipelineBarrier()],
  ['vkCmdSetViewport-commandBuffer-cmdpool', onComputeQueue, (b) => b.setViewport(0, 0, 1, 1)],
  ['vkCmdDispatch-commandBuffer-cmdpool', onTransferQueue, (b) => b.dispatch(1)],
  ['vkCmdBindPipeline-pipelineBindPoint-00778', onComputeQueue, bind(canvas.pipeline)],
  ['vkCmdDraw-renderpass', outside, draw],
  ['vkCmdDispatch-renderpass', inside, (b) => b.dispatch(1)],
  ['vkCmdDispatch-None-02700', outside, (b) => b.dispatch(1)],
  ['vkCmdDispatch-groupCountY-00387', outside, (b) => b.dispatch(1, 65536)],
  ['vkCmdDispatchBase-groupCountX-00424', outside, (b) => b.dispatchBase(1, 0, 0, 65535)],
  ['vkCmdDraw-None-02700', covered, draw],
  ['vkCmdDraw-None-07831', after(inside, (b) => canvas.prepare(b, 'R')), draw],
  ['vkCmdDraw-maintenance4-06425', after(covered, bind(canvas.pipeline)), draw],
  ['vkCmdDraw-renderPass-02684', after(ready, bind(other.pipeline)), draw],
  ['vkCmdDraw-subpass-02685', after(ready, bind(later)), draw],
  ['vkCmdDraw-subpass-02685', after(after(ready, draw), (b) => b.nextSubpass()), draw],
  ['vkCmdDraw-None-07832', after(after(ready, bind(fixed)), bind(canvas.pipeline)), draw],
  ['vkCmdDraw-None-02859', after(after(after(ready, bind(fixed)), draw), canvas.cover), draw],
  ['vkCmdDrawIndexed-None-07312', after(ready, draw), (b) => b.drawIndexed(0)],
  ['vkCmdDrawIndexed-robustBufferAccess2-07825', after(indexed, draw), (b) => b.drawIndexed(6, 1, 3)],
  ['vkCmdDrawIndirect-offset-02710', ready, (b) => b.drawIndirect(data, 2)],
  ['vkCmdDrawIndirect-drawCount-00487', ready, (b) => b.drawIndirect(data, 20)],
  ['vkCmdDrawIndirect-drawCount-00476', ready, (b) => b.drawIndirect(data, 0, 2, 12)],
  ['vkCmdDrawIndexedIndirect-drawCount-00540', indexed, (b) => b.drawIndexedIndirect(data, 0, 2)],
  ['vkCmdDrawIndirectCount-countBufferOffset-04129', ready, (b) => b.drawIndirectCount(data, 0, data, 32, 1)],
  ['vkCmdDispatchIndirect-offset-00407', outside, (b) => b.dispatchIndirect(data, 24)],
  ['vkCmdBindVertexBuffers-firstBinding-00624', outside, (b) => b.bindVertexBuffer(16, data)],
  ['vkCmdBindVertexBuffers-pOffsets-00626', outside, (b) => b.bindVertexBuffer(0, data, 32)],
  ['vkCmdBindIndexBuffer-offset-00432', outside, (b) => b.bindIndexBuffer(data, 'uint32', 2)],
  ['vkCmdBindDescriptorSets-dynamicOffsetCount-00359', outside, (b) => b.bindDescriptorSet('compute', 0, dynamicSet)],
  [
    'vkCmdBindDescriptorSets-pDescriptorSets-01979',
    outside,
    (b) => b.bindDescriptorSet('compute', 0, dynamicSet, [256]),
  ],
  ['vkCmdPushConstants-offset-00368', outside, (b) => b.pushConstants(paint('R'), 2)],
  ['vkCmdPushConstants-size-00369', outside, (b) => b.pushConstants(new Uint8Array(3))],
  ['vkCmdPushConstants-size-00371', outside, (b) => b.pushConstants(new Float32Array(65))],
  ['VkViewport-width-01770', outside, (b) => b.setViewport(0, 0, 0, 1)],
  ['vkCmdSetScissor-x-00595', outside, (b) => b.setScissor(-1, 0, 1, 1)],
  ['vkCmdBeginRenderPass-renderpass', inside, (b) => canvas.begin(b)],
  ['vkCmdBeginRenderPass-bufferlevel', inSecondary, (b) => canvas.begin(b)],
  ['VkRenderPassBeginInfo-renderPass-00904', outside, (b) => canvas.begin(b, { framebuffer: other.framebuffer })],
  ['VkRenderPassBeginInfo-clearValueCount-00902', outside, (b) => canvas.begin(b, { clearValues: [] })],
  ['VkRenderPassBeginInfo-pNext-02852', outside, (b) => canvas.begin(b, { renderArea: area(1, 4) })],
  ['VkRenderPassBeginInfo-pNext-02852', outside, (b) => canvas.begin(b, { renderArea: area(0, 4), transform: 90 })],
  ['VkDeviceGroupRenderPassBeginInfo-deviceMask-00905', outside, (b) => canvas.begin(b, { deviceMask: 2 })],
  ['vkCmdEndRenderPass-None-00910', inside, (b) => b.endRenderPass()],
  ['vkCmdNextSubpass-None-00909', after(inside, (b) => b.nextSubpass()), (b) => b.nextSubpass()],
  ['vkCmdClearAttachments-pRects-00016', inside, (b) => b.clearAttachments(red, [area(3, 2)])],
  ['vkCmdClearAttachments-aspectMask-07271', inside, (b) => b.clearAttachments([{ ...red[0], colorAttachment: 1 }])],
  [
    'vkCmdPipelineBarrier-srcStageMask-06461',
    onComputeQueue,
    (b) => b.pipelineBarrier({ srcStages: ['vertex-shader'] }),
  ],
  ['vkCmdPipelineBarrier-dstStageMask-04090', outside, (b) => b.pipelineBarrier({ dstStages: ['geometry-shader'] })],
  ['vkCmdSetEvent-renderpass', inside, (b) => b.setEvent(event)],
  ['vkCmdSetEvent-stageMask-01149', outside, (b) => b.setEvent(event, ['host'])],
  ['vkCmdWaitEvents-srcStageMask-07308', inside, (b) => b.waitEvents([event])],
  ['vkCmdWaitEvents-srcStageMask-07308', inside, (b) => b.waitEvents([event], { srcStages: ['host'] })],
  ['vkCmdBeginQuery-query-00802', outside, (b) => b.beginQuery(occlusion, 2)],
  ['vkCmdBeginQuery-queryType-02804', outside, (b) => b.beginQuery(timestamps, 0)],
  ['vkCmdBeginQuery-queryType-00803', onComputeQueue, (b) => b.beginQuery(occlusion, 0)],
  ['vkCmdBeginQuery-queryPool-01922', querying, (b) => b.beginQuery(occlusion, 1)],
  ['vkCmdEndQuery-None-01923', querying, (b) => b.endQuery(occlusion, 1)],
  ['vkCmdEndQuery-None-07007', after(inside, (b) => b.beginQuery(occlusion, 0)), (b) => b.nextSubpass()],
  ['vkCmdEndQuery-None-07007', after(querying, (b) => canvas.begin(b)), (b) => b.endQuery(occlusion, 0)],
  ['vkCmdResetQueryPool-None-02841', querying, (b) => b.resetQueryPool(occlusion)],
  ['vkCmdWriteTimestamp-queryPool-01416', outside, (b) => b.writeTimestamp(occlusion, 0)],
  [
    'vkCmdCopyQueryPoolResults-dstBuffer-00824',
    outside,
    (b) => b.copyQueryPoolResults(occlusion, data, { stride: 32 }),
  ],
  ['vkCmdCopyQueryPoolResults-flags-00823', outside, (b) => b.copyQueryPoolResults(occlusion, data, { offset: 4 })],
  ['vkCmdBeginConditionalRenderingEXT-None-01980', conditional, (b) => b.beginConditionalRendering(data)],
  ['VkConditionalRenderingBeginInfoEXT-offset-01983', outside, (b) => b.beginConditionalRendering(data, 32)],
  ['vkCmdEndConditionalRenderingEXT-None-01985', outside, (b) => b.endConditionalRendering()],
  [
    'vkCmdEndConditionalRenderingEXT-None-01986',
    after(conditional, (b) => canvas.begin(b)),
    (b) => b.endConditionalRendering(),
  ],
  ['vkCmdEndDebugUtilsLabelEXT-commandBuffer-01913', inSecondary, (b) => b.endDebugLabel()],
  [
    'vkCmdDebugMarkerEndEXT-commandBuffer-01240',
    after(inSecondary, (b) => b.beginDebugLabel('a')),
    (b) => b.endDebugMarker(),
  ],
])('VUID-%s', async (id, prepare, illegal) => {
  const buffer = prepare();
  const { state } = buffer;
  expect((await refusalOf(() => illegal(buffer))).vuid).toBe(`VUID-${id}`);
  expect(buffer.state).toBe(state);
});

test('a refused command records nothing, and the rest still runs', async () => {
  const buffer = begun(device);
  other.begin(buffer);
  other.cover(buffer);
  other.fill(buffer, 'G', [0, 0, 0.5, 1]);
  await refusalOf(() => buffer.setScissor(0, 0, 1, -1));
  await refusalOf(() => buffer.pushConstants(paint('R'), 254));
  await refusalOf(() => buffer.clearAttachments(red, [area(0, 4), area(0, 5)]));
  buffer.draw(6, 1, 0, 1);
  buffer.endRenderPass();
  buffer.end();
  await submit(device, buffer);
  expect(other.picture()).toEqual(['GGGG', 'GGGG']);
});
