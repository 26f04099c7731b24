// Command pools and command buffers. engine/commands/lifecycle.ts explains how threads agree on a buffer's state.
import { ArenaState } from './arena.ts';
import { aligned, array, CACHE_LINE, enumeration, struct } from './define.ts';
import { MAX_DESCRIPTOR_SETS } from './descriptor.ts';
import { Rectangle } from './pipeline.ts';

export const LABEL_UNITS = 64;

/** The low bits of a buffer's status. A pending buffer is an executable one with executions counted above them. */
export const Phase = enumeration(['initial', 'recording', 'executable', 'invalid']);
export const PHASE_MASK = 3;
export const ONE_EXECUTION = 4;

/** `Event.queueUse` is a queue's number, plus this for each pending use. */
export const ONE_EVENT_USE = 16;

// The bits of `CommandBufferRecord.flags`. All but the first two are given to `begin`.
export const SECONDARY = 1 << 0;
export const PROTECTED = 1 << 1;
export const ONE_TIME_SUBMIT = 1 << 2;
export const SIMULTANEOUS_USE = 1 << 3;
export const RENDER_PASS_CONTINUE = 1 << 4;
export const INHERITS_OCCLUSION = 1 << 5;
export const INHERITS_PRECISE = 1 << 6;
export const INHERITS_CONDITION = 1 << 7;
export const INHERITS_VIEWPORT = 1 << 8;

export const Contents = enumeration(['inline', 'secondary', 'inline-and-secondary']);

/** Object slots; zero where nothing is bound. */
export const BoundObjects = struct({ pipeline: 'u32', sets: array('u32', MAX_DESCRIPTOR_SETS) });

export const ActiveQuery = struct({
  /** The pool's slot, or zero. */
  pool: 'u32',
  query: 'u32',
  /** One bit for each statistic that it counts; for an occlusion query, 1 if it is precise. */
  bits: 'u32',
  /** The `scope` that it began in. */
  scope: 'u32',
});

/** Its lines are shared with no other buffer, so threads that record never disturb each other. */
export const CommandBufferRecord = struct({
  status: aligned(CACHE_LINE, 'u32'),
  /** Advances at every reset, and wraps. */
  version: 'u32',
  flags: 'u32',
  queueFamily: 'u32',
  slot: 'u32',
  generation: 'u32',
  poolSlot: 'u32',
  /** The number of the queue that it was last submitted to. */
  queue: 'u32',
  /** The pool's list of buffers, or of spare records. */
  previous: 'usize',
  next: 'usize',
  firstBlock: 'usize',
  /** Advances when a secondary that is not for simultaneous use is given to a new parent. */
  link: 'u32',
  /** Names the one encoder that may record now; zero if none. */
  token: 'u32',
  /** In UTF-16. With a length of zero, the buffer goes by its pool's label. */
  labelLength: 'u32',
  label: array('u16', LABEL_UNITS),

  // From here on, `begin` clears everything.
  firstUse: 'usize',
  lastUse: 'usize',
  lastBlock: 'usize',
  /** Word indices: where the recorded commands end, and where the one being written will. */
  cursor: 'u32',
  writingUpTo: 'u32',
  outOfMemory: 'u32',
  /** The record of the buffer that last executed this secondary, with its name and version then; or zero. */
  parent: 'usize',
  parentSlot: 'u32',
  parentGeneration: 'u32',
  parentVersion: 'u32',
  /** How many levels of secondaries lie below this buffer. */
  nesting: 'u32',

  initialDeviceMask: 'u32',
  deviceMask: 'u32',
  passDeviceMask: 'u32',

  /** The current or inherited render pass, as slots; zero outside one. */
  renderPass: 'u32',
  framebuffer: 'u32',
  subpass: 'u32',
  contents: 'u32',
  quarterTurns: 'u32',
  /** Its width is zero when it is unknown, or differs between devices. */
  renderArea: Rectangle,
  /** Counts subpasses begun, so that each is a scope of its own. Outside a pass the scope is zero. */
  subpassesBegun: 'u32',

  occlusionQuery: ActiveQuery,
  statisticsQuery: ActiveQuery,
  inheritedStatistics: 'u32',
  /** A bit for each `QueryKind` begun here or in a secondary below. */
  queriesBegun: 'u32',
  /** While conditional rendering is active, one more than the scope that it began in. */
  condition: 'u32',
  openLabels: 'i32',
  openMarkers: 'i32',

  /** Masks of `DynamicItem`s: those that commands or pipelines have changed, and the inherited ones that draws need. */
  touchedDynamic: 'u32',
  neededDynamic: 'u32',
  minDepth: 'f32',
  maxDepth: 'f32',

  // From here on, executing secondaries clears everything.
  /** A mask of `DynamicItem`s, and the devices that have a viewport and a scissor. */
  definedDynamic: 'u32',
  viewportDevices: 'u32',
  scissorDevices: 'u32',
  vertexBindings: 'u32',
  /** One more than the number of indices in the bound buffer; zero when there is none. */
  indexLimit: 'u32',
  /** The word index and length of the newest copy of the push constants in the stream. */
  pushStart: 'u32',
  pushWords: 'u32',
  graphics: BoundObjects,
  compute: BoundObjects,
});

export const CommandPoolRecord = struct({
  /** The thread that is inside a call on the pool; between calls, the negative of the last one, or zero. */
  lock: aligned(CACHE_LINE, 'u32'),
  /** How many buffers are recording, and on which thread. */
  openBuffers: 'u32',
  recordingThread: 'u32',
  hasCallbacks: 'u32',
  queueFamily: 'u32',
  isProtected: 'u32',
  resetsBuffers: 'u32',
  firstBuffer: 'usize',
  /** Records of freed buffers, kept so that allocating needs no call to the heap. */
  firstSpare: 'usize',
  arena: ArenaState,
});
