// Render passes. A device outside a pass's mask has no rasterizer pass, and stays disabled until the pass ends.
import { Interpreter } from '../generated/interpreter';
import { Rectangle } from '../generated/pipeline';
import { Counter } from '../generated/query';
import { BeginRenderPass, ClearAttachments } from '../generated/stream';
import { TraceCommand } from '../generated/trace';
import { beginPass, clearAttachments, endPass, flushPass, nextSubpass, setCounting } from '../raster/index';
import { traceStart } from '../trace/trace';
import { traceCommand } from './report';
import { setDeviceMask } from './state';

/** Has the rasterizer count only while a query needs it. No draws may be waiting. */
export function updateCounting(state: Interpreter): void {
  if (state.pass !== 0) setCounting(state.pass, (state.queries(0).result | state.queries(1).result) !== 0);
}

export function beginRenderPass(state: Interpreter, command: BeginRenderPass): void {
  setDeviceMask(state, command.deviceMask);
  if (!state.enabled) return;
  const begin = state.passBegin;
  begin.renderPass = command.renderPass;
  begin.framebuffer = command.framebuffer;
  begin.clearValues = command.clearValues;
  begin.quarterTurns = command.quarterTurns;
  memory.copy(begin.areaAddress, command.areas(state.deviceIndex).address, Rectangle.SIZE);
  state.passSlot = command.slot;
  state.graphicsSlot = 0;
  state.passStartTime = traceStart();
  state.pass = beginPass(begin);
  state.draw.changed = 1;
  updateCounting(state);
}

export function startNextSubpass(state: Interpreter): void {
  if (state.pass === 0) return;
  nextSubpass(state.pass);
  state.draw.changed = 1;
}

export function endRenderPass(state: Interpreter): void {
  if (state.pass === 0) return;
  endPass(state.pass, state.passTotals);
  state.pass = 0;
  state.passSlot = 0;
  for (let counter: u32 = 0; counter < <u32>Counter.ComputeShaderInvocations; counter++) {
    state.setCounters(counter, state.counters(counter) + load<u64>(state.passTotalsAddress + 8 * counter));
  }
  traceCommand(TraceCommand.RenderPass, state.passStartTime);
}

/** Finishes the draws so far, and gives the address of the pass's `DrawCounters`; outside a pass, of zeros. */
export function finishDraws(state: Interpreter): usize {
  if (state.pass === 0) return 0;
  state.draw.changed = 1;
  return flushPass(state.pass).address;
}

export function clearRectangle(state: Interpreter, command: ClearAttachments): void {
  const rectangle = command.rectangle.width === 0 ? state.passBegin.area : command.rectangle;
  clearAttachments(state.pass, command.mask, command.value, rectangle);
}
