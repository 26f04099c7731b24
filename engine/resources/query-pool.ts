// Query pools, and reading their results on the host. wasm/executor/queries.ts writes them.
import type { PipelineStatistic, QueryPool, QueryPoolOptions, QueryType } from '../api/queries.ts';
import { cannot, checkEnum, checkOptions, show } from '../device/checks.ts';
import type { DeviceContext } from '../device/context.ts';
import { ObjectBase } from '../device/object-base.ts';
import { type ObjectEntry, registerWrapper } from '../device/objects.ts';
import { nameOf } from '../layout/define.ts';
import { ObjectKind } from '../layout/objects.ts';
import { Counter, QueryKind, QueryPoolRecord, QueryResult } from '../layout/query.ts';
import { writeFields } from './resource.ts';

const STATISTICS = Object.keys(Counter).filter((name) => name !== 'samples-passed') as PipelineStatistic[];
const MAX_QUERIES = 1 << 20;
const VALUE_BYTES = 8;

/** A bit for each statistic's `Counter`, or undefined if this is not a list of them. */
export function statisticsMask(statistics: readonly PipelineStatistic[]): number | undefined {
  if (!Array.isArray(statistics) || !Array.from(statistics).every((name) => STATISTICS.includes(name)))
    return undefined;
  return statistics.reduce((mask: number, name: PipelineStatistic) => mask | (1 << Counter[name]), 0);
}

export const statisticsIn = (mask: number): PipelineStatistic[] =>
  STATISTICS.filter((name) => mask & (1 << Counter[name]));

export class QueryPoolObject extends ObjectBase implements QueryPool {
  readonly type: QueryType;
  readonly count: number;
  readonly statistics: readonly PipelineStatistic[];
  readonly statisticsMask: number;
  /** Of each query. */
  readonly valueCount: number;

