import type { DescriptorSetObject } from '../resources/descriptor-set.ts';
import type { PipelineObject } from '../resources/pipeline.ts';

/** This thread's view of what is bound for draws, or for dispatches. */
export class BindPoint {
  pipeline: PipelineObject | undefined = undefined;
  sets: (DescriptorSetObject | undefined)[] = [];
  /** The variant that the stream last bound, or zero. */
  variant = 0;
  /** Set while nothing has changed that could make the next draw or dispatch invalid. */
  isReady = false;

  /** Where the record keeps its `BoundObjects`. */
  declare readonly field: number;

  constructor(field: number) {
    this.field = field;
  }

  clear(): void {
    this.pipeline = undefined;
    this.variant = 0;
    this.isReady = false;
    for (let index = 0; index < this.sets.length; index++) this.sets[index] = undefined;
  }
}
