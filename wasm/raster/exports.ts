// Nothing calls these from JavaScript. Exporting keeps each hot loop a function of its own, which V8 optimises early,
// quickly, and with registers to itself.
export { binSurvivors } from './geometry/bin';
export { cullQueue, queueTriangles } from './geometry/cull';
export { runGeometryTask } from './geometry/job';
export { addPrimitives } from './geometry/primitives';
export { findVisible } from './tile/hidden';
export { fillImage, readImage, writeImage } from './tile/image';
export { scanLarge } from './tile/large';
export { writePlanes } from './tile/planes';
export { scan, scanCovered } from './tile/scan';
export { setUpBatch } from './tile/setup';
export { shade } from './tile/shade';
export { runTileTask } from './tile/task';
