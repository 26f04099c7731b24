// The walk over a command stream. It is the serial part of a frame, so draws and push constants cost a few loads:
// the rasterizer gets pointers into the stream.
import { Block } from '../generated/arena';
import { CommandBufferRecord } from '../generated/command-buffer';
import { Activity, Interpreter } from '../generated/interpreter';
import {
  BeginCondition,
  BeginQuery,
  BeginRenderPass,
  BindBuffer,
  BindDescriptorSet,
  BindPipeline,
  ClearAttachments,
  Command,
  CopyQueries,
  Dispatch,
  DispatchIndirect,
  DrawIndirect,
  Generated,
  Label,
  OPCODE_BITS,
  Opcode,
  QueryRange,
  SetState,
  Unary,
  Use,
  WaitQueries,
} from '../generated/stream';
import { isEventSet, resetEvent, setEvent } from '../runtime/events';
import { checkIn } from '../runtime/loss';
import { runGenerated } from './generated';
import { beginRenderPass, clearRectangle, endRenderPass, finishDraws, startNextSubpass } from './passes';
import { beginQuery, copyQueries, endQuery, firstUnavailable, resetQueries, writeTimestamp } from './queries';
import { beginLabel, endLabel, insertLabel } from './report';
import {
  addressOf,
  bindDescriptorSet,
  bindIndexBuffer,
  bindPipeline,
  bindVertexBuffer,
  setDeviceMask,
  setState,
} from './state';
import { dispatchGroups, dispatchIndirect, drawFrom, drawIndexedFrom, drawIndirect, transfer } from './work';

/** Makes a command buffer the running one, at its first command. */
export function enterFrame(state: Interpreter, depth: u32, commandBuffer: usize, devices: u32): void {
  const record = CommandBufferRecord.at(commandBuffer);
  const frame = state.frames(depth);
  frame.commandBuffer = commandBuffer;
  frame.allowedDevices = devices & record.initialDeviceMask;
  frame.resumeAt = record.firstBlock + Block.SIZE;
  state.depth = depth;
  setDeviceMask(state, frame.allowedDevices);
}

/** Whether draws, dispatches and attachment clears take effect. @inline */
function isRendering(state: Interpreter): bool {
  return state.enabled > state.conditionFails;
}

/** Commands that take effect whatever the device mask is. Gives false for any other. */
function runOnEveryDevice(state: Interpreter, opcode: u32, at: usize, bytes: u32): bool {
  switch (opcode) {
    case Opcode.BindGraphicsPipeline:
    case Opcode.BindComputePipeline:
      bindPipeline(state, opcode === Opcode.BindComputePipeline, BindPipeline.at(at).variant, BindPipeline.at(at).slot);
      break;
    case Opcode.BindDescriptorSet:
      bindDescriptorSet(state, BindDescriptorSet.at(at));
      break;
    case Opcode.BindVertexBuffer:
      bindVertexBuffer(state, BindBuffer.at(at).selector, BindBuffer.at(at).span, 0);
      break;
    case Opcode.BindIndexBuffer:
      bindIndexBuffer(state, BindBuffer.at(at).selector, BindBuffer.at(at).span, 0);
      break;
    case Opcode.SetDynamicState:
      setState(state, SetState.at(at), bytes);
      break;
    case Opcode.SetDeviceMask:
      setDeviceMask(state, Unary.at(at).value);
      break;
    case Opcode.BeginRenderPass:
      beginRenderPass(state, BeginRenderPass.at(at));
      break;
    case Opcode.NextSubpass:
      startNextSubpass(state);
      break;
    case Opcode.EndRenderPass:
      endRenderPass(state);
      break;
    case Opcode.EndQuery:
      endQuery(state, QueryRange.at(at));
      break;
    case Opcode.EndCondition:
      state.conditionFails = 0;
      break;
    case Opcode.BeginLabel:
      beginLabel(state, Label.at(at).text);
      break;
    case Opcode.EndLabel:
      endLabel(state);
      break;
    case Opcode.InsertLabel:
      insertLabel(state, Label.at(at).text);
      break;
    default:
      return false;
  }
  return true;
}

