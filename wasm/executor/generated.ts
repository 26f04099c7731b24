// Device-generated commands. Tokens are untrusted, and can change while they run: each word is loaded once and
// checked before it is used. Tokens name pipelines and buffers by their position in the command's own tables.
import { Interpreter, MAX_PUSH_BYTES } from '../generated/interpreter';
import { DynamicState, MAX_VERTEX_BINDINGS } from '../generated/pipeline';
import {
  BufferSpan,
  DrawArguments,
  DrawIndexedArguments,
  Generated,
  GroupCounts,
  TokenPipeline,
} from '../generated/stream';
import { Fault, IndexBufferToken, PipelineToken, PushToken, Token, VertexBufferToken } from '../generated/tokens';
import { checkIn } from '../runtime/loss';
import { fail } from './report';
import { addressOf, bindIndexBuffer, bindPipeline, bindVertexBuffer } from './state';
import { dispatchIndirect, drawFrom, drawIndexedFrom } from './work';

/** Added to a push constant address, it tells the rasterizer that the bytes will not last. */
const COPY_PUSH = 1;

// Tokens cannot park the queue, so their state can be this thread's.
let cursor: usize = 0;
let remainingBytes: u32 = 0;
let pipeline: usize = 0;
let vertexBindings: u32 = 0;
let hasIndexBuffer: bool = false;
let pushBytes: u32 = 0;

/** The address of the next `bytes` of the tokens. */
function take(state: Interpreter, bytes: u32): usize {
  if (bytes > remainingBytes) fail(state, Fault.Truncated, bytes - remainingBytes);
  remainingBytes -= bytes;
  cursor += bytes;
  return cursor - bytes;
}

function usePipeline(state: Interpreter, command: Generated, index: u32): void {
  const chosen = command.pipelines(index);
  pipeline = chosen.address;
  memory.copy(state.draw.dynamicAddress, state.tokenDynamicAddress, DynamicState.SIZE);
  bindPipeline(state, command.isCompute !== 0, chosen.variant, chosen.slot);
}

function spanAt(state: Interpreter, command: Generated, index: u32, offset: u32, alignment: u32): BufferSpan {
  if (index >= command.bufferCount) fail(state, Fault.BadBuffer, index);
  const span = BufferSpan.at(command.buffers + index * BufferSpan.SIZE);
  if (offset >= span.size || offset % alignment !== 0) fail(state, Fault.BadOffset, offset);
  return span;
}

function runBindVertexBuffer(state: Interpreter, command: Generated, token: VertexBufferToken): void {
  const binding = token.binding;
  const offset = token.offset;
  if (binding >= <u32>MAX_VERTEX_BINDINGS) fail(state, Fault.BadBinding, binding);
  bindVertexBuffer(state, binding, spanAt(state, command, token.buffer, offset, 1), offset);
  vertexBindings |= 1 << binding;
}

function runBindIndexBuffer(state: Interpreter, command: Generated, token: IndexBufferToken): void {
  const indexBytes = token.indexBytes;
  const offset = token.offset;
  if (indexBytes !== 2 && indexBytes !== 4) fail(state, Fault.BadIndexSize, indexBytes);
  bindIndexBuffer(state, indexBytes, spanAt(state, command, token.buffer, offset, indexBytes), offset);
  hasIndexBuffer = true;
}

function runPushConstants(state: Interpreter, token: PushToken): void {
  const offset = token.offset;
  const bytes = token.bytes;
  if (offset > <u32>MAX_PUSH_BYTES || offset % 4 !== 0) fail(state, Fault.BadPushRange, offset);
  if (bytes > <u32>MAX_PUSH_BYTES - offset || bytes % 4 !== 0) fail(state, Fault.BadPushRange, bytes);
  memory.copy(state.tokenPushAddress + offset, take(state, bytes), bytes);
  pushBytes = max<u32>(pushBytes, offset + bytes);
}

function checkBound(state: Interpreter): void {
  if (pipeline === 0) fail(state, Fault.NoPipeline, 0);
  const needs = TokenPipeline.at(pipeline);
  const missing = needs.vertexBindings & ~vertexBindings;
  if (missing !== 0) fail(state, Fault.NoVertexBuffer, ctz<u32>(missing));
  if (pushBytes < needs.pushBytes) fail(state, Fault.NoPushConstants, needs.pushBytes);
}

function runToken(state: Interpreter, command: Generated, token: u32): void {
  const isForDraws = token === Token.BindVertexBuffer || token === Token.BindIndexBuffer;
  const draws = token === Token.Draw || token === Token.DrawIndexed;
  if (command.isCompute ? isForDraws || draws : token === Token.Dispatch) fail(state, Fault.WrongBindPoint, token);
  if (draws || token === Token.Dispatch) checkBound(state);
  switch (token) {
    case Token.Nop:
      break;
    case Token.End:
      remainingBytes = 0;
      break;
    case Token.BindPipeline: {
      const index = PipelineToken.at(take(state, PipelineToken.SIZE)).pipeline;
      if (command.keepsPipeline || index >= command.pipelineCount) fail(state, Fault.BadPipeline, index);
      usePipeline(state, command, index);
      break;
    }
    case Token.BindVertexBuffer:
      runBindVertexBuffer(state, command, VertexBufferToken.at(take(state, VertexBufferToken.SIZE)));
      break;
    case Token.BindIndexBuffer:
      runBindIndexBuffer(state, command, IndexBufferToken.at(take(state, IndexBufferToken.SIZE)));
      break;
    case Token.PushConstants:
      runPushConstants(state, PushToken.at(take(state, PushToken.SIZE)));
      break;
    case Token.Draw:
      drawFrom(state, state.tokenPushAddress + COPY_PUSH, take(state, DrawArguments.SIZE), 0);
      break;
    case Token.DrawIndexed:
      if (!hasIndexBuffer) fail(state, Fault.NoIndexBuffer, 0);
      drawIndexedFrom(state, state.tokenPushAddress + COPY_PUSH, take(state, DrawIndexedArguments.SIZE), 0);
      break;
    case Token.Dispatch:
      dispatchIndirect(state, state.tokenPushAddress, take(state, GroupCounts.SIZE));
      break;
    default:
      fail(state, Fault.UnknownToken, token);
  }
}

export function runGenerated(state: Interpreter, command: Generated): void {
  const first = addressOf(state, command.tokens);
  cursor = first;
  remainingBytes = command.tokens.size;
  pipeline = 0;
  vertexBindings = command.vertexBindings;
  hasIndexBuffer = command.hasIndexBuffer !== 0;
  pushBytes = command.pushBytes;
  memory.fill(state.tokenPushAddress, 0, MAX_PUSH_BYTES);
  memory.copy(state.tokenPushAddress, state.pushConstants, pushBytes);
  memory.copy(state.tokenDynamicAddress, state.draw.dynamicAddress, DynamicState.SIZE);
  if (command.keepsPipeline) usePipeline(state, command, 0);

  while (remainingBytes !== 0) {
    checkIn();
    state.faultPosition = <u32>(cursor - first) + 1;
    runToken(state, command, load<u32>(take(state, 4)));
  }
  state.faultPosition = 0;
  memory.copy(state.draw.dynamicAddress, state.tokenDynamicAddress, DynamicState.SIZE);
  state.draw.changed = 1;
}
