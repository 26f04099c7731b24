/** A model cannot be read, is past a limit, or lacks what was asked of it. The message is one line. */
export class GltfError extends Error {
  override readonly name = 'GltfError';
}

export function fail(message: string, cause?: unknown): never {
  throw new GltfError(message, cause === undefined ? undefined : { cause });
}

export const reasonOf = (cause: unknown): string =>
  (cause instanceof Error ? cause.message : String(cause)).replace(/\s+/g, ' ').replace(/\.$/, '');

const LONGEST_QUOTE = 200;

/** A value from a file, short and on one line. */
export function quote(value: unknown): string {
  const text = typeof value === 'number' ? String(value) : (JSON.stringify(value) ?? 'missing');
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text;
}

export const grouped = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');

/** The index of the scene, camera or animation that the user asked for by index or name. */
export function pick(kind: string, names: readonly string[], wanted: number | string): number {
  const index = typeof wanted === 'number' ? wanted : names.indexOf(wanted);
  if (names[index] !== undefined) return index;
  const listed = names.slice(0, 12).map((name, at) => (name ? `${at} ${quote(name)}` : `${at}`));
  const more = names.length > listed.length ? ', ...' : '';
  return fail(`There is no ${kind} ${quote(wanted)}. The model has ${listed.join(', ') || 'none'}${more}.`);
}

/** For a promise that is awaited later, or never if something else fails first. */
export function deferFailure<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => {});
  return promise;
}
