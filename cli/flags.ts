// Parsers for commander. Each refuses a bad value with a sentence that says what a good one is.
import { InvalidArgumentError } from 'commander';

export type FlagParser<T> = (text: string) => T;

export function integer(minimum: number, maximum: number): FlagParser<number> {
  return (text) => {
    const value = /^[+-]?\d+$/.test(text.trim()) ? Number(text) : Number.NaN;
    if (value >= minimum && value <= maximum) return value;
    throw new InvalidArgumentError(`Use a whole number from ${minimum} to ${maximum}.`);
  };
}

export function decimal(minimum = -Infinity, maximum = Infinity): FlagParser<number> {
  return (text) => {
    const value = text.trim() === '' ? Number.NaN : Number(text);
    if (Number.isFinite(value) && value >= minimum && value <= maximum) return value;
    const from = minimum > -Infinity ? ` from ${minimum}` : '';
    const to = maximum < Infinity ? ` up to ${maximum}` : '';
    throw new InvalidArgumentError(`Use a number${from}${to}.`);
  };
}

/** `1920x1080`. */
export function size(largestSide: number): FlagParser<{ width: number; height: number }> {
  return (text) => {
    const [width = 0, height = 0] = /^(\d+)[x×](\d+)$/i.exec(text.trim())?.slice(1).map(Number) ?? [];
    if (Math.min(width, height) >= 1 && Math.max(width, height) <= largestSide) return { width, height };
    throw new InvalidArgumentError(`Use WIDTHxHEIGHT, such as 1920x1080, with sides from 1 to ${largestSide}.`);
  };
}

export function oneOf<const Choice extends string>(choices: readonly Choice[]): FlagParser<Choice> {
  return (text) => {
    const choice = choices.find((candidate) => candidate === text);
    if (choice !== undefined) return choice;
    throw new InvalidArgumentError(`Use one of ${choices.join(', ')}.`);
  };
}

/** For a flag that takes `a,b` or is repeated. Give it no default value, which the first use would add to. */
export function listOf<T>(item: FlagParser<T>): (text: string, earlier?: T[]) => T[] {
  return (text, earlier = []) => [...new Set([...earlier, ...text.split(',').map((part) => item(part.trim()))])];
}

export const MOST_THREADS = 64;
/** A count of executor threads: 0 runs the work on the calling thread. */
export const executorCount = integer(0, MOST_THREADS);
