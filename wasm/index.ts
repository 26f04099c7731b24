// What JavaScript can call; engine/device/kernels.ts has the types.
//
// V8 never optimises a call that is already running, and the optimiser inlines any function that has one caller
// unless it is exported. So a few functions are exported only to keep hot code out of the long-lived loops.

export { interpret } from './executor/interpret';
export { clearRecordFrom } from './executor/record';
export * from './raster/exports';
export { setEvent } from './runtime/events';
export { heapAllocate, heapAllocateZeroed, heapBlockSize, heapFree } from './runtime/heap';
export { helpWithFence, runOnHost } from './runtime/helping';
export { loseDeviceOn, poll } from './runtime/loss';
export { ownBlock, pinObject, releaseSlot, retireObject, takeSlot, unpinObject } from './runtime/objects';
export { resumeDueQueues } from './runtime/parking';
export { prepareStep, undoStep } from './runtime/prepare';
export { publishSubmission, releaseSubmission, takeSubmission } from './runtime/ring';
export { wakeWorkerIfNeeded } from './runtime/scheduler';
export { settleSignals } from './runtime/settle';
export { signalTimeline, tryToLockMutex, unlockMutexOnHost } from './runtime/signals';
export { runTask } from './runtime/task-kinds';
export { enterThread, threadStack } from './runtime/thread';
export { resumeParkedQueues, wakeHosts } from './runtime/wake';
export { serve } from './runtime/worker';
export { attachTrace } from './trace/trace';
export { transferBytes } from './transfer/index';
