// Draws, dispatches and transfers. Arguments that come from a buffer can be anything, and can change under us:
// each is loaded once, and then bounded here or by the rasterizer.
import { dispatch } from '../compute/dispatch';
import { Activity, Interpreter } from '../generated/interpreter';
import { Counter } from '../generated/query';
import { Dispatch, DrawArguments, DrawIndexedArguments, DrawIndirect, GroupCounts } from '../generated/stream';
import { Fault, MAX_GROUP_COUNT } from '../generated/tokens';
import { TraceCommand } from '../generated/trace';
import { draw, drawIndexed } from '../raster/index';
import { checkIn } from '../runtime/loss';
import { traceStart } from '../trace/trace';
import { executeTransfer } from '../transfer/index';
import { fail, traceCommand } from './report';
import { addressOf } from './state';

/** `source` is the address of the `DrawArguments`. @inline */
export function drawFrom(state: Interpreter, push: usize, source: usize, drawIndex: u32): void {
  const given = DrawArguments.at(source);
  draw(
    state.pass,
    state.draw,
    push,
    given.vertexCount,
    given.instanceCount,
    given.firstVertex,
    given.firstInstance,
    drawIndex,
  );
}

/** `source` is the address of the `DrawIndexedArguments`. @inline */
export function drawIndexedFrom(state: Interpreter, push: usize, source: usize, drawIndex: u32): void {
  const given = DrawIndexedArguments.at(source);
  drawIndexed(
    state.pass,
    state.draw,
    push,
    given.indexCount,
    given.instanceCount,
    given.firstIndex,
    given.vertexOffset,
    given.firstInstance,
    drawIndex,
  );
}

export function drawIndirect(state: Interpreter, command: DrawIndirect): void {
  const first = addressOf(state, command.source);
  const most = command.maxDrawCount;
  const count = command.count.size === 0 ? most : min<u32>(most, load<u32>(addressOf(state, command.count)));
  for (let index: u32 = 0; index < count; index++) {
    checkIn();
    const source = first + index * command.stride;
    if (command.indexed) drawIndexedFrom(state, state.pushConstants, source, index);
    else drawFrom(state, state.pushConstants, source, index);
  }
}

function runDispatch(
  state: Interpreter,
  push: usize,
  baseX: u32,
  baseY: u32,
  baseZ: u32,
  x: u32,
  y: u32,
  z: u32,
): void {
  if (x === 0 || y === 0 || z === 0) return;
  const start = traceStart();
  state.activity = Activity.Dispatch;
  const invocations = dispatch(state.computeVariant, state.computeBindingsAddress, push, baseX, baseY, baseZ, x, y, z);
  state.activity = Activity.None;
  state.setCounters(Counter.ComputeShaderInvocations, state.counters(Counter.ComputeShaderInvocations) + invocations);
  traceCommand(TraceCommand.Dispatch, start);
}

export function dispatchGroups(state: Interpreter, command: Dispatch): void {
  const base = command.base;
  const groups = command.groups;
  runDispatch(state, state.pushConstants, base.x, base.y, base.z, groups.x, groups.y, groups.z);
}

/** `source` is the address of the `GroupCounts`. */
export function dispatchIndirect(state: Interpreter, push: usize, source: usize): void {
  const x = GroupCounts.at(source).x;
  const y = GroupCounts.at(source).y;
  const z = GroupCounts.at(source).z;
  const largest = max<u32>(x, max<u32>(y, z));
  if (largest > <u32>MAX_GROUP_COUNT) fail(state, Fault.TooManyGroups, largest);
  runDispatch(state, push, 0, 0, 0, x, y, z);
}

export function transfer(state: Interpreter, payload: usize): void {
  const start = traceStart();
  state.activity = Activity.Transfer;
  executeTransfer(payload, state.deviceIndex);
  state.activity = Activity.None;
  traceCommand(TraceCommand.Transfer, start);
}
