// The records of buffers and images, and of objects that are only a description.
import { struct } from './define.ts';

export const ResourceRecord = struct({
  /** Which queue family owns an exclusive resource. Submission keeps it. */
  ownership: 'i32',
  exclusive: 'u32',
  isProtected: 'u32',
  /** Device n's instance is the `size` bytes at data + n * instanceStride. */
  data: 'usize',
  size: 'u32',
  instanceStride: 'u32',
  /** Of an image: a JSON blob of its shape. */
  description: 'usize',
});

/** A view, sampler or descriptor set. */
export const DescribedRecord = struct({
  /** A JSON blob. */
  description: 'usize',
});
