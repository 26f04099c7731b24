// Whatever goes wrong, the user gets one line on stderr and a non-zero exit. LAPILLI_DEBUG=1 adds the stack.

/** Text from files and flags must not be able to start a line or steer the terminal. */
export const oneLine = (text: string): string => text.replace(/\s*[\p{Cc}\u2028\u2029][\p{Cc}\s]*/gu, ' ').trim();

export const messageOf = (error: unknown): string => oneLine(error instanceof Error ? error.message : String(error));

/** Prints the error and makes the process fail when it ends. `subject` is the file or step that it concerns. */
export function reportError(error: unknown, subject?: string): void {
  console.error(`lapilli: ${subject === undefined ? '' : `${oneLine(subject)}: `}${messageOf(error)}`);
  if (process.env.LAPILLI_DEBUG) console.error(error);
  process.exitCode = 1;
}

export function reportWarning(message: string): void {
  console.error(`lapilli: warning: ${oneLine(message)}`);
}
