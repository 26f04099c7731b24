// Renders one pass and reads it back, with defaults that keep the tests about the rasterizer.
import type { CommandBuffer, Device, Format, GraphicsPipelineOptions, RenderPassBeginOptions } from 'lapilli';
import { glsl } from '../support/glsl.ts';

/** Each vertex is a clip position and four values for the fragment shader. */
export const PASS_THROUGH = `layout(location=0) in vec4 position; layout(location=1) in vec4 given;
layout(location=0) out vec4 value;
void main() { gl_Position = position; gl_PointSize = 3.; value = given; }`;
export const fragmentOf = (body: string, qualifier = '') =>
  `layout(location=0) ${qualifier} in vec4 value; layout(location=0) out vec4 color; void main() { ${body} }`;
export const FLAT = fragmentOf('color = value;', 'flat');
export const ONE = fragmentOf('color = vec4(1);');

const sum = { srcFactor: 'one', dstFactor: 'one' } as const;
export const ADD = { color: sum, alpha: sum };
const over = { srcFactor: 'src-alpha', dstFactor: 'one-minus-src-alpha' } as const;
export const OVER = { color: over, alpha: over };

const spirv = new Map<string, Uint32Array>();
function shaderOf(device: Device, stage: 'vertex' | 'fragment', source: string) {
  if (!spirv.has(source)) spirv.set(source, glsl(stage, source));
  return device.createShaderModule(spirv.get(source)!);
}

export interface Draw extends Partial<Omit<GraphicsPipelineOptions, 'vertex' | 'fragment'>> {
  vertices: ArrayLike<number>;
  indices?: Uint16Array | Uint32Array;
  vertex?: string;
  fragment?: string | null;
  blend?: typeof ADD | typeof OVER;
  /** Instead of one draw of everything. */
  record?(commands: CommandBuffer): void;
}

export interface Canvas extends Pick<RenderPassBeginOptions, 'renderArea' | 'transform'> {
  width: number;
  height: number;
  format?: Format;
  depthFormat?: Format;
  samples?: 1 | 4;
  /** What the colour attachment holds beforehand. */
  initial?: Uint8Array;
  loadOp?: 'load' | 'clear';
  clear?: number[];
}

export function random(seed: number): () => number {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/** A vertex at a position in pixels. It is exact for multiples of 1/256 on a canvas whose sides are powers of two. */
export function vertexAt({ width, height }: Canvas, x: number, y: number, z = 0, value = [0, 0, 0, 0]): number[] {
  return [(2 * x) / width - 1, (2 * y) / height - 1, z, 1, ...value];
}

/** The first few places where two arrays differ: far quicker, and easier to read, than comparing them whole. */
export function differences(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance = 0): string[] {
  const found = actual.length === expected.length ? [] : [`length ${actual.length}, not ${expected.length}`];
  for (let i = 0; i < expected.length && found.length < 5; i++) {
    if (!(Math.abs(actual[i]! - expected[i]!) <= tolerance)) found.push(`[${i}] is ${actual[i]}, not ${expected[i]}`);
  }
  return found;
}

function bufferOf(device: Device, data: ArrayBufferView) {
  const buffer = device.createBuffer({ size: data.byteLength });
  buffer.write(data);
  return buffer;
}

const attributes = [0, 1].map((location) => ({ location, offset: 16 * location, format: 'float32x4' as const }));

export async function render(device: Device, canvas: Canvas, draws: readonly Draw[]): Promise<Uint8Array> {
  const { width, height, format = 'r32float', depthFormat, samples = 1, loadOp, renderArea, transform } = canvas;
  const size = transform === 90 || transform === 270 ? { width: height, height: width } : { width, height };
  const described = [
    { format, samples, loadOp },
    ...(depthFormat ? [{ format: depthFormat, samples }] : []),
    ...(samples > 1 ? [{ format, samples: 1 as const }] : []),
  ];
  const images = described.map(({ format, samples }) => device.createImage({ format, samples, ...size }));
  if (canvas.initial) images[0]!.write(canvas.initial);
  const subpass = {
    color: [0],
    depthStencil: depthFormat && 1,
    resolve: samples > 1 ? [images.length - 1] : undefined,
  };
  const renderPass = device.createRenderPass({ attachments: described, subpasses: [subpass] });
  const framebuffer = device.createFramebuffer({ renderPass, attachments: images });
  const pool = device.createCommandPool();
  const owned: { destroy(): void }[] = [pool, framebuffer, renderPass, ...images];

  const commands = pool.allocate();
  const clearValues = described.map((_, i) => (depthFormat && i === 1 ? { depth: 1 } : (canvas.clear ?? [0, 0, 0, 0])));
  commands.begin();
  commands.beginRenderPass({ renderPass, framebuffer, clearValues, renderArea, transform });
  for (const { vertices, indices, vertex = PASS_THROUGH, fragment = FLAT, blend, record, ...state } of draws) {
    const pipeline = await device.createGraphicsPipeline({
      renderPass,
      vertex: { shader: shaderOf(device, 'vertex', vertex), buffers: [{ stride: 32, attributes }] },
      fragment: fragment ? { shader: shaderOf(device, 'fragment', fragment), targets: [{ blend }] } : undefined,
      ...state,
    });
    const buffers = [Float32Array.from(vertices), ...(indices ? [indices] : [])].map((data) => bufferOf(device, data));
    owned.push(pipeline, ...buffers);
    commands.bindPipeline(pipeline);
    commands.setViewport(0, 0, width, height);
    commands.setScissor(0, 0, width, height);
    commands.bindVertexBuffer(0, buffers[0]!);
    if (indices) commands.bindIndexBuffer(buffers[1]!, indices instanceof Uint16Array ? 'uint16' : 'uint32');
    if (record) record(commands);
    else if (indices) commands.drawIndexed(indices.length);
    else commands.draw(vertices.length / 8);
  }
  commands.endRenderPass();
  commands.end();
  device.queue.submit({ commandBuffers: [commands] });
  await device.queue.waitIdle();
  const bytes = images[samples > 1 ? images.length - 1 : 0]!.read();
  for (const object of owned) object.destroy();
  return bytes;
}

export const renderFloats = async (...args: Parameters<typeof render>) =>
  new Float32Array((await render(...args)).buffer);
