// Argument checks. Each takes the action being attempted, such as 'create buffer', for its message, and gives
// the value back. Pass constant strings: the message is built only on failure.
import { ValidationError } from './errors.ts';

export const MAX_U32 = 0xffff_ffff;
const MAX_QUOTED_LENGTH = 80;

/** Any value, as an error message shows it. */
export function show(value: unknown): string {
  if (typeof value === 'string') {
    return JSON.stringify(value.length > MAX_QUOTED_LENGTH ? `${value.slice(0, MAX_QUOTED_LENGTH)}…` : value);
  }
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  return Array.isArray(value) ? 'an array' : 'an object';
}

/** The error for "Cannot `action`: `problem`", where the problem ends with its own full stop. */
export function cannot(action: string, problem: string, vuid?: string): ValidationError {
  return new ValidationError(`Cannot ${action}: ${problem}`, vuid);
}

export function badArgument(action: string, name: string, expected: string, value: unknown): ValidationError {
  return cannot(action, `${name} must be ${expected}, but it is ${show(value)}.`);
}

export function checkInteger(value: unknown, min: number, max: number, action: string, name: string): number {
  if (Number.isInteger(value) && (value as number) >= min && (value as number) <= max) return value as number;
  throw badArgument(action, name, `an integer from ${min} to ${max}`, value);
}

export function checkU32(value: unknown, action: string, name: string): number {
  return typeof value === 'number' && value >>> 0 === value ? value : checkInteger(value, 0, MAX_U32, action, name);
}

export function checkFinite(value: unknown, action: string, name: string): number {
  if (Number.isFinite(value)) return value as number;
  throw badArgument(action, name, 'a finite number', value);
}

/** A number from `min` to `max`, which may be infinite. NaN is refused. */
export function checkNumber(value: unknown, min: number, max: number, action: string, name: string): number {
  if (typeof value === 'number' && value >= min && value <= max) return value;
  throw badArgument(action, name, max === Infinity ? `${min} or more` : `a number from ${min} to ${max}`, value);
}

export function checkBigInt(value: unknown, max: bigint, action: string, name: string): bigint {
  if (typeof value === 'bigint' && value >= 0n && value <= max) return value;
  throw badArgument(action, name, `a bigint from 0n to ${max}n`, value);
}

/** That `offset` and `size` are integers that lie within `limit` bytes. */
export function checkRange(offset: unknown, size: unknown, limit: number, action: string): void {
  const end = checkU32(offset, action, 'the offset') + checkU32(size, action, 'the size');
  if (end > limit)
    throw cannot(action, `${size} bytes from offset ${offset} end at ${end}, past the size of ${limit}.`);
}

export function checkOneOf<T extends string | number>(
  value: unknown,
  allowed: readonly T[],
  action: string,
  name: string,
): T {
  if (allowed.includes(value as T)) return value as T;
  throw badArgument(action, name, `one of ${allowed.map(show).join(', ')}`, value);
}

/** Looks an enum string up in a table, such as a layout's enumeration. */
export function checkEnum<T>(value: unknown, table: Readonly<Record<string, T>>, action: string, name: string): T {
  if (typeof value === 'string' && Object.hasOwn(table, value)) return table[value] as T;
  throw badArgument(action, name, `one of ${Object.keys(table).map(show).join(', ')}`, value);
}

export function checkArray<T>(value: readonly T[], action: string, name: string): readonly T[] {
  if (Array.isArray(value)) return value;
  throw badArgument(action, name, 'an array', value);
}

export function checkOptions<T>(value: T, action: string, name = 'the options'): T & object {
  if (typeof value === 'object' && value !== null) return value;
  throw badArgument(action, name, 'an object', value);
}
