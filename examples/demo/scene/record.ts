// The module that each recording thread runs. A job is a range of objects in one of the frame's layers.
import type { Buffer, CommandBuffer, DescriptorSet, Handle, Pipeline } from 'lapilli';
import type { RecordContext } from 'lapilli/recorders';
import { OBJECT_FLOATS, placeObject } from './objects.ts';
import type { ShapeRanges } from './shapes.ts';

export type Layer = 'shadow' | 'stones' | 'reflection' | 'sky';

export interface Job {
  readonly layer: Layer;
  readonly first: number;
  readonly end: number;
}

export interface Frame {
  readonly time: number;
  readonly objects: number;
  readonly vertices: Handle<Buffer>;
  readonly indices: Handle<Buffer>;
  readonly ranges: ShapeRanges;
  readonly layers: Record<
    Layer,
    { pipeline: Handle<Pipeline>; set: Handle<DescriptorSet>; width: number; height: number }
  >;
}

const object = new Float32Array(OBJECT_FLOATS);

export function record(
  commands: CommandBuffer,
  job: Job,
  { device, frameData: frame }: RecordContext<undefined, Frame>,
) {
  const { pipeline, set, width, height } = frame.layers[job.layer];
  commands.bindPipeline(device.get(pipeline));
  commands.bindDescriptorSet('graphics', 0, device.get(set));
  commands.setViewport(0, 0, width, height);
  commands.setScissor(0, 0, width, height);
  if (job.layer === 'sky') return commands.draw(3);

  commands.bindVertexBuffer(0, device.get(frame.vertices));
  commands.bindIndexBuffer(device.get(frame.indices), 'uint16');
  for (let index = job.first; index < job.end; index++) {
    const { indexCount, firstIndex } = frame.ranges[placeObject(index, frame.objects, frame.time, object)];
    commands.pushConstants(object);
    commands.drawIndexed(indexCount, 1, firstIndex);
  }
}
