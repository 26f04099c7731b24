import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

/** Runs Node to its end, and gives what it printed. Rejects if it fails or does not exit by itself. */
export async function runNode(args, options = {}) {
  return (await promisify(execFile)(process.execPath, args, { timeout: 55_000, ...options })).stdout;
}
