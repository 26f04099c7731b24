import { randomUUID } from 'node:crypto';
import { access, constants, mkdir, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { messageOf } from './errors.ts';

function cannotWrite(path: string, cause: unknown): Error {
  const errno = cause instanceof Error && 'errno' in cause ? Number(cause.errno) : 0;
  return new Error(`Cannot write ${path}: ${getSystemErrorMap().get(errno)?.[1] ?? messageOf(cause)}.`, { cause });
}

/** Makes the file's folder and fails if the file could not be written. Call it before long work. */
export async function prepareOutput(path: string): Promise<void> {
  try {
    if (path === '') throw new Error('the name is empty');
    const existing = await stat(path).catch(() => undefined);
    if (existing?.isDirectory() || /[/\\]$/.test(path)) throw new Error('it is a folder');
    if (!existing) await mkdir(dirname(path), { recursive: true });
    await access(existing ? path : dirname(path), constants.W_OK);
  } catch (cause) {
    throw cannotWrite(path, cause);
  }
}

/** Afterwards the file holds all of `data`, or is as it was. Missing folders are made. */
export async function writeWhole(path: string, data: string | Uint8Array): Promise<void> {
  await prepareOutput(path);
  try {
    const existing = await stat(path).catch(() => undefined);
    // A pipe or a device such as /dev/stdout must be written to, not replaced.
    if (existing && !existing.isFile()) await writeFile(path, data);
    else await replace(existing ? await realpath(path) : path, data, existing?.mode);
  } catch (cause) {
    throw cannotWrite(path, cause);
  }
}

async function replace(path: string, data: string | Uint8Array, mode: number | undefined): Promise<void> {
  const draft = join(dirname(path), `.lapilli-${randomUUID()}.tmp`);
  try {
    await writeFile(draft, data, { flag: 'wx', mode });
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  }
}
