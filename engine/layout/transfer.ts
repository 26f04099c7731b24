// The payload of a transfer command. Each is one operation on a box, whose bounds the recorder has checked.
import { array, enumeration, struct } from './define.ts';
import { Descriptor, ViewLevel } from './descriptor.ts';
import { MAX_DEVICE_GROUP_SIZE } from './device.ts';
import { Plane } from './image.ts';

/** A transfer starts at the first multiple of this in its payload, which leaves its address's low bits for a device index. */
export const TRANSFER_ALIGNMENT = MAX_DEVICE_GROUP_SIZE;

export const TransferOperation = enumeration(['fill', 'copy', 'convert']);

/** A range of a buffer is a box of one row. */
export const Transfer = struct({
  operation: 'u32',
  rowBytes: 'u32',
  rows: 'u32',
  slices: 'u32',
  /** Its `data` is the box's first byte. */
  destination: Plane,
});

export const Fill = struct({ box: Transfer, pattern: array('u32', 4) });
export const Copy = struct({ box: Transfer, source: Plane });

/** A blit or resolve. The program takes this struct, a device index, a slice, and the first row and the end row. */
export const Conversion = struct({
  box: Transfer,
  program: 'usize',
  /** The source, as a shader would see it. */
  source: Descriptor,
  sourceLevel: ViewLevel,
  /** For each axis, the centre of the box's texel n falls at origin + (n + 0.5) * scale in the source. */
  origin: array('f32', 3),
  scale: array('f32', 3),
});

/** A link in the device's list of conversion programs, which only grows. */
export const CachedConversion = struct({ next: 'usize', key: 'u32', program: 'usize' });
