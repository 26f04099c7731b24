// Writes transfer payloads. Callers have made every check by now, and have told the encoder what they use.
import { Plane } from '../layout/image.ts';
import { Copy, Fill, TRANSFER_ALIGNMENT, Transfer, TransferOperation } from '../layout/transfer.ts';
import type { Encoder } from './encoder.ts';

/** Where a box starts, and how its rows and slices follow. */
export interface Place {
  readonly data: number;
  readonly instanceStride: number;
  readonly rowPitch: number;
  readonly slicePitch: number;
}

export interface Extent {
  readonly rowBytes: number;
  readonly rows: number;
  readonly slices: number;
}

/** Gives the transfer's address, or 0 when memory has run out. Finish with `encoder.commit()` unless it is 0. */
export function beginTransfer(
  encoder: Encoder,
  operation: number,
  structBytes: number,
  rowBytes: number,
  rows = 1,
  slices = 1,
): number {
  const payload = encoder.reserveTransfer(structBytes + TRANSFER_ALIGNMENT - 4);
  if (payload === 0) return 0;
  const transfer = ((payload + TRANSFER_ALIGNMENT - 1) & -TRANSFER_ALIGNMENT) >>> 0;
  const { words } = encoder;
  words[(transfer + Transfer.operation) >>> 2] = operation;
  words[(transfer + Transfer.rowBytes) >>> 2] = rowBytes;
  words[(transfer + Transfer.rows) >>> 2] = rows;
  words[(transfer + Transfer.slices) >>> 2] = slices;
  return transfer;
}

/** Takes plain numbers, so that commands on buffers make no garbage. */
export function writePlane(
  { words }: Encoder,
  plane: number,
  data: number,
  instanceStride: number,
  rowPitch = 0,
  slicePitch = 0,
): void {
  words[(plane + Plane.data) >>> 2] = data;
  words[(plane + Plane.instanceStride) >>> 2] = instanceStride;
  words[(plane + Plane.rowPitch) >>> 2] = rowPitch;
  words[(plane + Plane.slicePitch) >>> 2] = slicePitch;
}

const writePlace = (encoder: Encoder, plane: number, place: Place) =>
  writePlane(encoder, plane, place.data, place.instanceStride, place.rowPitch, place.slicePitch);

/** Records a transfer to a box. `fillIn` writes what its struct has beyond `Transfer`. */
export function recordTransfer(
  encoder: Encoder,
  { operation, structBytes }: { operation: number; structBytes: number },
  destination: Place & Extent,
  fillIn: (transfer: number) => void,
): void {
  const { rowBytes, rows, slices } = destination;
  const transfer = beginTransfer(encoder, operation, structBytes, rowBytes, rows, slices);
  if (transfer === 0) return;
  writePlace(encoder, transfer + Transfer.destination, destination);
  fillIn(transfer);
  encoder.commit();
}

export function recordCopy(encoder: Encoder, source: Place, destination: Place & Extent): void {
  recordTransfer(encoder, { operation: TransferOperation.copy, structBytes: Copy.SIZE }, destination, (transfer) =>
    writePlace(encoder, transfer + Copy.source, source),
  );
}

export function recordFill(encoder: Encoder, destination: Place & Extent, pattern: readonly number[]): void {
  recordTransfer(encoder, { operation: TransferOperation.fill, structBytes: Fill.SIZE }, destination, (transfer) =>
    encoder.words.set(pattern, (transfer + Fill.pattern) >>> 2),
  );
}
