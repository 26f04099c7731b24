// Executing secondaries. The interpreter calls into their streams, so nothing is copied.
import type { CommandBuffer } from '../api/commands.ts';
import type { ObjectEntry, Wrapper } from '../device/objects.ts';
import {
  ActiveQuery,
  CommandBufferRecord,
  Contents,
  INHERITS_VIEWPORT,
  SIMULTANEOUS_USE,
} from '../layout/command-buffer.ts';
import { ObjectKind } from '../layout/objects.ts';
import { Execute, Opcode } from '../layout/stream.ts';
import { definedItems, SCISSOR, VIEWPORT } from './dynamic-state.ts';
import type { Encoder } from './encoder.ts';
import { alertParents } from './lifecycle.ts';
import { noteNeeded } from './readiness.ts';
import { fieldOf, hasFlag, setField } from './record.ts';
import { checkSecondary, isParentOf, refuseSecondary } from './secondary-rules.ts';
import { commitUse, markListed, newUseScope, reserveUse } from './uses.ts';

const INHERITABLE = VIEWPORT | SCISSOR;
const NOT_INHERITED = 'VUID-vkCmdDraw-None-07850';

function checkParent(encoder: Encoder): void {
  if (!encoder.validation) return;
  if (encoder.isSecondary && !encoder.context.features.nestedCommandBuffer) {
    encoder.refuse('it is a secondary, and the nestedCommandBuffer feature is off.', 'commandBuffer-00087');
  }
  if (encoder.renderPass && encoder.get(CommandBufferRecord.contents) === Contents.inline) {
    encoder.refuse("this subpass holds only inline commands. Begin it with contents 'secondary'.", 'contents-00095');
  }
  const activePools =
    encoder.get(CommandBufferRecord.occlusionQuery + ActiveQuery.pool) |
    encoder.get(CommandBufferRecord.statisticsQuery + ActiveQuery.pool);
  if (activePools !== 0 && !encoder.context.features.inheritedQueries) {
    encoder.refuse('a query is active, and the inheritedQueries feature is off. End it first.', 'commandBuffer-00101');
  }
}

function checkRepeats(encoder: Encoder, secondaries: readonly ObjectEntry[]): void {
  const list = newUseScope();
  for (const secondary of secondaries) {
    if (markListed(secondary, list) || hasFlag(encoder.context, secondary.address, SIMULTANEOUS_USE)) continue;
    const problem = 'is in the list twice. Begin it with simultaneousUse.';
    refuseSecondary(encoder, secondary.address, problem, 'pCommandBuffers-00093');
  }
}

function checkDepthRange(encoder: Encoder, secondary: number, viewportSource: number): void {
  const { floats } = encoder;
  const depth = (record: number, offset: number) => floats[(record + offset) >>> 2];
  const differ = (offset: number) => depth(secondary, offset) !== depth(viewportSource, offset);
  if (!differ(CommandBufferRecord.minDepth) && !differ(CommandBufferRecord.maxDepth)) return;
  const range = (record: number) =>
    `${depth(record, CommandBufferRecord.minDepth)} to ${depth(record, CommandBufferRecord.maxDepth)}`;
  const problem = `inherits depths from ${range(secondary)}, but the viewport has ${range(viewportSource)}.`;
  refuseSecondary(encoder, secondary, problem, NOT_INHERITED);
}

/**
 * Follows the viewport and scissor from this buffer through the secondaries in order, each of which may take them
 * or change them. Gives the items that they take from this buffer itself.
 */
function checkInheritedState(encoder: Encoder, secondaries: readonly ObjectEntry[]): number {
  const { context } = encoder;
  let defined = definedItems(encoder) & INHERITABLE;
  let viewportSource = encoder.entry.address;
  let changed = 0;
  let taken = 0;
  for (const { address: record } of secondaries) {
    const needed = hasFlag(context, record, INHERITS_VIEWPORT)
      ? fieldOf(context, record, CommandBufferRecord.neededDynamic) & INHERITABLE
      : 0;
    if (needed & ~defined) {
      const problem = `inherits the ${needed & ~defined & VIEWPORT ? 'viewport' : 'scissor'}, which is undefined there.`;
      refuseSecondary(encoder, record, `${problem} Set it before executeCommands.`, NOT_INHERITED);
    }
    if (needed & VIEWPORT) checkDepthRange(encoder, record, viewportSource);
    const touched = fieldOf(context, record, CommandBufferRecord.touchedDynamic) & INHERITABLE;
    taken |= needed & ~changed;
    changed |= touched;
    defined = (defined & ~touched) | (fieldOf(context, record, CommandBufferRecord.definedDynamic) & touched);
    if (touched & VIEWPORT) viewportSource = record;
  }
  return taken;
}

function append(encoder: Encoder, secondary: ObjectEntry): void {
  const { context, entry } = encoder;
  const record = secondary.address;
  const at = reserveUse(encoder, Opcode.execute, Execute.SIZE, secondary, record);
  if (at === 0) return;
  const version = encoder.get(CommandBufferRecord.version);
  if (!hasFlag(context, record, SIMULTANEOUS_USE) && !isParentOf(encoder, record)) {
    // This makes its last parent invalid.
    context.i32[(record + CommandBufferRecord.link) >>> 2]!++;
    alertParents(context, record);
    setField(context, record, CommandBufferRecord.parentSlot, entry.slot);
    setField(context, record, CommandBufferRecord.parentGeneration, entry.generation);
    setField(context, record, CommandBufferRecord.parentVersion, version);
  }
  setField(context, record, CommandBufferRecord.parent, entry.address);
  encoder.put(at + Execute.version, fieldOf(context, record, CommandBufferRecord.version));
  encoder.put(at + Execute.link, fieldOf(context, record, CommandBufferRecord.link));
  commitUse(encoder, at);
  const nesting = fieldOf(context, record, CommandBufferRecord.nesting) + 1;
  encoder.set(CommandBufferRecord.nesting, Math.max(nesting, encoder.get(CommandBufferRecord.nesting)));
  encoder.include(CommandBufferRecord.queriesBegun, fieldOf(context, record, CommandBufferRecord.queriesBegun));
}

export function executeCommands(encoder: Encoder, given: readonly CommandBuffer[]): void {
  encoder.enter('execute secondaries', 'vkCmdExecuteCommands');
  checkParent(encoder);
  const secondaries: ObjectEntry[] = [];
  for (const secondary of encoder.list(given, 'the secondaries')) {
    secondaries.push(encoder.resolve<Wrapper>(secondary, ObjectKind['command-buffer']).entry);
  }
  for (const secondary of secondaries) checkSecondary(encoder, secondary);
  if (encoder.validation) {
    if (secondaries.length > 1) checkRepeats(encoder, secondaries);
    if (encoder.renderPass) noteNeeded(encoder, checkInheritedState(encoder, secondaries));
  }
  for (const secondary of secondaries) append(encoder, secondary);
  encoder.clearFrom(CommandBufferRecord.definedDynamic);
  encoder.set(CommandBufferRecord.touchedDynamic, -1);
  encoder.forgetBindings();
}