/** Commands that the device mask filters. Those that only list a dependency do nothing. */
function runOnEnabledDevice(state: Interpreter, opcode: u32, at: usize, bytes: u32): void {
  switch (opcode) {
    case Opcode.SetDeviceState:
      setState(state, SetState.at(at), bytes);
      break;
    case Opcode.ClearAttachments:
      if (isRendering(state)) clearRectangle(state, ClearAttachments.at(at));
      break;
    case Opcode.DrawIndirect:
      if (isRendering(state)) drawIndirect(state, DrawIndirect.at(at));
      break;
    case Opcode.Dispatch:
      if (isRendering(state)) dispatchGroups(state, Dispatch.at(at));
      break;
    case Opcode.DispatchIndirect:
      if (isRendering(state)) {
        dispatchIndirect(state, state.pushConstants, addressOf(state, DispatchIndirect.at(at).source));
      }
      break;
    case Opcode.Generated:
      if (isRendering(state)) runGenerated(state, Generated.at(at));
      break;
    case Opcode.Transfer:
      transfer(state, Command.at(at).payloadAddress);
      break;
    // Outside a render pass each command finishes before the next starts, so only draws need a barrier.
    case Opcode.Barrier:
      finishDraws(state);
      break;
    case Opcode.SetEvent:
      setEvent(Unary.at(at).value);
      break;
    case Opcode.ResetEvent:
      resetEvent(Unary.at(at).value);
      break;
    case Opcode.BeginQuery:
      beginQuery(state, BeginQuery.at(at));
      break;
    case Opcode.WriteTimestamp:
      writeTimestamp(state, QueryRange.at(at));
      break;
    case Opcode.ResetQueries:
      resetQueries(state, QueryRange.at(at));
      break;
    case Opcode.CopyQueries:
      copyQueries(state, CopyQueries.at(at));
      break;
    case Opcode.BeginCondition: {
      const command = BeginCondition.at(at);
      const isZero = load<u32>(addressOf(state, command.predicate)) === 0;
      state.conditionFails = u32(isZero) ^ command.inverted;
      break;
    }
  }
}

/** Runs from where the current frame stopped. Gives zero at the primary's end, or an event that is not set. */
export function interpret(state: Interpreter): usize {
  let next = state.frames(state.depth).resumeAt;
  state.activity = Activity.None;
  while (true) {
    const at = next;
    const header = Command.at(at).header;
    const payload = Command.at(at).payloadAddress;
    const opcode = header & ((1 << OPCODE_BITS) - 1);
    next = at + (header >>> OPCODE_BITS);
    switch (opcode) {
      case Opcode.PushConstants:
        state.pushConstants = (payload + 4) & ~7;
        break;
      case Opcode.Draw:
        if (isRendering(state)) drawFrom(state, state.pushConstants, payload, 0);
        break;
      case Opcode.DrawIndexed:
        if (isRendering(state)) drawIndexedFrom(state, state.pushConstants, payload, 0);
        break;
      case Opcode.Jump:
        checkIn();
        next = Unary.at(at).value;
        break;
      case Opcode.Execute: {
        if (!state.enabled) break;
        checkIn();
        const caller = state.frames(state.depth);
        caller.resumeAt = next;
        enterFrame(state, state.depth + 1, Use.at(at).target, caller.currentDevices);
        next = state.frames(state.depth).resumeAt;
        break;
      }
      case Opcode.End: {
        if (state.depth === 0) return 0;
        const caller = state.frames(--state.depth);
        setDeviceMask(state, caller.currentDevices);
        next = caller.resumeAt;
        break;
      }
      case Opcode.WaitEvent:
      case Opcode.WaitQueries: {
        if (!state.enabled) break;
        finishDraws(state);
        const event =
          opcode === Opcode.WaitEvent ? (Unary.at(at).value as usize) : firstUnavailable(state, WaitQueries.at(at));
        if (event === 0 || (opcode === Opcode.WaitEvent && isEventSet(event))) break;
        state.frames(state.depth).resumeAt = at;
        state.activity = Activity.Event;
        return event;
      }
      default: {
        const bytes = header >>> OPCODE_BITS;
        if (!runOnEveryDevice(state, opcode, at, bytes) && state.enabled) runOnEnabledDevice(state, opcode, at, bytes);
      }
    }
  }
}
