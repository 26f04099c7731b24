// The axes of the benchmark. A strategy or workload is a built-in name or the path of a user's module; both
// the main thread and the recording threads load it from that string.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InvalidArgumentError } from 'commander';
import type { CustomStrategy, PoolStrategy } from 'lapilli';
import type { PoolWorkload } from 'lapilli/strategies';
import { messageOf } from '../../errors.ts';
import { listOf } from '../../flags.ts';
import { WORKLOADS } from './workloads.ts';

export const BUILT_IN_STRATEGIES: readonly PoolStrategy[] = ['ring', 'linear', 'free-list', 'size-class', 'heap'];
export const RECYCLING = ['reset-pool', 'reset-buffer', 'free'] as const;
export type Recycling = (typeof RECYCLING)[number];

/** The cells of the matrix that are compared with each other. */
export interface Group {
  workload: string;
  threads: number;
  cells: { strategy: string; recycling: Recycling }[];
}

const MOST_FRAMES_IN_FLIGHT = 64;
const LONGEST_LIFETIME = 100_000;

export function nameOrModule(names: readonly string[]): (text: string, earlier?: string[]) => string[] {
  const parse = (text: string) => {
    if (names.includes(text)) return text;
    if (!/[./\\]/.test(text)) throw new InvalidArgumentError(`Use ${names.join(', ')}, or the path of a module.`);
    if (!existsSync(text)) throw new InvalidArgumentError(`There is no file ${text}.`);
    return resolve(text);
  };
  // A path may hold a comma.
  return (text, earlier = []) => (existsSync(text) ? [...earlier, parse(text)] : listOf(parse)(text, earlier));
}

async function loadModule<T>(kind: string, path: string, problemWith: (value: T) => string | undefined): Promise<T> {
  try {
    const value = (await import(pathToFileURL(path).href)).default;
    const problem = typeof value === 'object' && value ? problemWith(value) : 'its default export must be an object';
    if (problem !== undefined) throw new Error(problem);
    return value;
  } catch (cause) {
    throw new Error(`Cannot load ${kind} ${path}: ${messageOf(cause).replace(/\.$/, '')}.`, { cause });
  }
}

const isName = (value: unknown): boolean => typeof value === 'string' && /^[^\p{Cc}]+$/u.test(value);
const isCount = (value: unknown, most: number): boolean =>
  typeof value === 'number' && Number.isInteger(value) && value >= 1 && value <= most;

function problemWithStrategy({ name, create }: CustomStrategy): string | undefined {
  if (!isName(name)) return 'name must be one line of text';
  return typeof create === 'function' ? undefined : 'create must be a function';
}

function problemWithWorkload(workload: PoolWorkload): string | undefined {
  const { name, description = name, frames, framesInFlight = 1, createRecorder } = workload;
  if (!isName(name)) return 'name must be one line of text';
  if (!isName(description)) return 'description must be one line of text';
  if (!isCount(framesInFlight, MOST_FRAMES_IN_FLIGHT)) return `framesInFlight must be 1 to ${MOST_FRAMES_IN_FLIGHT}`;
  if (createRecorder !== undefined && typeof createRecorder !== 'function') return 'createRecorder must be a function';
  if (!Array.isArray(frames)) return 'frames must be an array';
  for (const [frame, plan] of frames.entries()) {
    if (!Array.isArray(plan?.buffers)) return `frames[${frame}].buffers must be an array`;
    for (const [index, buffer] of plan.buffers.entries()) {
      const where = `frames[${frame}].buffers[${index}]`;
      if (!isCount(buffer?.commands, 2 ** 31)) return `${where}.commands must be a whole number, 1 or more`;
      if (!isCount(buffer.lifetime ?? 1, LONGEST_LIFETIME)) return `${where}.lifetime must be 1 to ${LONGEST_LIFETIME}`;
    }
  }
  return frames.some((plan) => plan.buffers.length > 0) ? undefined : 'no frame has a buffer';
}

export async function loadStrategy(source: string): Promise<PoolStrategy | CustomStrategy> {
  return BUILT_IN_STRATEGIES.find((name) => name === source) ?? loadModule('strategy', source, problemWithStrategy);
}

export async function loadWorkload(source: string): Promise<PoolWorkload> {
  return WORKLOADS[source] ?? loadModule('workload', source, problemWithWorkload);
}
