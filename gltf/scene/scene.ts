// One scene of a document as plain data: a list of things to draw, and the nodes that place them.
import type { Accessor, Camera, Document, GLTF } from '@gltf-transform/core';
import { mat4, quat } from 'gl-matrix';
import { fail, pick } from '../errors.ts';
import { budget, checkLimit } from '../limits.ts';
import type { Asset } from '../read/asset.ts';
import { elementsOf } from './accessors.ts';
import { type Animation, readAnimation } from './animation.ts';
import { memoize } from './memoize.ts';
import { checkJoints } from './skin.ts';
import { type Surface, surfaceReader } from './surfaces.ts';
import type { Vertices } from './vertices.ts';

const LIGHTS = 'KHR_lights_punctual';

/** As KHR_lights_punctual has it. */
export interface Light {
  readonly type: 'directional' | 'point' | 'spot';
  readonly color?: number[];
  readonly intensity?: number;
  readonly range?: number;
  readonly spot?: { readonly innerConeAngle?: number; readonly outerConeAngle?: number };
}

export interface Skin {
  readonly joints: readonly number[];
  readonly inverseBindMatrices: Float32Array | undefined;
}

/** A surface in one place. */
export interface Item {
  readonly surface: Surface;
  readonly node: number;
  /** The transform of one of the node's instances. */
  readonly instance?: mat4;
  /** Present if the vertices depend on the pose. A node's instances share it. */
  readonly deformation?: Deformation;
}

export interface Deformation {
  readonly vertices: Vertices;
  readonly node: number;
  readonly skin: Skin | undefined;
  readonly restWeights: readonly number[];
}

export interface Scene {
  /** All the file's nodes, since joints may lie outside the scene. `order` has their indices, parents first. */
  readonly nodes: readonly GLTF.INode[];
  readonly order: readonly number[];
  readonly parents: Int32Array;
  readonly items: readonly Item[];
  readonly cameras: readonly { readonly name: string; readonly node: number; readonly camera: Camera }[];
  readonly lights: readonly { readonly node: number; readonly light: Light }[];
  readonly animations: readonly Animation[];
}

/** In the file's order. A file without scenes shows all its nodes. */
function shownNodes({ json, order, parents }: Asset, wanted: number | string | undefined): number[] {
  const { scenes = [] } = json;
  const index =
    wanted === undefined
      ? (json.scene ?? 0)
      : pick(
          'scene',
          scenes.map(({ name = '' }) => name),
          wanted,
        );
  const shown = new Set(scenes[index] ? scenes[index].nodes : order);
  for (const node of order) if (shown.has(parents[node]!)) shown.add(node);
  return [...shown].sort((a, b) => a - b);
}

const extensionOf = <T>({ extensions }: GLTF.IProperty, name: string) => extensions?.[name] as T | undefined;

/** The transforms of a node's instances, or one `undefined` for a node that has none. */
function instancesOf(
  node: GLTF.INode,
  accessors: readonly Accessor[],
): { count: number; at(index: number): mat4 | undefined } {
  const { attributes = {} } =
    extensionOf<{ attributes: Record<string, number> }>(node, 'EXT_mesh_gpu_instancing') ?? {};
  const count = accessors[Object.values(attributes)[0] ?? -1]?.getCount();
  if (count === undefined) return { count: 1, at: () => undefined };
  function reader(name: string, neutral: number[]): (index: number) => number[] {
    const [accessor, size] = [accessors[attributes[name] ?? -1], neutral.length];
    const values = accessor && elementsOf(accessor, `the ${name} of a node's instances`, count!, size);
    return (index) => (values ? [...values.subarray(size * index, size * (index + 1))] : neutral);
  }
  const rotation = reader('ROTATION', [0, 0, 0, 1]);
  const translation = reader('TRANSLATION', [0, 0, 0]);
  const scale = reader('SCALE', [1, 1, 1]);
  const at = (index: number) =>
    mat4.fromRotationTranslationScale([], quat.normalize([], rotation(index)), translation(index), scale(index));
  return { count, at };
}

function itemReader(asset: Asset, document: Document, accessors: readonly Accessor[]): (node: number) => Item[] {
  const { nodes = [], meshes = [], skins = [] } = asset.json;
  const surfacesOf = surfaceReader(asset, document);
  const skinOf = memoize((index: number): Skin => {
    const { joints, inverseBindMatrices = -1 } = skins[index]!;
    if (joints.length === 0) fail(`The model is invalid: skins[${index}] has no joints.`);
    const matrices = accessors[inverseBindMatrices];
    const subject = `skins[${index}].inverseBindMatrices`;
    return { joints, inverseBindMatrices: matrices && elementsOf(matrices, subject, joints.length, 16) };
  });
  const [addDraws, addDrawn, addMorphed] = [budget('draws'), budget('vertices drawn'), budget('morphed values')];

  function deformationOf(index: number, vertices: Vertices): Deformation | undefined {
    const node = nodes[index]!;
    const skin = vertices.influences.length > 0 && node.skin !== undefined ? skinOf(node.skin) : undefined;
    if (!skin && vertices.targetCount === 0) return undefined;
    addMorphed(vertices.count * vertices.layout.stride * (vertices.targetCount + vertices.influences.length));
    if (skin) checkJoints(vertices, skin.joints.length, `a vertex of nodes[${index}]`);
    return { vertices, node: index, skin, restWeights: node.weights ?? meshes[node.mesh!]!.weights ?? [] };
  }

  return (index) => {
    const node = nodes[index]!;
    if (node.mesh === undefined) return [];
    const instances = instancesOf(node, accessors);
    const deformed = memoize((vertices: Vertices) => deformationOf(index, vertices));
    const items: Item[] = [];
    for (const surface of surfacesOf(node.mesh)) {
      addDraws(instances.count);
      addDrawn(instances.count * surface.indices.length);
      const deformation = deformed(surface.vertices);
      for (let at = 0; at < instances.count; at++)
        items.push({ surface, node: index, instance: instances.at(at), deformation });
    }
    return items;
  };
}

export function readScene(asset: Asset, document: Document, wanted: number | string | undefined): Scene {
  const { json, order, parents } = asset;
  const { nodes = [] } = json;
  const accessors = document.getRoot().listAccessors();
  const shown = shownNodes(asset, wanted);
  const items = shown.flatMap(itemReader(asset, document, accessors));
  if (items.length === 0) asset.warnings.push('The scene has nothing to draw.');

  const lenses = document.getRoot().listCameras();
  const cameras = shown
    .filter((node) => nodes[node]!.camera !== undefined)
    .sort((a, b) => nodes[a]!.camera! - nodes[b]!.camera!)
    .map((node) => {
      const camera = lenses[nodes[node]!.camera!]!;
      return { name: nodes[node]!.name || camera.getName(), node, camera };
    });
  const lights = shown.flatMap((node) => {
    const index = extensionOf<{ light: number }>(nodes[node]!, LIGHTS)?.light;
    return index === undefined ? [] : [{ node, light: extensionOf<{ lights: Light[] }>(json, LIGHTS)!.lights[index]! }];
  });
  checkLimit('The scene', lights.length, 'lights');
  const animations = (json.animations ?? []).map((_, index) => readAnimation(json, index, accessors));
  return { nodes, order, parents, items, cameras, lights, animations };
}
