// What runs on a recording thread: the user's module, and a command pool for each frame in flight.
// The thread only allocates and records. The caller recycles, because only it knows when a frame is over.
import { attachDevice, type CommandPool, type Device, ValidationError } from 'lapilli';
import { packError } from './errors.ts';
import { type Batch, mapRuns, type Reply, type ThreadConfig, unpackBegin, type WorkerConfig } from './protocol.ts';
import type { RecorderModule } from './types.ts';

type AnyModule = RecorderModule<unknown, unknown, unknown, unknown>;
export type RunBatch = (batch: Batch | null) => Promise<Reply>;

export const importModule = (url: string): Promise<object> => import(url);

function asRecorderModule(exports: object, url = 'The recorder module'): AnyModule {
  if ('record' in exports && typeof exports.record === 'function') return exports as AnyModule;
  throw new TypeError(`${url} exports no function named "record".`);
}

class Recorder {
  readonly #pools: { readonly epoch: number; readonly pool: CommandPool }[] = [];

  constructor(
    private readonly device: Device,
    private readonly module: AnyModule,
    private readonly state: unknown,
    private readonly poolOptions: ThreadConfig['pool'],
  ) {}

  /** Fills `reply` as it goes, so that it is complete up to a job that throws. */
  async record(batch: Batch, reply: Reply): Promise<void> {
    const { device, state } = this;
    const pool = this.#poolFor(batch);
    reply.pool = pool.handle;
    const begins = mapRuns(batch.begins, (begin) => unpackBegin(device, begin));
    for (const [index, job] of batch.jobs.entries()) {
      const jobIndex = batch.firstJob + index;
      const commands = pool.allocate('secondary', { label: `job ${jobIndex}` });
      reply.secondaries.push(commands.handle);
      commands.begin(begins[index]);
      const recording = this.module.record(commands, job, { device, state, frameData: batch.frameData, jobIndex });
      if (recording) await recording;
      commands.end();
    }
  }

  #poolFor({ slot, epoch }: Batch): CommandPool {
    const known = this.#pools[slot];
    if (known?.epoch === epoch) return known.pool;
    const pool = this.device.createCommandPool({ label: 'recorders', transient: true, ...this.poolOptions });
    this.#pools[slot] = { epoch, pool };
    return pool;
  }
}

/** `connect` runs at the first batch, so that a failure to start is reported like a job's. */
export function createBatchRunner(
  config: ThreadConfig,
  connect: () => Promise<readonly [device: Device, exports: object]>,
): RunBatch {
  const start = async () => {
    const [device, exports] = await connect();
    const module = asRecorderModule(exports, config.moduleUrl);
    return new Recorder(device, module, await module.setup?.(device, config.data), config.pool);
  };
  let started: Promise<Recorder> | undefined;
  return async (batch) => {
    const reply: Reply = { secondaries: [] };
    try {
      started ??= start();
      const recorder = await started;
      if (batch) await recorder.record(batch, reply);
    } catch (error) {
      reply.error = packError(error);
    }
    return reply;
  };
}

function loadNamedModule({ moduleUrl }: ThreadConfig): Promise<object> {
  if (moduleUrl !== undefined) return importModule(moduleUrl);
  throw new ValidationError(
    'Cannot create recorders: a function cannot reach another thread. ' +
      'Give the module as a URL, or in a browser add the worker option.',
  );
}

/** For a worker thread. Without `exports` it imports the module that the caller named. */
export const createWorkerRunner = (config: WorkerConfig, exports?: object): RunBatch =>
  createBatchRunner(config, async () => {
    const module = exports ?? (await loadNamedModule(config));
    return [await attachDevice(config.device), module];
  });
