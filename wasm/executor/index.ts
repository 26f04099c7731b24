// What a queue calls to run its command buffers.
import { Interpreter } from '../generated/interpreter';
import { DynamicState } from '../generated/pipeline';
import { TraceKind } from '../generated/trace';
import { traceQueueSpan, traceStart } from '../trace/trace';
import { enterFrame, interpret } from './interpret';
import { handleOf, queueTrack } from './report';

export { retireCommandBuffer } from './retire';

function startDevice(state: Interpreter, commandBuffer: usize, deviceMask: u32): void {
  const deviceIndex = ctz<u32>(state.remainingDevices);
  state.deviceIndex = deviceIndex;
  state.computeBindings.deviceIndex = deviceIndex;
  state.draw.bindings.deviceIndex = deviceIndex;
  state.passBegin.deviceIndex = deviceIndex;
  state.labelDepth = state.outerLabelDepth;
  state.newestLabel = 0;
  // With validation off a draw may use state that nothing set. It must not depend on what ran before.
  memory.fill(state.draw.dynamicAddress, 0, DynamicState.SIZE);
  enterFrame(state, 0, commandBuffer, deviceMask);
}

/**
 * Runs a primary on each device of `deviceMask` in turn. Gives zero when it has finished, or else an event that is
 * not set: a later call with the same arguments, from any thread, goes on from there.
 */
export function executeCommandBuffer(interpreter: usize, commandBuffer: usize, deviceMask: u32): usize {
  const state = Interpreter.at(interpreter);
  let resuming = state.remainingDevices !== 0;
  if (!resuming) {
    state.remainingDevices = deviceMask;
    state.outerLabelDepth = state.labelDepth;
  }
  while (state.remainingDevices !== 0) {
    if (!resuming) startDevice(state, commandBuffer, deviceMask);
    resuming = false;
    const start = traceStart();
    const event = interpret(state);
    traceQueueSpan(TraceKind.Execute, start, queueTrack(), handleOf(commandBuffer), state.deviceIndex);
    if (event !== 0) return event;
    state.remainingDevices &= state.remainingDevices - 1;
  }
  return 0;
}
