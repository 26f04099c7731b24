// The entry point `lapilli/strategies`: what it takes to write a pool strategy or a workload, and to check one.
export type { BlockAllocator, CustomStrategy, StrategyHeap } from '../api/arena.ts';
export type * from '../api/workload.ts';
export { type ConformanceCheck, conformanceChecks } from './conformance/checks.ts';
