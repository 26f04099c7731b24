// Undoes what submission did to a command buffer (engine/commands/submission.ts), once it has run.
import { CommandBufferRecord, ONE_EVENT_USE, ONE_EXECUTION, ONE_TIME_SUBMIT, Phase } from '../generated/command-buffer';
import { OPCODE_BITS, Opcode, Use } from '../generated/stream';
import { Event } from '../generated/sync';
import { unpinObject } from '../runtime/objects';

/** The buffer leaves `pending` last, after all that it uses: from then on its owner may free any of it. */
export function retireCommandBuffer(commandBuffer: usize): void {
  const record = CommandBufferRecord.at(commandBuffer);
  for (let use = Use.at(record.firstUse); use.address !== 0; use = Use.at(use.next)) {
    const opcode = use.header & ((1 << OPCODE_BITS) - 1);
    if (opcode === Opcode.UseEvent) atomic.sub<u32>(Event.at(use.target).queueUseAddress, ONE_EVENT_USE);
    if (opcode === Opcode.Execute) retireCommandBuffer(use.target);
    else unpinObject(use.slot);
  }
  const isSpent = (record.flags & ONE_TIME_SUBMIT) !== 0;
  let seen: u32;
  let retired: u32;
  do {
    seen = atomic.load<u32>(record.statusAddress);
    retired = seen - ONE_EXECUTION;
    if (isSpent && retired === Phase.Executable) retired = Phase.Invalid;
  } while (atomic.cmpxchg<u32>(record.statusAddress, seen, retired) !== seen);
}
