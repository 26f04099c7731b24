// Transfers among buffers. Filling and copying make no garbage.
import { show } from '../device/checks.ts';
import { alignUp } from '../layout/define.ts';
import { Copy, Fill, Transfer, TransferOperation } from '../layout/transfer.ts';
import type { BufferObject } from '../resources/buffer.ts';
import { bytesOf } from '../resources/resource.ts';
import type { Encoder } from './encoder.ts';
import { bufferFor, checkBufferRange, peerOffset } from './transfer-checks.ts';
import { beginTransfer, writePlane } from './transfer-payload.ts';

const MAX_UPDATE_BYTES = 65536;

function requireWords(encoder: Encoder, name: string, bytes: number, vuid: string): void {
  if (encoder.validation && bytes % 4 !== 0)
    encoder.refuse(`the ${name} must be a multiple of 4, but it is ${bytes}.`, vuid);
}

function requireSome(encoder: Encoder, size: number, vuid: string): void {
  if (encoder.validation && size === 0) encoder.refuse('the size must be more than 0.', vuid);
}

function beginWrite(
  encoder: Encoder,
  operation: number,
  structBytes: number,
  buffer: BufferObject,
  offset: number,
  size: number,
): number {
  encoder.use(buffer);
  const transfer = beginTransfer(encoder, operation, structBytes, size);
  if (transfer !== 0) writePlane(encoder, transfer + Transfer.destination, buffer.data + offset, buffer.instanceStride);
  return transfer;
}

function finishCopy(encoder: Encoder, transfer: number, source: number, instanceStride: number): void {
  if (transfer === 0) return;
  writePlane(encoder, transfer + Copy.source, source, instanceStride);
  encoder.commit();
}

const isWord = (value: number) => typeof value === 'number' && (value >>> 0 === value || (value | 0) === value);
const isWordAligned = (bytes: number) => typeof bytes === 'number' && (bytes & 0x7ffffffc) === bytes;

/** Gives the bytes to fill. */
function checkFill(
  encoder: Encoder,
  buffer: BufferObject,
  value: number,
  offset: number,
  size: number | undefined,
): number {
  if (!isWord(value)) encoder.refuse(`the value must be a 32-bit integer, but it is ${show(value)}.`);
  checkBufferRange(encoder, buffer, offset, 1, 'VUID-vkCmdFillBuffer-dstOffset-00024');
  requireWords(encoder, 'offset', offset, 'VUID-vkCmdFillBuffer-dstOffset-00025');
  if (size === undefined) return (buffer.size - offset) & ~3;
  checkBufferRange(encoder, buffer, offset, size, 'VUID-vkCmdFillBuffer-size-00027');
  requireSome(encoder, size, 'VUID-vkCmdFillBuffer-size-00026');
  requireWords(encoder, 'size', size, 'VUID-vkCmdFillBuffer-size-00028');
  return size;
}

export function fillBuffer(encoder: Encoder, target: unknown, value: number, offset = 0, size?: number): void {
  encoder.enterTransfer('fill a buffer', 'vkCmdFillBuffer');
  const buffer = bufferFor(encoder, target, 'write');
  // One test passes the usual call, and keeps this function small enough to inline its writes.
  const room = isWord(value) && isWordAligned(offset) ? buffer.size - offset : 0;
  const wanted = size === undefined ? room : size;
  const bytes =
    isWordAligned(wanted) && wanted > 0 && wanted <= room ? wanted : checkFill(encoder, buffer, value, offset, size);
  const transfer = beginWrite(encoder, TransferOperation.fill, Fill.SIZE, buffer, offset, bytes);
  if (transfer === 0) return;
  const { words } = encoder;
  const pattern = (transfer + Fill.pattern) >>> 2;
  words[pattern] = value;
  words[pattern + 1] = value;
  words[pattern + 2] = value;
  words[pattern + 3] = value;
  encoder.commit();
}

