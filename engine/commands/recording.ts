// Beginning, ending and resetting a command buffer.
import type { BeginOptions } from '../api/commands.ts';
import { checkOptions } from '../device/checks.ts';
import { DeviceError } from '../device/errors.ts';
import { Block } from '../layout/arena.ts';
import {
  ActiveQuery,
  CommandBufferRecord,
  ONE_EXECUTION,
  ONE_TIME_SUBMIT,
  Phase,
  PROTECTED,
  SECONDARY,
  SIMULTANEOUS_USE,
} from '../layout/command-buffer.ts';
import { TraceKind } from '../layout/trace.ts';
import { deviceMaskProblem } from './device-mask.ts';
import type { Encoder } from './encoder.ts';
import { applyInheritance, checkInheritance } from './inheritance.ts';
import { explainState, firstBrokenUse, peekStatus } from './lifecycle.ts';
import { fieldOf } from './record.ts';

const NO_OPTIONS: BeginOptions = {};
const BEGIN_BUSY = 'VUID-vkBeginCommandBuffer-commandBuffer-00049';
const RESET_ADVICE = 'Reset the whole pool, or create it with resetCommandBuffer.';

/** Takes the pool's lock for a call on one of its buffers. */
function enterPool(encoder: Encoder, verb: 'begin' | 'reset'): void {
  if (!encoder.entry.alive) throw encoder.refusal(verb, encoder.explainNotRecording());
  encoder.pool.enter(verb, encoder, verb);
  if (encoder.entry.alive) return;
  encoder.pool.leave();
  throw encoder.refusal(verb, encoder.explainNotRecording());
}

function resetLocked(encoder: Encoder, verb: string, status: number, pendingVuid: string): void {
  const { pool, entry } = encoder;
  if (status === Phase.recording) pool.guard.takeOver(verb, encoder);
  else pool.guard.requireUnheld(verb, encoder);
  if (status !== Phase.initial && !pool.resetRecord(entry.address))
    throw encoder.refusal(verb, `it ${explainState(entry)}`, pendingVuid);
}

function checkUsage(encoder: Encoder, { oneTimeSubmit, simultaneousUse, deviceMask }: BeginOptions): void {
  if (oneTimeSubmit && simultaneousUse && !encoder.isSecondary && encoder.validation) {
    const problem = 'a primary cannot have both oneTimeSubmit and simultaneousUse. Choose one.';
    throw encoder.refusal('begin', problem, 'VUID-vkBeginCommandBuffer-commandBuffer-02840');
  }
  const problem = deviceMask === undefined ? undefined : deviceMaskProblem(encoder.context, deviceMask);
  if (!problem) return;
  const vuid = `VUID-VkDeviceGroupCommandBufferBeginInfo-deviceMask-${deviceMask === 0 ? '00107' : '00106'}`;
  throw encoder.refusal('begin', problem, vuid);
}

function checkCanBegin(encoder: Encoder, status: number): void {
  const { context, entry, pool } = encoder;
  // A recording that has become invalid can be begun again, like any invalid buffer.
  if (status >= ONE_EXECUTION || (status === Phase.recording && firstBrokenUse(context, entry.address) === 0)) {
    throw encoder.refusal('begin', `it ${explainState(entry)}`, BEGIN_BUSY);
  }
  if (status === Phase.initial || pool.resetsBuffers || !encoder.validation) return;
  const problem = `it has been recorded, and its pool cannot reset single buffers. ${RESET_ADVICE}`;
  throw encoder.refusal('begin', problem, 'VUID-vkBeginCommandBuffer-commandBuffer-00050');
}

