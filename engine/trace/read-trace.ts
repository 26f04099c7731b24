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

type Description = Pick<TraceEvent, 'name' | 'cat' | 'pid' | 'args'> & Partial<Pick<TraceEvent, 'ph'>>;

const queueName = (id: number): string => `${Math.floor(id / TRACE_QUEUES_PER_FAMILY)}.${id % TRACE_QUEUES_PER_FAMILY}`;
const taskName = (kind: number): string => nameOf(TaskKind, kind) ?? 'task';
const withLabel = (verb: string, label: string | undefined): string => (label ? `${verb} ${label}` : verb);
const microseconds = (ms: number): number => Math.round(ms * 1e6) / 1e3;

function trackName({ pid, tid }: TraceEvent): string {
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

function trackNames(events: readonly TraceEvent[]): TraceEvent[] {
  const tracks = new Map(events.map((event) => [`${event.pid}.${event.tid}`, event]));
  const metadata = { cat: '__metadata', ph: 'M', ts: 0 } as const;
  return [
    ...Object.entries(GROUP_NAMES).map(([pid, name]) => {
      return { ...metadata, name: 'process_name', pid: Number(pid), tid: 0, args: { name } };
    }),
    ...[...tracks.values()].map((event) => {
      return { ...metadata, name: 'thread_name', pid: event.pid, tid: event.tid, args: { name: trackName(event) } };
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
  return {
    traceEvents: [...trackNames(events), ...events],
    displayTimeUnit: 'ms',
    otherData: { format: 'lapilli-trace', version: 1, droppedEvents: dropped },
  };
}
