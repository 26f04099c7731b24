// The rasterizer, as the command interpreter and the scheduler see it. docs/rasterizer.md explains the design.

export { clearAttachments, draw, drawIndexed } from './draws';
export { runGeometryTask } from './geometry/job';
export { beginPass, endPass, flushPass, nextSubpass, setCounting } from './pass';
export { runTileTask } from './tile/task';
