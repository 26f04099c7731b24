// Query commands.
import type { PipelineStage } from '../api/commands.ts';
import type { QueryCopyOptions, QueryPool } from '../api/queries.ts';
import type { Buffer } from '../api/resources.ts';
import { show } from '../device/checks.ts';
import { ActiveQuery, CommandBufferRecord } from '../layout/command-buffer.ts';
import { ObjectKind } from '../layout/objects.ts';
import { Counter, QueryKind } from '../layout/query.ts';
import { BeginQuery, CopyQueries, Opcode, QueryRange, WaitQueries } from '../layout/stream.ts';
import type { BufferObject } from '../resources/buffer.ts';
import type { QueryPoolObject } from '../resources/query-pool.ts';
import { checkStage, type StageRules } from './barriers.ts';
import type { Encoder } from './encoder.ts';
import { scopeOf } from './render-passes.ts';
import { putSpan } from './uses.ts';

const TIMESTAMP_RULES: StageRules = {
  family: 'pipelineStage-04074',
  geometry: 'pipelineStage-04075',
  tessellation: 'pipelineStage-04076',
};
const COMPUTE_STATISTIC = 1 << Counter['compute-shader-invocations'];

const resolvePool = (encoder: Encoder, given: QueryPool) =>
  encoder.resolve<QueryPoolObject>(given, ObjectKind['query-pool']);

/** Where the record keeps the `ActiveQuery` of the pool's type. */
const activeField = (pool: QueryPoolObject) =>
  pool.type === 'occlusion' ? CommandBufferRecord.occlusionQuery : CommandBufferRecord.statisticsQuery;

/** The pool's active query, or -1. */
function activeQueryOf(encoder: Encoder, pool: QueryPoolObject): number {
  const field = activeField(pool);
  return encoder.get(field + ActiveQuery.pool) === pool.entry.slot ? encoder.get(field + ActiveQuery.query) : -1;
}

/** Starts a command that begins with a `QueryRange`. Gives zero when memory has run out. */
function reserveRange(
  encoder: Encoder,
  opcode: number,
  bytes: number,
  pool: QueryPoolObject,
  first: number,
  count: number,
): number {
  encoder.use(pool);
  const at = encoder.reserve(opcode, bytes);
  if (at === 0) return 0;
  encoder.put(at + QueryRange.pool, pool.address);
  encoder.put(at + QueryRange.first, first);
  encoder.put(at + QueryRange.count, count);
  return at;
}

function emitRange(encoder: Encoder, opcode: number, pool: QueryPoolObject, first: number, count: number): void {
  if (reserveRange(encoder, opcode, QueryRange.SIZE, pool, first, count) !== 0) encoder.commit();
}

function checkCanCount(encoder: Encoder, pool: QueryPoolObject, precise: boolean): void {
  if (precise && pool.type !== 'occlusion')
    encoder.refuse('only an occlusion query can be precise.', 'queryType-00800');
  if (precise) encoder.requireFeature('occlusionQueryPrecise', 'queryType-00800');
  const isOcclusion = pool.type === 'occlusion';
  if (encoder.family !== 0 && (isOcclusion || (pool.statisticsMask & ~COMPUTE_STATISTIC) !== 0)) {
    const problem = `${pool.entry.describe()} counts graphics work, which queue family ${encoder.family} cannot do.`;
    encoder.refuse(problem, isOcclusion ? 'queryType-00803' : 'queryType-00804');
  }
}

export function beginQuery(encoder: Encoder, given: QueryPool, query: number, options?: { precise?: boolean }): void {
  encoder.enter('begin a query', 'vkCmdBeginQuery', 'compute');
  encoder.requireUnprotected('commandBuffer-01885');
  const pool = resolvePool(encoder, given);
  const precise = Boolean(options?.precise);
  if (pool.type === 'timestamp') {
    encoder.refuse(`${pool.entry.describe()} holds timestamps. Use writeTimestamp.`, 'queryType-02804');
  }
  encoder.integer(query, 'the query', pool.count - 1, 'query-00802');
  if (encoder.validation) checkCanCount(encoder, pool, precise);
  const field = activeField(pool);
  if (encoder.get(field + ActiveQuery.pool) !== 0) {
    encoder.refuse(`another query of the type '${pool.type}' is active. End it first.`, 'queryPool-01922');
  }
  const at = reserveRange(encoder, Opcode.beginQuery, BeginQuery.SIZE, pool, query, 1);
  if (at !== 0) {
    encoder.put(at + BeginQuery.precise, precise ? 1 : 0);
    encoder.commit();
  }
  encoder.set(field + ActiveQuery.pool, pool.entry.slot);
  encoder.set(field + ActiveQuery.query, query);
  encoder.set(field + ActiveQuery.bits, precise ? 1 : pool.statisticsMask);
  encoder.set(field + ActiveQuery.scope, scopeOf(encoder));
  encoder.include(CommandBufferRecord.queriesBegun, 1 << QueryKind[pool.type]);
}

