import { Program } from '../generated/blob';
import { loadProgram } from './host';
import { seatIndex, threadId } from './thread';

/** The index for `call_indirect` of a program's function. It holds on this thread only. @inline */
export function programEntry(program: usize, functionIndex: u32): u32 {
  const link = Program.at(program).links(seatIndex());
  if (link.threadId !== threadId()) {
    link.tableBase = loadProgram(program);
    link.threadId = threadId();
  }
  return link.tableBase + functionIndex;
}
