import type { Pipeline, ShaderStageOptions } from './graphics.ts';
import type { Labelled } from './object.ts';

/** A compute shader, with its entry point and specialisation constants. */
export interface ComputePipelineOptions extends Labelled, ShaderStageOptions {}

/** The part of a device that makes compute pipelines. */
export interface ComputeFactory {
  /** Rejects with a ShaderError that names whatever in the shader is unsupported. */
  createComputePipeline(options: ComputePipelineOptions): Promise<Pipeline>;
}
