import { expose } from 'comlink';
import { parentEndpoint } from '../../../engine/platform/browser/endpoint.ts';
import type { Batch, Reply, WorkerConfig } from '../protocol.ts';
import { createWorkerRunner, type RunBatch } from '../recorder.ts';
import type { RecorderModule } from '../types.ts';

/** What a recording Web Worker offers its creator. */
export interface RecorderService {
  configure(config: WorkerConfig): void;
  run(batch: Batch | null): Promise<Reply>;
}

/**
 * Makes this Web Worker a recording thread, for the `worker` option of {@link createRecorders}. Call it before the
 * script's first `await`. Without an argument, the thread imports the URL in the `module` option.
 */
export function serveRecorder(module?: RecorderModule): void {
  let runBatch: RunBatch;
  const service: RecorderService = {
    configure(config) {
      runBatch = createWorkerRunner(config, module);
    },
    run: (batch) => runBatch(batch),
  };
  expose(service, parentEndpoint());
}
