import type { CommandBuffer } from './commands.ts';
import type { Device } from './device.ts';

/**
 * The default export of a module for `lapilli bench pools --workload`. It says which command buffers each frame
 * records; the benchmark allocates, submits and recycles them in each of the ways that it compares.
 */
export interface PoolWorkload {
  name: string;
  /** One line for the report. */
  description?: string;
  /** One cycle of frames, which repeats. */
  frames: readonly WorkloadFrame[];
  /** How many frames are recorded before the first is waited for. Default 3. */
  framesInFlight?: number;
  /**
   * Called once in each recording thread, to record commands of your own. The function that it gives records
   * `commands` commands into a primary of queue family 0, between `begin` and `end`.
   */
  createRecorder?(device: Device): WorkloadRecorder | Promise<WorkloadRecorder>;
}

/** Records a number of commands. */
export type WorkloadRecorder = (commandBuffer: CommandBuffer, commands: number) => void;

/** One frame of a workload. */
export interface WorkloadFrame {
  buffers: readonly WorkloadBuffer[];
  /** Trim the pools before this frame records. */
  trim?: boolean;
}

/** One command buffer of a frame. */
export interface WorkloadBuffer {
  commands: number;
  /** The frames that it is kept for. Default 1. A buffer that is kept longer runs again in its last frame. */
  lifetime?: number;
}
