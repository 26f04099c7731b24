// One pair of shaders, specialised for each kind of surface that turns up.
import type { Blend, Device, GraphicsPipelineOptions, Pipeline, RenderPass, VertexBufferLayout } from 'lapilli';
import { SLOTS } from '../scene/materials.ts';
import type { Surface } from '../scene/surfaces.ts';
import type { VertexLayout } from '../scene/vertices.ts';
import fragmentCode from '../shaders/surface.frag';
import vertexCode from '../shaders/surface.vert';
import type { Owner } from './owner.ts';

/** What draws a surface. A blended, double-sided one has its back faces drawn first, by `back`. */
export interface Technique {
  readonly pipeline: Pipeline;
  readonly back?: Pipeline;
}

const OVER: Blend = { srcFactor: 'one', dstFactor: 'one-minus-src-alpha' };

/** An absent attribute has offset 0, and reads floats that the fragment shader then ignores. */
function bufferLayout({ stride, normal, tangent, color, coordinates }: VertexLayout): VertexBufferLayout {
  const attributes = [
    [0, 'float32x3'],
    [normal, 'float32x3'],
    [tangent, tangent ? 'float32x4' : 'float32'],
    [color, color ? 'float32x4' : 'float32'],
    ...SLOTS.map((_, index) => [coordinates[index] ?? 0, 'float32x2'] as const),
  ] as const;
  return {
    stride: 4 * stride,
    attributes: attributes.map(([offset, format], location) => ({ location, offset: 4 * offset, format })),
  };
}

function constantsOf({ material, vertices: { layout }, indices }: Surface): Record<string, number | boolean> {
  const isFace = indices.topology === 'triangle-list';
  const constants = Object.fromEntries(SLOTS.map((slot) => [slot, material.textures[slot]?.coordinates ?? -1]));
  // Points and lines have no plane to take a missing normal or tangent from.
  if (!isFace && !layout.tangent) constants.NORMAL = -1;
  return {
    ...constants,
    OCCLUSION_WITH_ROUGHNESS: material.occlusionWithRoughness,
    HAS_NORMALS: layout.normal > 0,
    HAS_TANGENTS: layout.tangent > 0,
    HAS_COLORS: layout.color > 0,
    UNLIT: material.unlit || (!isFace && !layout.normal),
    MASKED: material.alphaMode === 'MASK',
  };
}

export class Pipelines {
  readonly #made = new Map<string, Promise<Pipeline>>();
  readonly #shaders;

  constructor(
    private readonly device: Device,
    private readonly owner: Owner,
    private readonly renderPass: RenderPass,
  ) {
    const load = (code: Uint8Array, label: string) => owner.own(device.createShaderModule(code, { label }));
    this.#shaders = { vertex: load(vertexCode, 'glTF vertices'), fragment: load(fragmentCode, 'glTF surface') };
  }

  async techniqueFor(surface: Surface, mirrored: boolean): Promise<Technique> {
    const { material, indices } = surface;
    const culling = (cullMode: GraphicsPipelineOptions['cullMode']) => this.#get(surface, mirrored, cullMode);
    if (indices.topology !== 'triangle-list') return { pipeline: await this.#get(surface, false, 'none') };
    if (!material.doubleSided) return { pipeline: await culling('back') };
    if (material.alphaMode !== 'BLEND') return { pipeline: await culling('none') };
    return { back: await culling('front'), pipeline: await culling('back') };
  }

  #get(surface: Surface, mirrored: boolean, cullMode: GraphicsPipelineOptions['cullMode']): Promise<Pipeline> {
    const { topology } = surface.indices;
    const { layout } = surface.vertices;
    const constants = constantsOf(surface);
    const blended = surface.material.alphaMode === 'BLEND';
    const key = JSON.stringify([topology, layout, constants, blended, mirrored, cullMode]);
    const known = this.#made.get(key);
    if (known) return known;

    const pipeline = this.device
      .createGraphicsPipeline({
        label: `glTF ${surface.material.alphaMode.toLowerCase()} ${topology}`,
        renderPass: this.renderPass,
        vertex: { shader: this.#shaders.vertex, buffers: [bufferLayout(layout)] },
        fragment: {
          shader: this.#shaders.fragment,
          constants,
          targets: [blended ? { blend: { color: OVER, alpha: OVER } } : {}],
        },
        topology,
        cullMode,
        frontFace: mirrored ? 'cw' : 'ccw',
        depth: { compare: 'greater-equal', write: !blended },
      })
      .then((made) => this.owner.own(made));
    this.#made.set(key, pipeline);
    pipeline.catch(() => this.#made.delete(key));
    return pipeline;
  }
}