export function endQuery(encoder: Encoder, given: QueryPool, query: number): void {
  encoder.enter('end a query', 'vkCmdEndQuery', 'compute');
  const pool = resolvePool(encoder, given);
  encoder.integer(query, 'the query', pool.count - 1, 'query-00810');
  if (activeQueryOf(encoder, pool) !== query) {
    encoder.refuse(`query ${query} of ${pool.entry.describe()} is not active. Begin it first.`, 'None-01923');
  }
  const field = activeField(pool);
  if (encoder.get(field + ActiveQuery.scope) !== scopeOf(encoder) && encoder.validation) {
    encoder.refuse('it began outside this subpass. End it after the render pass.', 'None-07007');
  }
  emitRange(encoder, Opcode.endQuery, pool, query, 1);
  encoder.set(field + ActiveQuery.pool, 0);
  encoder.set(field + ActiveQuery.bits, 0);
}

export function writeTimestamp(encoder: Encoder, given: QueryPool, query: number, stage: PipelineStage): void {
  encoder.enter('write a timestamp', 'vkCmdWriteTimestamp');
  const pool = resolvePool(encoder, given);
  if (pool.type !== 'timestamp') {
    encoder.refuse(`${pool.entry.describe()} has the type '${pool.type}', not 'timestamp'.`, 'queryPool-01416');
  }
  encoder.integer(query, 'the query', pool.count - 1, 'query-04904');
  checkStage(encoder, stage, TIMESTAMP_RULES);
  emitRange(encoder, Opcode.writeTimestamp, pool, query, 1);
}

/** Gives the number of queries, by default the rest of the pool. `rules` are for the first, the count and activity. */
function checkRange(
  encoder: Encoder,
  pool: QueryPoolObject,
  first: number,
  given: number | undefined,
  rules: readonly [string, string, string],
): number {
  const rest = pool.count - encoder.integer(first, 'the first query', pool.count - 1, rules[0]);
  const count = encoder.integer(given ?? rest, 'the query count', rest, rules[1]);
  const active = activeQueryOf(encoder, pool);
  if (active >= first && active < first + count && encoder.validation) {
    encoder.refuse(`query ${active} of ${pool.entry.describe()} is active. End it first.`, rules[2]);
  }
  return count;
}

const RESET_RULES = ['firstQuery-00796', 'firstQuery-00797', 'None-02841'] as const;
const COPY_RULES = ['firstQuery-00820', 'firstQuery-00821', 'None-07429'] as const;

export function resetQueryPool(encoder: Encoder, given: QueryPool, first: number, count: number | undefined): void {
  encoder.enterTransfer('reset queries', 'vkCmdResetQueryPool', 'compute');
  const pool = resolvePool(encoder, given);
  emitRange(encoder, Opcode.resetQueries, pool, first, checkRange(encoder, pool, first, count, RESET_RULES));
}

function waitForQueries(encoder: Encoder, pool: QueryPoolObject, first: number, count: number): void {
  const at = reserveRange(encoder, Opcode.waitQueries, WaitQueries.SIZE, pool, first, count);
  if (at === 0) return;
  encoder.put(at + WaitQueries.slot, pool.entry.slot);
  encoder.commit();
}

export function copyQueryPoolResults(encoder: Encoder, given: QueryPool, to: Buffer, options: QueryCopyOptions): void {
  encoder.enterTransfer('copy query results', 'vkCmdCopyQueryPoolResults', 'compute');
  const pool = resolvePool(encoder, given);
  const buffer = encoder.resolve<BufferObject>(to, ObjectKind.buffer);
  const {
    firstQuery = 0,
    queryCount,
    offset = 0,
    type = 'uint64',
    withAvailability,
    partial,
  } = encoder.options(options);
  const count = checkRange(encoder, pool, firstQuery, queryCount, COPY_RULES);
  if (type !== 'uint32' && type !== 'uint64') {
    encoder.refuse(`the type must be 'uint32' or 'uint64', but it is ${show(type)}.`);
  }
  if (partial && pool.type === 'timestamp' && encoder.validation) {
    encoder.refuse('a timestamp has no partial value. Leave partial out.', 'queryType-00827');
  }
  const valueBytes = type === 'uint32' ? 4 : 8;
  const rowBytes = valueBytes * (pool.valueCount + (withAvailability ? 1 : 0));
  const stride = encoder.integer(options.stride ?? rowBytes, 'the stride');
  encoder.integer(offset, 'the offset', buffer.size - 1, 'dstOffset-00819');
  if (offset % valueBytes !== 0 || stride % valueBytes !== 0) {
    const problem = `the offset (${offset}) and the stride (${stride}) must be multiples of ${valueBytes}.`;
    encoder.refuse(problem, type === 'uint32' ? 'flags-00822' : 'flags-00823');
  }
  const bytes = count === 0 ? 0 : stride * (count - 1) + rowBytes;
  if (offset + bytes > buffer.size) {
    const problem = `the results end at byte ${offset + bytes}, but ${buffer.entry.describe()} has ${buffer.size}.`;
    encoder.refuse(problem, 'dstBuffer-00824');
  }
  encoder.checkProtection(buffer, 'write');
  encoder.use(buffer);
  if (options.wait) waitForQueries(encoder, pool, firstQuery, count);
  const at = reserveRange(encoder, Opcode.copyQueries, CopyQueries.SIZE, pool, firstQuery, count);
  if (at === 0) return;
  putSpan(encoder, at + CopyQueries.destination, buffer, offset, bytes);
  encoder.put(at + CopyQueries.stride, stride);
  encoder.put(at + CopyQueries.valueBytes, valueBytes);
  encoder.put(at + CopyQueries.withAvailability, withAvailability ? 1 : 0);
  encoder.put(at + CopyQueries.partial, partial ? 1 : 0);
  encoder.commit();
}