  constructor(entry: ObjectEntry) {
    super(entry);
    this.type = nameOf(QueryKind, this.#field(QueryPoolRecord.kind))!;
    this.count = this.#field(QueryPoolRecord.count);
    this.valueCount = this.#field(QueryPoolRecord.valueCount);
    const length = this.type === 'pipeline-statistics' ? this.valueCount : 0;
    const counterAt = (index: number) => nameOf(Counter, this.#field(QueryPoolRecord.counters + 4 * index));
    this.statistics = Object.freeze(Array.from({ length }, (_, index) => counterAt(index) as PipelineStatistic));
    this.statisticsMask = statisticsMask(this.statistics)!;
  }

  results(firstQuery = 0, queryCount = this.count - firstQuery): BigUint64Array | undefined {
    this.#checkRange('read', firstQuery, queryCount, 'VUID-vkGetQueryPoolResults-firstQuery', '00813', '00816');
    const values = new BigUint64Array(queryCount * this.valueCount);
    for (let index = 0; index < queryCount; index++) {
      if (!this.#read(firstQuery + index, values, index * this.valueCount)) return undefined;
    }
    return values;
  }

  reset(firstQuery = 0, queryCount = this.count - firstQuery): void {
    const { context } = this;
    if (context.validation && !context.features.hostQueryReset) {
      const problem = 'the hostQueryReset feature is off. Record resetQueryPool instead.';
      throw cannot(`reset ${this.entry.describe()}`, problem, 'VUID-vkResetQueryPool-None-02665');
    }
    this.#checkRange('reset', firstQuery, queryCount, 'VUID-vkResetQueryPool-firstQuery', '02666', '02667');
    for (let query = firstQuery; query < firstQuery + queryCount; query++) {
      for (let device = 0; device < context.deviceGroupSize; device++) {
        Atomics.store(context.u32, (this.#resultOf(query, device) + QueryResult.devices) >>> 2, 0);
      }
    }
  }

  /** Counts add up over the devices of a group, and a timestamp is the latest. Gives false if any device is missing. */
  #read(query: number, values: BigUint64Array, start: number): boolean {
    const { u32, u64, deviceGroupSize } = this.context;
    let expected = 0;
    let finished = 0;
    for (let device = 0; device < deviceGroupSize; device++) {
      const result = this.#resultOf(query, device);
      const devices = Atomics.load(u32, (result + QueryResult.devices) >>> 2);
      if (devices === 0) continue;
      expected |= devices;
      finished |= 1 << device;
      for (let index = 0; index < this.valueCount; index++) {
        const value = u64[((result + QueryResult.values) >>> 3) + index]!;
        if (this.type !== 'timestamp') values[start + index]! += value;
        else if (value > values[start]!) values[start] = value;
      }
    }
    return finished !== 0 && finished === expected;
  }

  #resultOf(query: number, device: number): number {
    const position = query * this.context.deviceGroupSize + device;
    return this.#field(QueryPoolRecord.results) + position * this.#field(QueryPoolRecord.resultBytes);
  }

  #checkRange(verb: string, first: number, count: number, rule: string, firstRule: string, countRule: string): void {
    this.entry.checkAlive(verb);
    const isFirstValid = Number.isInteger(first) && first >= 0 && first < this.count;
    if (isFirstValid && Number.isInteger(count) && count >= 0 && first + count <= this.count) return;
    const problem = `it has ${this.count} queries, so there are not ${show(count)} from number ${show(first)}.`;
    throw cannot(`${verb} ${this.entry.describe()}`, problem, `${rule}-${isFirstValid ? countRule : firstRule}`);
  }

  #field(offset: number): number {
    return this.context.u32[(this.address + offset) >>> 2]!;
  }
}
registerWrapper(ObjectKind['query-pool'], (entry) => new QueryPoolObject(entry));

const ACTION = 'create a query pool';
const RULE = 'VUID-VkQueryPoolCreateInfo';

function countersOf(context: DeviceContext, { type, statistics }: QueryPoolOptions): number[] {
  if (type !== 'pipeline-statistics') {
    if (statistics !== undefined) throw cannot(ACTION, "only the type 'pipeline-statistics' takes statistics.");
    return [Counter['samples-passed']];
  }
  if (context.validation && !context.features.pipelineStatisticsQuery) {
    throw cannot(ACTION, 'the pipelineStatisticsQuery feature is off.', `${RULE}-queryType-00791`);
  }
  const names = statistics ?? STATISTICS;
  const mask = statisticsMask(names);
  if (!mask || statisticsIn(mask).length !== names.length) {
    const problem = `statistics must list one or more of ${STATISTICS.join(', ')}, each once.`;
    throw cannot(ACTION, problem, `${RULE}-queryType-00792`);
  }
  return names.map((name) => Counter[name]);
}

export function createQueryPool(context: DeviceContext, options: QueryPoolOptions): QueryPool {
  const { type, count, label } = checkOptions(options, ACTION);
  const kind = checkEnum(type, QueryKind, ACTION, 'the type');
  if (!Number.isInteger(count) || count < 1 || count > MAX_QUERIES) {
    const problem = `the count must be an integer from 1 to ${MAX_QUERIES}, but it is ${show(count)}.`;
    throw cannot(ACTION, problem, count === 0 ? `${RULE}-queryCount-02763` : undefined);
  }
  const counters = countersOf(context, options);
  const resultBytes = QueryResult.values + counters.length * VALUE_BYTES;
  return context.objects.create(ObjectKind['query-pool'], { size: QueryPoolRecord.SIZE, label }, (entry) => {
    const results = entry.allocate(count * context.deviceGroupSize * resultBytes);
    writeFields(context, entry.address, QueryPoolRecord, {
      kind,
      count,
      valueCount: counters.length,
      results,
      resultBytes,
    });
    context.u32.set(counters, (entry.address + QueryPoolRecord.counters) >>> 2);
    return new QueryPoolObject(entry);
  });
}
