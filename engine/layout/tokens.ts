// Device-generated commands. Shaders write these, so the numbers and the order of the fields are public.
import { array, enumeration, struct } from './define.ts';

export const Token = enumeration([
  'nop',
  'end',
  'bindPipeline',
  'bindVertexBuffer',
  'bindIndexBuffer',
  'pushConstants',
  'draw',
  'drawIndexed',
  'dispatch',
]);

export const PipelineToken = struct({ pipeline: 'u32' });
export const VertexBufferToken = struct({ binding: 'u32', buffer: 'u32', offset: 'u32' });
export const IndexBufferToken = struct({ buffer: 'u32', indexBytes: 'u32', offset: 'u32' });
export const PushToken = struct({ offset: 'u32', bytes: 'u32', data: array('u32', 0) });

/** What was wrong with the work that a buffer described. */
export const Fault = enumeration([
  'none',
  'unknownToken',
  'truncated',
  'wrongBindPoint',
  'badPipeline',
  'badBuffer',
  'badBinding',
  'badOffset',
  'badIndexSize',
  'badPushRange',
  'noPipeline',
  'noVertexBuffer',
  'noIndexBuffer',
  'noPushConstants',
  'tooManyGroups',
]);

export const MAX_GROUP_COUNT = 65535;