export function begin(encoder: Encoder, options: BeginOptions = NO_OPTIONS): void {
  const { context, entry, pool } = encoder;
  const { oneTimeSubmit, simultaneousUse, deviceMask } = checkOptions(options, 'begin a command buffer');
  checkUsage(encoder, options);
  const inherited = encoder.isSecondary ? checkInheritance(encoder, options) : undefined;
  const flags =
    (encoder.isSecondary ? SECONDARY : 0) |
    (encoder.protected ? PROTECTED : 0) |
    (oneTimeSubmit ? ONE_TIME_SUBMIT : 0) |
    (simultaneousUse ? SIMULTANEOUS_USE : 0);

  enterPool(encoder, 'begin');
  try {
    const status = peekStatus(context, entry.address);
    checkCanBegin(encoder, status);
    resetLocked(encoder, 'begin', status, BEGIN_BUSY);
    encoder.clearFrom(CommandBufferRecord.firstUse);
    encoder.set(CommandBufferRecord.flags, flags);
    encoder.set(CommandBufferRecord.initialDeviceMask, deviceMask ?? context.allDevicesMask);
    encoder.set(CommandBufferRecord.deviceMask, deviceMask ?? context.allDevicesMask);
    pool.guard.open(entry.address, encoder.start());
    encoder.addBlock(0);
  } finally {
    pool.leave();
  }
  if (inherited) applyInheritance(encoder, inherited);
  encoder.beganAt = context.tracer?.now();
}

/** What is still open, and the end of the ID of the rule against that. */
function findUnfinished(encoder: Encoder): [what: string, rule: string] | undefined {
  if (encoder.renderPass && !encoder.isSecondary) return ['a render pass', 'commandBuffer-00060'];
  const isActive = (query: number) => encoder.get(query + ActiveQuery.pool) !== 0;
  if (isActive(CommandBufferRecord.occlusionQuery) || isActive(CommandBufferRecord.statisticsQuery)) {
    return ['a query', 'commandBuffer-00061'];
  }
  if (encoder.get(CommandBufferRecord.condition) !== 0) return ['conditional rendering', 'None-01978'];
  if (!encoder.isSecondary || !encoder.validation) return undefined;
  if (encoder.get(CommandBufferRecord.openLabels) > 0) return ['a debug label', 'commandBuffer-01815'];
  if (encoder.get(CommandBufferRecord.openMarkers) > 0) return ['a debug marker', 'commandBuffer-00062'];
  return undefined;
}

export function end(encoder: Encoder): void {
  const { context, entry, pool } = encoder;
  // A one-time secondary becomes invalid by running, which nothing announces.
  const isChecked = encoder.isCurrent && encoder.get(CommandBufferRecord.nesting) === 0;
  if (!isChecked && !encoder.resume()) {
    throw encoder.refusal('end', encoder.explainNotRecording(), 'VUID-vkEndCommandBuffer-commandBuffer-00059');
  }
  const ranOut = encoder.get(CommandBufferRecord.outOfMemory) !== 0;
  const unfinished = ranOut ? undefined : findUnfinished(encoder);
  if (unfinished) {
    const [what, rule] = unfinished;
    throw encoder.refusal('end', `${what} is still active. End that first.`, `VUID-vkEndCommandBuffer-${rule}`);
  }

  pool.enter('end', encoder, 'begin');
  try {
    encoder.requireToken();
    if (!ranOut) encoder.finish();
    encoder.detach();
    pool.guard.close(entry.address, ranOut ? Phase.invalid : Phase.executable);
  } finally {
    pool.leave();
  }
  if (ranOut) {
    const advice = 'Reset it; then destroy objects, trim command pools, or give createDevice more memory.';
    const message = `Cannot end ${encoder.describe()}: memory ran out while it was recorded. ${advice}`;
    throw new DeviceError('out-of-host-memory', message);
  }
  context.tracer?.span(
    TraceKind.record,
    encoder.beganAt ?? context.now(),
    encoder.label,
    entry.handle,
    bytesOf(encoder),
  );
}

function bytesOf(encoder: Encoder): number {
  let bytes = 0;
  for (let block = encoder.get(CommandBufferRecord.firstBlock) >>> 0; block !== 0; ) {
    bytes += fieldOf(encoder.context, block, Block.usedBytes);
    block = fieldOf(encoder.context, block, Block.next);
  }
  return bytes;
}

export function reset(encoder: Encoder): void {
  const { context, entry, pool } = encoder;
  enterPool(encoder, 'reset');
  try {
    const status = peekStatus(context, entry.address);
    if (status < ONE_EXECUTION && !pool.resetsBuffers && encoder.validation) {
      const problem = `its pool cannot reset single buffers. ${RESET_ADVICE}`;
      throw encoder.refusal('reset', problem, 'VUID-vkResetCommandBuffer-commandBuffer-00046');
    }
    resetLocked(encoder, 'reset', status, 'VUID-vkResetCommandBuffer-commandBuffer-00045');
  } finally {
    pool.leave();
  }
}
