// The messages between the caller and recording threads. All of them survive a structured clone.
import type { BeginOptions, CommandBuffer, CommandPool, Device, Handle, Inheritance, SharedDevice } from 'lapilli';
import type { PackedError } from './errors.ts';
import type { RecordersOptions } from './types.ts';

/** What a thread needs before its first job. */
export interface ThreadConfig {
  readonly moduleUrl: string | undefined;
  readonly data: unknown;
  readonly pool: RecordersOptions['pool'];
}
export interface WorkerConfig extends ThreadConfig {
  readonly device: SharedDevice;
}

/** A run of consecutive jobs for one thread. */
export interface Batch {
  /** Which of the frames in flight this is; a thread has one pool for each. */
  readonly slot: number;
  /** Rises when a thread dies. A thread leaves its pools of an earlier epoch to the caller. */
  readonly epoch: number;
  readonly firstJob: number;
  readonly jobs: readonly unknown[];
  /** One for each job. Neighbours that begin alike share one object, which a structured clone preserves. */
  readonly begins: readonly PackedBegin[];
  readonly frameData: unknown;
}

/** A failure is a reply like any other, so that the caller still learns what it has to recycle. */
export interface Reply {
  pool?: Handle<CommandPool>;
  readonly secondaries: Handle<CommandBuffer>[];
  error?: PackedError;
}

/** Recording threads, as each platform provides them. */
export interface Threads {
  /** Runs a batch on an idle thread, or with `null` only starts it. Rejects when the thread dies. */
  run(batch: Batch | null): Promise<Reply>;
  stop(): Promise<void>;
}

export interface ThreadsOptions {
  readonly count: number;
  readonly config: WorkerConfig;
  readonly worker: RecordersOptions['worker'];
  readonly onDeath: () => void;
}

export interface PackedBegin {
  /** Without the objects in `inheritance`. */
  readonly options: BeginOptions;
  readonly inheritedObjects: readonly (readonly [string, Handle<unknown>])[];
}

const hasHandle = (value: unknown): value is { handle: Handle<unknown> } =>
  typeof value === 'object' && value !== null && 'handle' in value;

export function packBegin(flags: BeginOptions, inheritance: Inheritance = {}): PackedBegin {
  const entries: [string, unknown][] = Object.entries(inheritance);
  return {
    options: {
      ...flags,
      renderPassContinue: flags.renderPassContinue ?? inheritance.renderPass !== undefined,
      inheritance: Object.fromEntries(entries.filter(([, value]) => !hasHandle(value))),
    },
    inheritedObjects: entries.flatMap(([name, value]) => (hasHandle(value) ? [[name, value.handle] as const] : [])),
  };
}

export function unpackBegin(device: Device, { options, inheritedObjects }: PackedBegin): BeginOptions {
  const objects = Object.fromEntries(inheritedObjects.map(([name, handle]) => [name, device.get(handle)]));
  return { ...options, inheritance: { ...options.inheritance, ...objects } };
}

/** Maps `items`, calling `convert` once for each run of identical ones. */
export function mapRuns<Item, Result>(items: readonly Item[], convert: (item: Item) => Result): Result[] {
  const results: Result[] = [];
  for (const [index, item] of items.entries()) {
    results.push(index > 0 && item === items[index - 1] ? results[index - 1]! : convert(item));
  }
  return results;
}
