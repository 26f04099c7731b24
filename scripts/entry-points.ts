/** The source of each public module. `index` is `lapilli`; any other name is `lapilli/NAME`. */
export const LIBRARIES = {
  index: 'engine/index.ts',
  recorders: 'workers/recorders/index.ts',
  glsl: 'engine/glsl/index.ts',
  gltf: 'gltf/index.ts',
  strategies: 'engine/memory/strategies.ts',
};

/** Where a full build leaves each module's API report and model. */
export const API_FOLDER = 'build/api';
