// Heap blocks that hold what JavaScript made: text, JSON, bytes, and compiled programs.
import { aligned, array, struct } from './define.ts';

export const Blob = struct({ length: 'u32', bytes: aligned(8, array('u8', 0)) });

/** Where one thread has put a program's functions in its table. */
export const ProgramLink = struct({ threadId: 'u32', tableBase: 'u32' });

/** The links, one for each seat, are followed by the module and its constant data. */
export const Program = struct({
  /** Tells this program from an earlier one at the same address. Zero once it is freed. */
  serial: 'u32',
  wasm: 'usize',
  wasmLength: 'u32',
  constants: 'usize',
  links: array(ProgramLink, 0),
});
