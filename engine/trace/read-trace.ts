// Turns raw events into Chrome's Trace Event Format.
import type { Trace, TraceEvent } from '../api/trace.ts';
import { ValidationError } from '../device/errors.ts';
import { nameOf } from '../layout/define.ts';
import { TaskKind } from '../layout/device.ts';
import { TRACE_FIRST_HOST_THREAD, TRACE_QUEUES_PER_FAMILY, TraceCommand, TraceKind } from '../layout/trace.ts';
import type { RawEvent, Tracer } from './tracer.ts';

const THREADS = 1;
const QUEUES = 2;
/** Labels need not nest with command buffers, so they cannot share a track with them. */
const LABELS = 3;
const GROUP_NAMES = { [THREADS]: 'Threads', [QUEUES]: 'Queues', [LABELS]: 'Debug labels' };
/** Above every thread id. */
const LANE_STRIDE = 1 << 20;
/** Times are whole nanoseconds, so this covers only the error of adding them. */
const ROUNDING_US = 0.0005;

type Description = Pick<TraceEvent, 'name' | 'cat' | 'pid' | 'args'> & Partial<Pick<TraceEvent, 'ph'>>;

const queueName = (id: number): string => `${Math.floor(id / TRACE_QUEUES_PER_FAMILY)}.${id % TRACE_QUEUES_PER_FAMILY}`;
const trackKey = ({ pid, tid }: TraceEvent): string => `${pid}.${tid}`;
const taskName = (kind: number): string => nameOf(TaskKind, kind) ?? 'task';
const withLabel = (verb: string, label: string | undefined): string => (label ? `${verb} ${label}` : verb);
const microseconds = (ms: number): number => Math.round(ms * 1e6) / 1e3;

function trackName(pid: number, tid: number): string {
  if (tid >= LANE_STRIDE) return `${trackName(pid, tid % LANE_STRIDE)}, lane ${1 + Math.floor(tid / LANE_STRIDE)}`;
  if (pid !== THREADS) return `queue ${queueName(tid)}`;
  return tid < TRACE_FIRST_HOST_THREAD ? `executor ${tid}` : `host ${tid - TRACE_FIRST_HOST_THREAD}`;
}

/** `labels` has each command buffer's label by handle. */
function describe({ kind, text, subject, detail }: RawEvent, labels: Map<number, string>): Description | undefined {
  const cat = nameOf(TraceKind, kind);
  switch (cat) {
    case 'record':
      return { pid: THREADS, cat, name: withLabel('record', text), args: { handle: subject, bytes: detail } };
    case 'poolReset':
      return { pid: THREADS, cat: 'pool', name: withLabel('reset', text || 'pool') };
    case 'poolTrim':
      return { pid: THREADS, cat: 'pool', name: withLabel('trim', text || 'pool') };
    case 'submit':
      return { pid: THREADS, cat, name: 'submit', args: { queue: queueName(subject), commandBuffers: detail } };
    case 'wait':
    case 'compile':
      return { pid: THREADS, cat, name: withLabel(cat, text) };
    case 'parallel':
      return { pid: THREADS, cat, name: `all ${taskName(subject)}`, args: { tasks: detail } };
    case 'task':
      return { pid: THREADS, cat, name: taskName(subject), args: { index: detail } };
    case 'batch':
    case 'parked':
      return { pid: QUEUES, cat, name: cat };
    case 'execute':
      return { pid: QUEUES, cat, name: withLabel(cat, labels.get(subject)), args: { handle: subject, device: detail } };
    case 'command':
      return { pid: QUEUES, cat, name: nameOf(TraceCommand, subject) ?? cat };
    case 'labelBegin':
      return { pid: LABELS, cat: 'label', name: text, ph: 'B' };
    case 'labelEnd':
      return { pid: LABELS, cat: 'label', name: '', ph: 'E' };
    case 'labelInsert':
      return { pid: LABELS, cat: 'label', name: text, ph: 'i' };
    default:
      return undefined;
  }
}

/**
 * Viewers need the spans of a track to nest, but recordings and waits on one thread need not. A span that would
 * cross another moves to a further lane. `events` are in order of their starts.
 */
function separateLanes(events: readonly TraceEvent[]): void {
  const openEnds = new Map<string, number[]>();
  for (const event of events) {
    if (event.dur === undefined) continue;
    const end = event.ts + event.dur;
    for (; ; event.tid += LANE_STRIDE) {
      const key = trackKey(event);
      const ends = openEnds.get(key) ?? [];
      while (ends.length > 0 && ends.at(-1)! <= event.ts + ROUNDING_US) ends.pop();
      if (ends.length > 0 && ends.at(-1)! + ROUNDING_US < end) continue;
      ends.push(end);
      openEnds.set(key, ends);
      break;
    }
  }
}

function trackNames(events: readonly TraceEvent[]): TraceEvent[] {
  const tracks = new Map(events.map((event) => [trackKey(event), event]));
  const metadata = { cat: '__metadata', ph: 'M', ts: 0 } as const;
  return [
    ...Object.entries(GROUP_NAMES).map(([pid, name]) => {
      return { ...metadata, name: 'process_name', pid: Number(pid), tid: 0, args: { name } };
    }),
    ...[...tracks.values()].map((event) => {
      return {
        ...metadata,
        name: 'thread_name',
        pid: event.pid,
        tid: event.tid,
        args: { name: trackName(event.pid, event.tid) },
      };
    }),
  ];
}

export function readTrace(tracer: Tracer | undefined): Trace {
  if (!tracer) throw new ValidationError('Cannot read the trace: tracing is off. Create the device with trace: true.');
  const { events: raw, dropped } = tracer.drain();
  const labels = new Map<number, string>();
  const events: TraceEvent[] = [];
  for (const event of raw) {
    if (event.kind === TraceKind.record) labels.set(event.subject, event.text);
    const description = describe(event, labels);
    if (!description) continue;
    const { ph = 'X' } = description;
    const span = ph === 'X' && { dur: microseconds(event.end - event.start) };
    events.push({ ...description, ph, tid: event.track, ts: microseconds(event.start), ...span });
  }
  events.sort((a, b) => a.ts - b.ts || (b.dur ?? 0) - (a.dur ?? 0));
  separateLanes(events);
  return {
    traceEvents: [...trackNames(events), ...events],
    displayTimeUnit: 'ms',
    otherData: { format: 'lapilli-trace', version: 1, droppedEvents: dropped },
  };
}
