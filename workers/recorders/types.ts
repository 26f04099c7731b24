import type { BeginOptions, CommandBuffer, CommandPoolOptions, Device, Inheritance, PoolStrategy } from 'lapilli';

/** What a record function gets beside its job. */
export interface RecordContext<State = undefined, FrameData = undefined> {
  /** The device, attached to this thread. `device.get(handle)` gives any of its objects. */
  readonly device: Device;
  /** What the module's `setup` returned on this thread. */
  readonly state: State;
  /** The `frameData` option of this `record` call. */
  readonly frameData: FrameData;
  /** The job's place in the list. */
  readonly jobIndex: number;
}

/** The exports of the module that recording threads run. */
export interface RecorderModule<Job = never, State = never, FrameData = never, Data = never> {
  /** Runs once on each thread, before its first job, with the `data` option. */
  setup?(device: Device, data: Data): State | Promise<State>;
  /** Records one job. `commands` is a secondary that has been begun, and is ended afterwards. */
  record(commands: CommandBuffer, job: Job, context: RecordContext<State, FrameData>): void | Promise<void>;
}

/** Options of {@link createRecorders}. */
export interface RecordersOptions {
  /**
   * The module that exports `record`: a URL such as `new URL('./record.js', import.meta.url)`, or in Node a path.
   * Together with `worker`, or with `threads: 0`, it may be a function that imports the module.
   */
  module: string | { readonly href: string } | (() => Promise<object>);
  /** Recording threads. Default: the core count. With 0, and where there are no threads, the caller records. */
  threads?: number;
  /** How many calls of `record` keep their secondaries at once. Default 2. */
  framesInFlight?: number;
  /** Passed to the module's `setup`. It is structured-cloned, so name device objects by their handles. */
  data?: unknown;
  /** Options of each thread's command pools. Only a built-in strategy can cross threads. */
  pool?: Pick<CommandPoolOptions, 'label' | 'queueFamily' | 'protected'> & { strategy?: PoolStrategy };
  /**
   * Browsers only: starts a Web Worker whose script calls {@link serveRecorder}. For a module that a bundler has to
   * process, and for a content security policy that forbids `blob:` workers.
   */
  worker?: () => object;
}

/** How the secondaries of one frame begin. `renderPassContinue` defaults to whether a render pass is inherited. */
export interface RecordOptions<Job = unknown, FrameData = unknown> extends Omit<BeginOptions, 'inheritance'> {
  /** What every secondary inherits, or for a frame of several passes, a function that says it for each job. */
  inheritance?: Inheritance | ((job: Job) => Inheritance | undefined);
  /** Given to every job of this call, structured-cloned. */
  frameData?: FrameData;
}

/** A pool of threads that record secondary command buffers. Idle, it lets Node exit. */
export interface Recorders<Job = unknown, FrameData = unknown> extends AsyncDisposable {
  /** The number of recording threads; 0 when the caller records. */
  readonly threads: number;
  /** How many calls of `record` keep their secondaries at once. */
  readonly framesInFlight: number;
  /**
   * Records one frame: a secondary for each job, in job order. It first frees the secondaries of the call
   * `framesInFlight` before this one, and waits if they are still pending. If jobs throw, it rejects with the
   * exception of the first of them.
   */
  record(jobs: readonly Job[], options?: RecordOptions<Job, FrameData>): Promise<CommandBuffer[]>;
  /** Command memory, summed over all the threads' pools. */
  stats(): { reservedBytes: number; usedBytes: number };
  /** Stops the threads, waits until no secondary is pending, and destroys the pools. */
  destroy(): Promise<void>;
}