export function updateBuffer(encoder: Encoder, target: unknown, data: ArrayBufferView, offset = 0): void {
  encoder.enterTransfer('update a buffer', 'vkCmdUpdateBuffer');
  const buffer = bufferFor(encoder, target, 'write');
  const bytes = bytesOf(data, 'update a buffer', 'the data');
  const size = bytes.length;
  if (size > MAX_UPDATE_BYTES) {
    const reason = `the data has ${size} bytes, and the limit is ${MAX_UPDATE_BYTES}. Copy it from another buffer.`;
    encoder.refuse(reason, 'VUID-vkCmdUpdateBuffer-dataSize-00037');
  }
  checkBufferRange(encoder, buffer, offset, size, 'VUID-vkCmdUpdateBuffer-dataSize-00033');
  requireWords(encoder, 'offset', offset, 'VUID-vkCmdUpdateBuffer-dstOffset-00036');
  requireWords(encoder, 'size', size, 'VUID-vkCmdUpdateBuffer-dataSize-00038');
  requireSome(encoder, size, 'VUID-vkCmdUpdateBuffer-dataSize-arraylength');
  const transfer = beginWrite(encoder, TransferOperation.copy, Copy.SIZE + alignUp(size, 4), buffer, offset, size);
  if (transfer !== 0) encoder.context.u8.set(bytes, transfer + Copy.SIZE);
  finishCopy(encoder, transfer, transfer + Copy.SIZE, 0);
}

export function copyBuffer(
  encoder: Encoder,
  from: unknown,
  to: unknown,
  sourceOffset = 0,
  destinationOffset = 0,
  size?: number,
): void {
  encoder.enterTransfer('copy a buffer', 'vkCmdCopyBuffer');
  const source = bufferFor(encoder, from, 'read');
  const destination = bufferFor(encoder, to, 'write');
  checkBufferRange(encoder, source, sourceOffset, 1, 'VUID-vkCmdCopyBuffer-srcOffset-00113');
  checkBufferRange(encoder, destination, destinationOffset, 1, 'VUID-vkCmdCopyBuffer-dstOffset-00114');
  const bytes = size ?? source.size - sourceOffset;
  checkBufferRange(encoder, source, sourceOffset, bytes, 'VUID-vkCmdCopyBuffer-size-00115');
  checkBufferRange(encoder, destination, destinationOffset, bytes, 'VUID-vkCmdCopyBuffer-size-00116');
  requireSome(encoder, bytes, 'VUID-VkBufferCopy-size-01988');
  if (source === destination && Math.abs(sourceOffset - destinationOffset) < bytes) {
    const reason = `the ${bytes} bytes at offsets ${sourceOffset} and ${destinationOffset} of ${source.entry.describe()} overlap.`;
    encoder.refuse(reason, 'VUID-vkCmdCopyBuffer-pRegions-00117');
  }
  encoder.use(source);
  const transfer = beginWrite(encoder, TransferOperation.copy, Copy.SIZE, destination, destinationOffset, bytes);
  finishCopy(encoder, transfer, source.data + sourceOffset, source.instanceStride);
}

export function copyBufferFromPeer(
  encoder: Encoder,
  target: unknown,
  peerDeviceIndex: number,
  offset = 0,
  size?: number,
): void {
  encoder.enterTransfer('copy a buffer from a peer', 'vkCmdCopyBuffer');
  const buffer = bufferFor(encoder, target, 'write');
  const peer = peerOffset(encoder, buffer, peerDeviceIndex);
  const bytes = size ?? buffer.size - offset;
  checkBufferRange(encoder, buffer, offset, bytes, 'VUID-vkCmdCopyBuffer-size-00115');
  const transfer = beginWrite(encoder, TransferOperation.copy, Copy.SIZE, buffer, offset, bytes);
  finishCopy(encoder, transfer, buffer.data + peer + offset, 0);
}
