// Piscina's task handler on each recording thread.
import { workerData } from 'node:worker_threads';
import { createWorkerRunner } from '../recorder.ts';

export default createWorkerRunner(workerData);
