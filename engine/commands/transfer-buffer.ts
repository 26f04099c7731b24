// Transfers among buffers. Filling and copying make no garbage.
import { show } from '../device/checks.ts';
import { alignUp } from '../layout/define.ts';
import { Plane } from '../layout/image.ts';
import { Command, Opcode } from '../layout/stream.ts';
import { Copy, Fill, TRANSFER_ALIGNMENT, Transfer, TransferOperation } from '../layout/transfer.ts';
import type { BufferObject } from '../resources/buffer.ts';
import { bytesOf } from '../resources/resource.ts';
import type { Encoder } from './encoder.ts';
import { headerOf } from './stream-writer.ts';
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

/** One test passes the usual call. Gives the bytes to fill, or 0 when `checkFill` must decide. */
function plainBytes(buffer: BufferObject, value: number, offset: number, size: number | undefined): number {
  const room = isWord(value) && isWordAligned(offset) ? buffer.size - offset : 0;
  const bytes = size === undefined ? room : size;
  return isWordAligned(bytes) && bytes <= room ? bytes : 0;
}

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

const FILL_WORDS = (Command.SIZE + Fill.SIZE + TRANSFER_ALIGNMENT - 4) >> 2;

/** One straight run of stores, which must fit. */
function writeFill(encoder: Encoder, buffer: BufferObject, value: number, offset: number, bytes: number): void {
  const { words } = encoder;
  const { data, instanceStride } = buffer;
  const at = encoder.claim(FILL_WORDS);
  const fill = (at + ((Command.SIZE + TRANSFER_ALIGNMENT - 4) >> 2)) & -(TRANSFER_ALIGNMENT >> 2);
  words[at] = headerOf(Opcode.transfer, 4 * FILL_WORDS);
  words[fill + (Transfer.operation >> 2)] = TransferOperation.fill;
  words[fill + (Transfer.rowBytes >> 2)] = bytes;
  words[fill + (Transfer.rows >> 2)] = 1;
  words[fill + (Transfer.slices >> 2)] = 1;
  words[fill + ((Transfer.destination + Plane.data) >> 2)] = data + offset;
  words[fill + ((Transfer.destination + Plane.instanceStride) >> 2)] = instanceStride;
  words[fill + ((Transfer.destination + Plane.rowPitch) >> 2)] = 0;
  words[fill + ((Transfer.destination + Plane.slicePitch) >> 2)] = 0;
  words[fill + (Fill.pattern >> 2)] = value;
  words[fill + (Fill.pattern >> 2) + 1] = value;
  words[fill + (Fill.pattern >> 2) + 2] = value;
  words[fill + (Fill.pattern >> 2) + 3] = value;
  encoder.commit();
}

function checkAndFill(
  encoder: Encoder,
  target: unknown,
  value: number,
  offset: number,
  size: number | undefined,
): void {
  encoder.enterTransfer('fill a buffer', 'vkCmdFillBuffer');
  const buffer = bufferFor(encoder, target, 'write');
  const bytes = plainBytes(buffer, value, offset, size) || checkFill(encoder, buffer, value, offset, size);
  encoder.use(buffer);
  encoder.lastFilled = buffer;
  if (encoder.makeRoom(FILL_WORDS)) writeFill(encoder, buffer, value, offset, bytes);
}

export function fillBuffer(encoder: Encoder, target: unknown, value: number, offset = 0, size?: number): void {
  const buffer = encoder.lastFilled;
  if (buffer === target && buffer !== undefined && encoder.isCurrent && encoder.renderPass === undefined) {
    const bytes = plainBytes(buffer, value, offset, size);
    if (bytes !== 0 && encoder.fits(FILL_WORDS)) {
      writeFill(encoder, buffer, value, offset, bytes);
      return;
    }
  }
  checkAndFill(encoder, target, value, offset, size);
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
