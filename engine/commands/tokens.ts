import { Token } from '../layout/tokens.ts';

/**
 * The first word of each device-generated command. Its arguments follow, one 32-bit word each.
 *
 * - `nop`: none. It is 0, so a zeroed buffer does nothing.
 * - `end`: none. The rest of the buffer is not read.
 * - `bindPipeline`: a position in `pipelines`.
 * - `bindVertexBuffer`: the binding, a position in `buffers`, a byte offset.
 * - `bindIndexBuffer`: a position in `buffers`, the bytes of an index (2 or 4), a byte offset.
 * - `pushConstants`: a byte offset, a number of bytes, and then those bytes.
 * - `draw`, `drawIndexed`, `dispatch`: every argument of that command.
 */
export const CommandToken: Readonly<
  Record<
    | 'nop'
    | 'end'
    | 'bindPipeline'
    | 'bindVertexBuffer'
    | 'bindIndexBuffer'
    | 'pushConstants'
    | 'draw'
    | 'drawIndexed'
    | 'dispatch',
    number
  >
> = Object.freeze(Object.fromEntries(Object.entries(Token)) as typeof Token);
