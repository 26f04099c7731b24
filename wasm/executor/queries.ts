// Queries. The interpreter's counters only ever grow; a query is the difference between two readings.
import { Interpreter } from '../generated/interpreter';
import { COUNTER_COUNT, Counter, QueryKind, QueryPoolRecord, QueryResult } from '../generated/query';
import { BeginQuery, CopyQueries, QueryRange, WaitQueries } from '../generated/stream';
import { device } from '../runtime/device';
import { now } from '../runtime/host';
import { resumeParkedQueues } from '../runtime/wake';
import { finishDraws, updateCounting } from './passes';
import { addressOf } from './state';

function resultOf(state: Interpreter, range: QueryRange, index: u32): QueryResult {
  const pool = QueryPoolRecord.at(range.pool);
  const position = (range.first + index) * device().deviceGroupSize + state.deviceIndex;
  return QueryResult.at(pool.results + position * pool.resultBytes);
}

/** `passCounters` is what `finishDraws` gave. */
function readCounter(state: Interpreter, passCounters: usize, counter: u32): u64 {
  const inPass: u64 = counter === Counter.ComputeShaderInvocations ? 0 : load<u64>(passCounters + 8 * counter);
  return state.counters(counter) + inPass;
}

export function beginQuery(state: Interpreter, command: BeginQuery): void {
  const passCounters = finishDraws(state);
  const result = resultOf(state, command.range, 0);
  const query = state.queries(QueryPoolRecord.at(command.range.pool).kind);
  atomic.store<u32>(result.devicesAddress, 0);
  query.result = result.address;
  query.devices = state.frames(state.depth).currentDevices;
  query.precise = command.precise;
  for (let counter: u32 = 0; counter < <u32>COUNTER_COUNT; counter++) {
    query.setStart(counter, readCounter(state, passCounters, counter));
  }
  updateCounting(state);
}

function makeAvailable(result: QueryResult, devices: u32): void {
  atomic.store<u32>(result.devicesAddress, devices);
  resumeParkedQueues();
}

export function endQuery(state: Interpreter, range: QueryRange): void {
  const pool = QueryPoolRecord.at(range.pool);
  const query = state.queries(pool.kind);
  const result = resultOf(state, range, 0);
  // The device mask may have kept this device from beginning it.
  if (query.result !== result.address) return;
  const passCounters = finishDraws(state);
  const isBoolean = pool.kind === QueryKind.Occlusion && !query.precise;
  for (let index: u32 = 0; index < pool.valueCount; index++) {
    const counter = pool.counters(index);
    const counted = readCounter(state, passCounters, counter) - query.start(counter);
    result.setValues(index, isBoolean ? min<u64>(counted, 1) : counted);
  }
  makeAvailable(result, query.devices);
  query.result = 0;
  updateCounting(state);
}

export function writeTimestamp(state: Interpreter, range: QueryRange): void {
  finishDraws(state);
  // A queue moves between threads, whose clocks can differ a little.
  state.lastTimestamp = max<u64>(state.lastTimestamp, <u64>(now() * 1e6));
  const result = resultOf(state, range, 0);
  result.setValues(0, state.lastTimestamp);
  makeAvailable(result, state.frames(state.depth).currentDevices);
}

export function resetQueries(state: Interpreter, range: QueryRange): void {
  for (let index: u32 = 0; index < range.count; index++) {
    atomic.store<u32>(resultOf(state, range, index).devicesAddress, 0);
  }
}

/** The first result that is not available, as an event to wait for; or zero. */
export function firstUnavailable(state: Interpreter, command: WaitQueries): usize {
  for (let index: u32 = 0; index < command.range.count; index++) {
    const result = resultOf(state, command.range, index);
    if (atomic.load<u32>(result.devicesAddress) !== 0) continue;
    result.slot = command.slot;
    return result.address;
  }
  return 0;
}

function storeValue(command: CopyQueries, row: usize, index: u32, value: u64): void {
  if (command.valueBytes === 8) store<u64>(row + 8 * index, value);
  else store<u32>(row + 4 * index, <u32>value);
}

export function copyQueries(state: Interpreter, command: CopyQueries): void {
  const valueCount = QueryPoolRecord.at(command.range.pool).valueCount;
  for (let query: u32 = 0; query < command.range.count; query++) {
    const result = resultOf(state, command.range, query);
    const available = atomic.load<u32>(result.devicesAddress) !== 0;
    const row = addressOf(state, command.destination) + query * command.stride;
    if (available || command.partial) {
      for (let index: u32 = 0; index < valueCount; index++) {
        storeValue(command, row, index, available ? result.values(index) : 0);
      }
    }
    if (command.withAvailability) storeValue(command, row, valueCount, u64(available));
  }
}
