// One queue's command interpreter. It lives in shared memory because a queue can park on one thread and go on in
// another. Only the thread that has claimed the queue writes it; after device loss it says what was running.
import { aligned, array, CACHE_LINE, enumeration, struct } from './define.ts';
import { Bindings } from './descriptor.ts';
import { DrawCounters, DrawState, PassBegin } from './draw.ts';
import { DynamicState } from './pipeline.ts';
import { COUNTER_COUNT } from './query.ts';
import { LabelText } from './stream.ts';

export const MAX_PUSH_BYTES = 256;
/** Levels of secondaries below a primary's own. */
export const MAX_NESTING = 8;
/** Labels nested deeper than this are counted, but have no text in reports. */
export const REMEMBERED_LABELS = 8;

/** A command buffer that is running: the primary, or a secondary below it. */
export const Frame = struct({
  commandBuffer: 'usize',
  /** The devices that were asked to run it, and those of them that its current mask leaves. */
  allowedDevices: 'u32',
  currentDevices: 'u32',
  /** Where it goes on, while it is parked or a secondary runs. */
  resumeAt: 'usize',
});

export const RunningQuery = struct({
  /** Its `QueryResult`, or zero when none is active. */
  result: 'usize',
  devices: 'u32',
  precise: 'u32',
  /** The counters when it began. */
  start: array('u64', COUNTER_COUNT),
});

export const Activity = enumeration(['none', 'dispatch', 'transfer', 'event']);

export const Interpreter = struct({
  /** The devices that have yet to finish the primary; the lowest is running. Zero between primaries. */
  remainingDevices: aligned(CACHE_LINE, 'u32'),
  deviceIndex: 'u32',
  depth: 'u32',
  frames: array(Frame, MAX_NESTING + 2),
  /** Whether the current device mask includes this device. */
  enabled: 'u32',
  conditionFails: 'u32',

  pushConstants: 'usize',
  computeVariant: 'usize',
  computeBindings: Bindings,
  draw: DrawState,
  /** The rasterizer's pass, or zero. */
  pass: 'usize',
  passBegin: PassBegin,

  /** Totals over dispatches and finished passes. They wrap. */
  counters: array('u64', COUNTER_COUNT),
  passTotals: DrawCounters,
  /** By `QueryKind`. */
  queries: array(RunningQuery, 2),
  lastTimestamp: 'u64',

  /** While generated commands run: their push constants, and the state that their pipelines start from. */
  tokenPush: array('u8', MAX_PUSH_BYTES),
  tokenDynamic: DynamicState,

  // For reports.
  activity: 'u32',
  computeSlot: 'u32',
  graphicsSlot: 'u32',
  passSlot: 'u32',
  /** The `Fault` that lost the device, the value at fault, and one more than the byte offset of its token, if any. */
  fault: 'u32',
  faultValue: 'u32',
  faultPosition: 'u32',
  /** The `LabelText` of the newest label in the running primary, open or not; or zero. */
  newestLabel: 'usize',
  labelDepth: 'u32',
  /** What `labelDepth` was before the primary, since each device goes through its labels again. */
  outerLabelDepth: 'u32',
  labels: array(LabelText, REMEMBERED_LABELS),
  passStartTime: 'f64',
});
