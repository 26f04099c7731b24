// What JavaScript can call. engine/device/kernels.ts has the types.
export { heapAllocate, heapAllocateZeroed, heapBlockSize, heapFree } from './runtime/heap';
export { loseDeviceOn, poll } from './runtime/loss';
export { isUsable, ownBlock, pinObject, releaseSlot, retireObject, takeSlot, unpinObject } from './runtime/objects';
export { enterThread, threadStack } from './runtime/thread';
