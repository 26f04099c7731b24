// Nothing calls these from JavaScript. Exporting keeps each hot loop a function of its own, which V8 optimises early,
// quickly, and with registers to itself.
export { binSurvivors } from './geometry/bin';
export { cullQueue, queueTriangles } from './geometry/cull';
export { runGeometryTask } from './geometry/job';
export { addPrimitives } from './geometry/primitives';
export { testBlockDepth } from './tile/block-depth';
export { drawWaiting } from './tile/draw';
export { shadeVisibleQuads } from './tile/hidden';
export { fillImage, readImage, writeImage } from './tile/image';
export { scanLarge } from './tile/large';
export { writePlanes } from './tile/planes';
export { scanGeneral, scanLess, scanLessEqual, scanWithoutDepth } from './tile/scan';
export { scanSamples } from './tile/scan-samples';
export { setUpBatch } from './tile/setup';
export { findOverlap, splitQuads } from './tile/shade';
export { addTriangles, runTileTask } from './tile/task';
