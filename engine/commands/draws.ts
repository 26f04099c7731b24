// Direct draws and dispatches. A draw whose state has not changed since the last one skips all but its own arguments.
import { show } from '../device/checks.ts';
import { Command, Dispatch, DrawArguments, DrawIndexedArguments, GroupCounts, Opcode } from '../layout/stream.ts';
import { MAX_GROUP_COUNT } from '../layout/tokens.ts';
import { type Encoder, isU32 } from './encoder.ts';
import { prepareDispatch, prepareDraw, requireIndexBuffer } from './readiness.ts';
import { headerOf } from './stream-writer.ts';

const isI32 = (value: number) => typeof value === 'number' && (value | 0) === value;

/** A draw is its header and then its arguments, in the order that Vulkan gives them. */
function writeDraw(encoder: Encoder, count: number, instances: number, first: number, firstInstance: number): void {
  const { words } = encoder;
  const at = encoder.claim(5);
  words[at] = headerOf(Opcode.draw, Command.SIZE + DrawArguments.SIZE);
  words[at + 1] = count;
  words[at + 2] = instances;
  words[at + 3] = first;
  words[at + 4] = firstInstance;
  encoder.commit();
}

function checkAndDraw(encoder: Encoder, count: number, instances: number, first: number, firstInstance: number): void {
  encoder.enterInPass('draw', 'vkCmdDraw');
  encoder.integer(count, 'the vertex count');
  encoder.integer(instances, 'the instance count');
  encoder.integer(first, 'the first vertex');
  encoder.integer(firstInstance, 'the first instance');
  prepareDraw(encoder);
  if (encoder.makeRoom(5)) writeDraw(encoder, count, instances, first, firstInstance);
}

export function draw(encoder: Encoder, count: number, instances: number, first: number, firstInstance: number): void {
  const isPlain = isU32(count) && isU32(instances) && isU32(first) && isU32(firstInstance);
  if (isPlain && encoder.graphics.isReady === true && encoder.isCurrent && encoder.fits(5)) {
    writeDraw(encoder, count, instances, first, firstInstance);
  } else {
    checkAndDraw(encoder, count, instances, first, firstInstance);
  }
}

function writeDrawIndexed(
  encoder: Encoder,
  count: number,
  instances: number,
  first: number,
  vertexOffset: number,
  firstInstance: number,
): void {
  const { words } = encoder;
  const at = encoder.claim(6);
  words[at] = headerOf(Opcode.drawIndexed, Command.SIZE + DrawIndexedArguments.SIZE);
  words[at + 1] = count;
  words[at + 2] = instances;
  words[at + 3] = first;
  words[at + 4] = vertexOffset;
  words[at + 5] = firstInstance;
  encoder.commit();
}

function checkAndDrawIndexed(
  encoder: Encoder,
  count: number,
  instances: number,
  first: number,
  vertexOffset: number,
  firstInstance: number,
): void {
  encoder.enterInPass('draw', 'vkCmdDrawIndexed');
  const end = encoder.integer(count, 'the index count') + encoder.integer(first, 'the first index');
  encoder.integer(instances, 'the instance count');
  encoder.integer(firstInstance, 'the first instance');
  if (!isI32(vertexOffset)) {
    encoder.refuse(`the vertex offset must be a 32-bit integer, but it is ${show(vertexOffset)}.`);
  }
  requireIndexBuffer(encoder);
  if (end > encoder.indexCapacity && encoder.validation) {
    const problem = `${count} indices from ${first} end at ${end}, but the index buffer has ${encoder.indexCapacity}.`;
    encoder.refuse(problem, 'robustBufferAccess2-07825');
  }
  prepareDraw(encoder);
  if (encoder.makeRoom(6)) writeDrawIndexed(encoder, count, instances, first, vertexOffset, firstInstance);
}

export function drawIndexed(
  encoder: Encoder,
  count: number,
  instances: number,
  first: number,
  vertexOffset: number,
  firstInstance: number,
): void {
  const isPlain = isU32(count) && isU32(instances) && isU32(first) && isI32(vertexOffset) && isU32(firstInstance);
  const isReady = isPlain && first + count <= encoder.indexCapacity && encoder.graphics.isReady === true;
  if (isReady && encoder.isCurrent && encoder.fits(6)) {
    writeDrawIndexed(encoder, count, instances, first, vertexOffset, firstInstance);
  } else {
    checkAndDrawIndexed(encoder, count, instances, first, vertexOffset, firstInstance);
  }
}

function putGroups(encoder: Encoder, at: number, x: number, y: number, z: number): void {
  encoder.put(at + GroupCounts.x, x);
  encoder.put(at + GroupCounts.y, y);
  encoder.put(at + GroupCounts.z, z);
}

function emitDispatch(
  encoder: Encoder,
  baseX: number,
  baseY: number,
  baseZ: number,
  x: number,
  y: number,
  z: number,
): void {
  prepareDispatch(encoder);
  const at = encoder.reserve(Opcode.dispatch, Dispatch.SIZE);
  if (at === 0) return;
  putGroups(encoder, at + Dispatch.base, baseX, baseY, baseZ);
  putGroups(encoder, at + Dispatch.groups, x, y, z);
  encoder.commit();
}

export function dispatch(encoder: Encoder, x: number, y: number, z: number): void {
  encoder.enterTransfer('dispatch', 'vkCmdDispatch', 'compute');
  encoder.integer(x, 'x', MAX_GROUP_COUNT, 'groupCountX-00386');
  encoder.integer(y, 'y', MAX_GROUP_COUNT, 'groupCountY-00387');
  encoder.integer(z, 'z', MAX_GROUP_COUNT, 'groupCountZ-00388');
  emitDispatch(encoder, 0, 0, 0, x, y, z);
}

export function dispatchBase(
  encoder: Encoder,
  baseX: number,
  baseY: number,
  baseZ: number,
  x: number,
  y: number,
  z: number,
): void {
  encoder.enterTransfer('dispatch', 'vkCmdDispatchBase', 'compute');
  encoder.integer(baseX, 'baseX', MAX_GROUP_COUNT - 1, 'baseGroupX-00421');
  encoder.integer(baseY, 'baseY', MAX_GROUP_COUNT - 1, 'baseGroupX-00422');
  encoder.integer(baseZ, 'baseZ', MAX_GROUP_COUNT - 1, 'baseGroupZ-00423');
  encoder.integer(x, 'x', MAX_GROUP_COUNT - baseX, 'groupCountX-00424');
  encoder.integer(y, 'y', MAX_GROUP_COUNT - baseY, 'groupCountY-00425');
  encoder.integer(z, 'z', MAX_GROUP_COUNT - baseZ, 'groupCountZ-00426');
  emitDispatch(encoder, baseX, baseY, baseZ, x, y, z);
}
