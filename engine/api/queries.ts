// Queries: numbers that the device measures while it runs commands.
import type { PipelineStage } from './commands.ts';
import type { DeviceObject, Labelled } from './object.ts';
import type { Buffer } from './resources.ts';

/** Samples that passed the depth and stencil tests, work done by each stage, or the time in nanoseconds. */
export type QueryType = 'occlusion' | 'pipeline-statistics' | 'timestamp';

/** What a 'pipeline-statistics' query can count. */
export type PipelineStatistic =
  | 'input-assembly-vertices'
  | 'input-assembly-primitives'
  | 'vertex-shader-invocations'
  | 'clipping-invocations'
  | 'clipping-primitives'
  | 'fragment-shader-invocations'
  | 'compute-shader-invocations';

/** How a query pool is made. */
export interface QueryPoolOptions extends Labelled {
  type: QueryType;
  count: number;
  /** For 'pipeline-statistics': the values of each query, in this order. Default: all, in the order of their type. */
  statistics?: readonly PipelineStatistic[];
}

/** A query is unavailable at first, after a reset and while it is active. It becomes available when it ends. */
export interface QueryPool extends DeviceObject {
  readonly type: QueryType;
  readonly count: number;
  /** Empty unless the type is 'pipeline-statistics'. */
  readonly statistics: readonly PipelineStatistic[];
  /** The values of the queries, by default all, one after another. Undefined while any of them is unavailable. */
  results(firstQuery?: number, queryCount?: number): BigUint64Array | undefined;
  /** Makes the queries unavailable, by default all. */
  reset(firstQuery?: number, queryCount?: number): void;
}

/** Which results are copied, and how they are laid out. */
export interface QueryCopyOptions {
  /** Default: every query from the first. */
  firstQuery?: number;
  queryCount?: number;
  /** In bytes. By default the results start the buffer and have no gaps. */
  offset?: number;
  stride?: number;
  /** Default 'uint64'. A value too large for 'uint32' wraps. */
  type?: 'uint32' | 'uint64';
  /** Follows each query's values with 1 if it is available and 0 if not. */
  withAvailability?: boolean;
  /** Writes zeros for an unavailable query, which otherwise leaves its place untouched. */
  partial?: boolean;
  /** First waits until the queries are available, as for an event. Only those that another queue ends need it. */
  wait?: boolean;
}

/** The commands of a command buffer that work on queries. */
export interface QueryCommands {
  /** Without `precise`, an occlusion query gives 1 if any sample passed. */
  beginQuery(pool: QueryPool, query: number, options?: { precise?: boolean }): void;
  endQuery(pool: QueryPool, query: number): void;
  /** Writes the time once earlier commands have passed `stage`, by default all. */
  writeTimestamp(pool: QueryPool, query: number, stage?: PipelineStage): void;
  /** By default every query. */
  resetQueryPool(pool: QueryPool, firstQuery?: number, queryCount?: number): void;
  /** Every query that ended earlier on the queue is available by then. */
  copyQueryPoolResults(pool: QueryPool, destination: Buffer, options?: QueryCopyOptions): void;
}
