import { array, struct } from './define.ts';

/** The SPIR-V, so that any thread can make pipelines from it. */
export const ShaderModuleRecord = struct({ wordCount: 'u32', words: array('u32', 0) });
