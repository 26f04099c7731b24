// Conditional rendering.
import type { Buffer } from '../api/resources.ts';
import { CommandBufferRecord, INHERITS_CONDITION } from '../layout/command-buffer.ts';
import { BeginCondition, Opcode } from '../layout/stream.ts';
import type { Encoder } from './encoder.ts';
import { resolveSource } from './indirect.ts';
import { scopeOf } from './render-passes.ts';
import { putSpan } from './uses.ts';

const PREDICATE_BYTES = 4;
const RULE = 'VUID-VkConditionalRenderingBeginInfoEXT-offset';

export function beginConditionalRendering(encoder: Encoder, given: Buffer, offset: number, inverted: boolean): void {
  encoder.enter('begin conditional rendering', 'vkCmdBeginConditionalRenderingEXT', 'compute');
  encoder.requireFeature('conditionalRendering');
  if (encoder.get(CommandBufferRecord.condition) !== 0)
    encoder.refuse('it is active already. End it first.', 'None-01980');
  if (encoder.get(CommandBufferRecord.flags) & INHERITS_CONDITION && encoder.validation) {
    encoder.refuse('it may be active already, since this secondary inherits it.', 'None-01980');
  }
  const buffer = resolveSource(encoder, given, offset, PREDICATE_BYTES, `${RULE}-01984`, `${RULE}-01983`);
  encoder.use(buffer);
  const at = encoder.reserve(Opcode.beginCondition, BeginCondition.SIZE);
  if (at !== 0) {
    putSpan(encoder, at + BeginCondition.predicate, buffer, offset, PREDICATE_BYTES);
    encoder.put(at + BeginCondition.inverted, inverted ? 1 : 0);
    encoder.commit();
  }
  encoder.set(CommandBufferRecord.condition, scopeOf(encoder) + 1);
}

export function endConditionalRendering(encoder: Encoder): void {
  encoder.enter('end conditional rendering', 'vkCmdEndConditionalRenderingEXT', 'compute');
  const condition = encoder.get(CommandBufferRecord.condition);
  if (condition === 0) encoder.refuse('it is not active. Begin it first.', 'None-01985');
  if (condition !== scopeOf(encoder) + 1 && encoder.validation) {
    encoder.refuse('it began outside the render pass. End it after the pass.', 'None-01986');
  }
  encoder.emit(Opcode.endCondition);
  encoder.set(CommandBufferRecord.condition, 0);
}
