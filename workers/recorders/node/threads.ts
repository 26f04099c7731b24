import { pathToFileURL } from 'node:url';
import { Piscina } from 'piscina';
import { inheritableExecArgv } from '../../../engine/platform/node/exec-argv.ts';
import { explainFailure } from '../errors.ts';
import type { Batch, Reply, Threads, ThreadsOptions } from '../protocol.ts';

/** A scheme has two letters or more, which tells a URL from a Windows path. */
export const moduleUrl = (name: string): string => (/^[a-z][a-z\d+.-]+:/i.test(name) ? name : pathToFileURL(name).href);

function createPiscina(options: ThreadsOptions, execArgv: string[]): Piscina<Batch | null, Reply> {
  try {
    return new Piscina({
      filename: new URL('./recorder.worker.js', import.meta.url).href,
      // A fixed number of threads: each keeps its pools and its module's state.
      minThreads: options.count,
      maxThreads: options.count,
      idleTimeout: Infinity,
      recordTiming: false,
      workerData: options.config,
      execArgv,
    });
  } catch (error) {
    // Flags of the whole process, such as V8's, apply to workers anyway, but Node refuses to be given them again.
    const { code, message } = error as NodeJS.ErrnoException;
    const refused = code === 'ERR_WORKER_INVALID_EXEC_ARGV' ? message.split(/[:,] /) : [];
    const accepted = execArgv.filter((flag) => !refused.includes(flag));
    if (accepted.length < execArgv.length) return createPiscina(options, accepted);
    throw explainFailure(error);
  }
}

export function startThreads(options: ThreadsOptions): Threads {
  const piscina = createPiscina(options, inheritableExecArgv());
  piscina.on('workerDestroy', options.onDeath);
  // An idle thread's crash arrives here, and Piscina replaces the thread. When it cannot, queued batches must fail.
  piscina.on('error', () => {
    if (piscina.threads.length === 0) void piscina.destroy();
  });
  return { run: (batch) => piscina.run(batch), stop: () => piscina.destroy() };
}
