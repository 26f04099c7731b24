// What generated code may assume about the memory and the thread it runs on.

/** Addresses below this always read as zero: out-of-range loads are sent there. Nothing may write to them. */
export const ZERO_PAGE_BYTES = 256;

/** Per-thread memory for private arrays, workgroup memory and values that live across barriers. */
export const PROGRAM_STACK_BYTES = 4 << 20;

/** The stack's first word counts finished units of work (workgroups, tasks), so the watchdog can tell slow from stuck. */
export const PROGRAM_PROGRESS_OFFSET = 0;
