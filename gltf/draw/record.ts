// Records draws, on the calling thread or as the module of recording threads, which read the table in place.
import { mat4 } from 'gl-matrix';
import type { Buffer, CommandBuffer, DescriptorSet, Device, Handle, Pipeline } from 'lapilli';
import { writeNormalMatrix } from '../scene/normal-matrix.ts';

/** The places of an item's numbers in its row of the table, which holds doubles. */
export const Row = {
  matrix: 0,
  handedness: 16,
  pipeline: 17,
  /** For a blended, double-sided surface, what draws its back faces first. Otherwise NaN. */
  backPipeline: 18,
  material: 19,
  vertexOffset: 20,
  firstIndex: 21,
  indexCount: 22,
  LENGTH: 23,
} as const;

export interface FrameData {
  readonly table: Handle<Buffer>;
  /** The rows to draw, in order, as 32-bit indices. */
  readonly order: Handle<Buffer>;
  readonly geometry: Handle<Buffer>;
  readonly frameSet: Handle<DescriptorSet>;
  readonly view: mat4;
  readonly width: number;
  readonly height: number;
}

/** A range of the order. */
export interface Job {
  readonly start: number;
  readonly end: number;
}

export const doublesOf = ({ bytes }: Buffer): Float64Array =>
  new Float64Array(bytes.buffer, bytes.byteOffset, bytes.length / 8);
export const wordsOf = ({ bytes }: Buffer): Uint32Array =>
  new Uint32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);

/** The shader's `Draw` block. */
const constants = new Float32Array(29);
const NORMAL_MATRIX = 16;
const HANDEDNESS = 28;
const modelView = new Float64Array(16);

export function record(commands: CommandBuffer, job: Job, context: { device: Device; frameData: FrameData }): void {
  const { device, frameData: frame } = context;
  const [table, order] = [doublesOf(device.get(frame.table)), wordsOf(device.get(frame.order))];
  const geometry = device.get(frame.geometry);
  commands.setViewport(0, 0, frame.width, frame.height);
  commands.setScissor(0, 0, frame.width, frame.height);
  commands.bindDescriptorSet('graphics', 0, device.get(frame.frameSet));
  commands.bindIndexBuffer(geometry, 'uint32');

  let [pipeline, material, vertexOffset] = [Number.NaN, Number.NaN, Number.NaN];
  function draw(row: Float64Array, wanted: number): void {
    if (wanted !== pipeline) commands.bindPipeline(device.get(wanted as Handle<Pipeline>));
    pipeline = wanted;
    commands.drawIndexed(row[Row.indexCount]!, 1, row[Row.firstIndex]!);
  }
  for (const index of order.subarray(job.start, job.end)) {
    const row = table.subarray(index * Row.LENGTH, (index + 1) * Row.LENGTH);
    if (row[Row.material] !== material) {
      material = row[Row.material]!;
      commands.bindDescriptorSet('graphics', 1, device.get(material as Handle<DescriptorSet>));
    }
    if (row[Row.vertexOffset] !== vertexOffset) {
      vertexOffset = row[Row.vertexOffset]!;
      commands.bindVertexBuffer(0, geometry, vertexOffset);
    }
    mat4.multiply(modelView, frame.view, row);
    constants.set(modelView);
    writeNormalMatrix(constants, NORMAL_MATRIX, 4, modelView);
    constants[HANDEDNESS] = row[Row.handedness]!;
    commands.pushConstants(constants);
    if (!Number.isNaN(row[Row.backPipeline])) draw(row, row[Row.backPipeline]!);
    draw(row, row[Row.pipeline]!);
  }
}
