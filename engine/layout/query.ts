// Query pools. Each query has a `QueryResult` for every device of the group, side by side.
import { array, enumeration, struct } from './define.ts';

export const QueryKind = enumeration(['occlusion', 'pipeline-statistics', 'timestamp']);

/** The interpreter's counters. All but the last are the rasterizer's `DrawCounters`, in order. */
export const Counter = enumeration([
  'samples-passed',
  'input-assembly-vertices',
  'input-assembly-primitives',
  'vertex-shader-invocations',
  'clipping-invocations',
  'clipping-primitives',
  'fragment-shader-invocations',
  'compute-shader-invocations',
]);
export const COUNTER_COUNT = 8;

/** It starts like an `Event`, so that a queue can wait for it in the same way. */
export const QueryResult = struct({
  /** Zero while it is unavailable; then the mask of the devices that ran the query together. Stored last. */
  devices: 'u32',
  /** Its pool's slot, once a queue has waited for it. */
  slot: 'u32',
  values: array('u64', 0),
});

export const QueryPoolRecord = struct({
  kind: 'u32',
  count: 'u32',
  valueCount: 'u32',
  /** The `Counter` behind each value. */
  counters: array('u32', COUNTER_COUNT),
  results: 'usize',
  resultBytes: 'u32',
});
