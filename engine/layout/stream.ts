// The command stream. A command is a header word and a payload; each struct below starts with that header.
// The interpreter trusts the stream: the recorder checks every address and range in it, with validation off too.
import { array, enumeration, struct } from './define.ts';
import { ClearValue } from './draw.ts';
import { Rectangle } from './pipeline.ts';

/** A header is an opcode, with the command's size in bytes above it. */
export const OPCODE_BITS = 8;

export const Opcode = enumeration([
  'end',
  'jump',
  'execute',
  'use',
  'useEvent',
  'ownership',

  'pushConstants',
  'bindGraphicsPipeline',
  'bindComputePipeline',
  'bindDescriptorSet',
  'bindVertexBuffer',
  'bindIndexBuffer',
  'setDynamicState',
  'setDeviceState',
  'setDeviceMask',

  'beginRenderPass',
  'nextSubpass',
  'endRenderPass',
  'clearAttachments',

  'draw',
  'drawIndexed',
  'drawIndirect',
  'dispatch',
  'dispatchIndirect',
  'generated',
  'transfer',

  'barrier',
  'setEvent',
  'resetEvent',
  'waitEvent',

  'beginQuery',
  'endQuery',
  'writeTimestamp',
  'resetQueries',
  'waitQueries',
  'copyQueries',
  'beginCondition',
  'endCondition',

  'beginLabel',
  'endLabel',
  'insertLabel',
]);

/**
 * The constants of `pushConstants` start at the payload's first multiple of 8 bytes, where V8 copies fastest.
 * So besides its header the command has one word that is skipped, before them or after.
 */
export const PUSH_EXTRA_WORDS = 2;

export const Command = struct({ header: 'u32', payload: array('u32', 0) });

/** For commands with one argument: a jump's target, a device mask or an event. */
export const Unary = struct({ header: 'u32', value: 'u32' });

/**
 * An object that the buffer depends on. These commands are also a linked list, which submission walks to pin and
 * retirement to unpin. For `execute` the object is a secondary.
 */
export const Use = struct({
  header: 'u32',
  next: 'usize',
  slot: 'u32',
  generation: 'u32',
  kind: 'u32',
  /** The object's struct; for `ownership`, its ownership word. */
  target: 'usize',
});
export const Execute = struct({ use: Use, version: 'u32', link: 'u32' });
/** With equal families it is a plain use of an exclusive resource. */
export const Ownership = struct({ use: Use, srcFamily: 'u32', dstFamily: 'u32' });

/** Bytes of a buffer. Each device of the group finds its own at start + deviceIndex * instanceStride. */
export const BufferSpan = struct({ start: 'usize', size: 'u32', instanceStride: 'u32' });

export const BindPipeline = struct({ header: 'u32', variant: 'usize', slot: 'u32' });
export const BindDescriptorSet = struct({
  header: 'u32',
  isCompute: 'u32',
  index: 'u32',
  descriptors: 'usize',
  dynamicOffsets: array('u32', 0),
});
/** `selector` is a vertex binding, or the size of an index. */
export const BindBuffer = struct({ header: 'u32', selector: 'u32', span: BufferSpan });
/** Copies words into `DynamicState`. `setDeviceState` is the same, for the devices in the current mask alone. */
export const SetState = struct({ header: 'u32', offset: 'u32', words: array('u32', 0) });

export const BeginRenderPass = struct({
  header: 'u32',
  renderPass: 'usize',
  framebuffer: 'usize',
  slot: 'u32',
  deviceMask: 'u32',
  quarterTurns: 'u32',
  /** Where, later in this command, there is a `ClearValue` for each attachment. */
  clearValues: 'usize',
  /** One for each device of the group. */
  areas: array(Rectangle, 0),
});
/** A rectangle with no width stands for the render area. */
export const ClearAttachments = struct({ header: 'u32', mask: 'u32', value: ClearValue, rectangle: Rectangle });

// These three are Vulkan's indirect arguments too, so their order is public.
export const DrawArguments = struct({
  vertexCount: 'u32',
  instanceCount: 'u32',
  firstVertex: 'u32',
  firstInstance: 'u32',
});
export const DrawIndexedArguments = struct({
  indexCount: 'u32',
  instanceCount: 'u32',
  firstIndex: 'u32',
  vertexOffset: 'i32',
  firstInstance: 'u32',
});
export const GroupCounts = struct({ x: 'u32', y: 'u32', z: 'u32' });

export const Dispatch = struct({ header: 'u32', base: GroupCounts, groups: GroupCounts });
export const DispatchIndirect = struct({ header: 'u32', source: BufferSpan });
export const DrawIndirect = struct({
  header: 'u32',
  indexed: 'u32',
  source: BufferSpan,
  stride: 'u32',
  maxDrawCount: 'u32',
  /** Its size is zero when the number of draws is `maxDrawCount`. */
  count: BufferSpan,
});

/** A pipeline that tokens can bind, and what must be bound before it runs. */
export const TokenPipeline = struct({ variant: 'usize', slot: 'u32', vertexBindings: 'u32', pushBytes: 'u32' });
export const Generated = struct({
  header: 'u32',
  tokens: BufferSpan,
  isCompute: 'u32',
  /** What was bound when the command was recorded. */
  vertexBindings: 'u32',
  hasIndexBuffer: 'u32',
  pushBytes: 'u32',
  /** Set when the first of `pipelines` is the one that was bound, and no token can bind another. */
  keepsPipeline: 'u32',
  pipelineCount: 'u32',
  bufferCount: 'u32',
  /** Where, later in this command, there is a `BufferSpan` for each buffer. */
  buffers: 'usize',
  pipelines: array(TokenPipeline, 0),
});

export const QueryRange = struct({ header: 'u32', pool: 'usize', first: 'u32', count: 'u32' });
export const BeginQuery = struct({ range: QueryRange, precise: 'u32' });
export const CopyQueries = struct({
  range: QueryRange,
  destination: BufferSpan,
  stride: 'u32',
  valueBytes: 'u32',
  withAvailability: 'u32',
  partial: 'u32',
});
export const WaitQueries = struct({ range: QueryRange, slot: 'u32' });
export const BeginCondition = struct({ header: 'u32', predicate: BufferSpan, inverted: 'u32' });

/** Longer labels are cut. */
export const LABEL_BYTES = 124;
export const LabelText = struct({ length: 'u32', utf8: array('u8', LABEL_BYTES) });
/** The command holds only as much of the text as is used. */
export const Label = struct({ header: 'u32', text: LabelText });
