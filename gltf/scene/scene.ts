// One scene of a document as plain data: a list of things to draw, and the nodes that place them.
import type { Camera, Document, GLTF, Mesh, Node, Primitive, Skin as SourceSkin } from '@gltf-transform/core';
import type { InstancedMesh, Light } from '@gltf-transform/extensions';
import { mat4, quat } from 'gl-matrix';
import { pick } from '../errors.ts';
import { budget, checkLimit } from '../limits.ts';
import type { Asset } from '../read/asset.ts';
import { elementsOf } from './accessors.ts';
import { type Animation, readAnimation } from './animation.ts';
import { type Indices, readIndices } from './indices.ts';
import { type Material, readMaterial } from './materials.ts';
import { memoize } from './memoize.ts';
import { checkJoints } from './skin.ts';
import { readVertices, type Vertices } from './vertices.ts';

/** A primitive that has something to draw. */
export interface Surface {
  readonly vertices: Vertices;
  readonly indices: Indices;
  readonly material: Material;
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

function indexer<T>(list: readonly T[]): (entry: T) => number {
  const indices = new Map(list.map((entry, index) => [entry, index]));
  return (entry) => indices.get(entry)!;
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

/** The transforms of a node's instances, or one `undefined` for a node that has none. */
function instancesOf(node: Node, subject: string): { count: number; at(index: number): mat4 | undefined } {
  const instancing = node.getExtension<InstancedMesh>('EXT_mesh_gpu_instancing');
  const count = instancing?.listAttributes()[0]?.getCount();
  if (!instancing || count === undefined) return { count: 1, at: () => undefined };
  function reader(name: string, neutral: number[]): (index: number) => number[] {
    const [accessor, size] = [instancing!.getAttribute(name), neutral.length];
    const values = accessor && elementsOf(accessor, `${name} of ${subject}`, count!, size);
    return (index) => (values ? [...values.subarray(size * index, size * (index + 1))] : neutral);
  }
  const [rotation, translation, scale] = [
    reader('ROTATION', [0, 0, 0, 1]),
    reader('TRANSLATION', [0, 0, 0]),
    reader('SCALE', [1, 1, 1]),
  ];
  const at = (index: number) =>
    mat4.fromRotationTranslationScale([], quat.normalize([], rotation(index)), translation(index), scale(index));
  return { count, at };
}

function surfaceReader({ json, warnings }: Asset, document: Document): (mesh: Mesh) => Surface[] {
  const root = document.getRoot();
  const [meshIndex, imageIndex] = [indexer(root.listMeshes()), indexer(root.listTextures())];
  const defaultMaterial = document.createMaterial();
  const materialOf = memoize((source: typeof defaultMaterial) => readMaterial(source, imageIndex));
  // Primitives often differ only in their indices, and then share their vertices.
  const sharedVertices = new Map<string, Vertices>();

  function readSurface(primitive: Primitive, mesh: number, index: number): Surface[] {
    const subject = `meshes[${mesh}].primitives[${index}]`;
    if (!primitive.getAttribute('POSITION')) {
      warnings.push(`${subject} has no positions, and is left out.`);
      return [];
    }
    const material = materialOf(primitive.getMaterial() ?? defaultMaterial);
    const { attributes, targets } = json.meshes![mesh]!.primitives[index]!;
    const key = JSON.stringify([attributes, targets, material.coordinates, material.unlit, !material.textures.NORMAL]);
    const vertices = sharedVertices.get(key) ?? readVertices(primitive, material, subject, warnings);
    sharedVertices.set(key, vertices);
    const indices = readIndices(primitive, vertices.count, subject);
    return indices.length > 0 ? [{ vertices, indices, material }] : [];
  }
  return memoize((mesh: Mesh) =>
    mesh.listPrimitives().flatMap((primitive, at) => readSurface(primitive, meshIndex(mesh), at)),
  );
}

export function readScene(asset: Asset, document: Document, wanted: number | string | undefined): Scene {
  const root = document.getRoot();
  const nodes = root.listNodes();
  const nodeIndex = indexer(nodes);
  const surfacesOf = surfaceReader(asset, document);
  const skinOf = memoize((skin: SourceSkin): Skin => {
    // The document's own list would drop a joint that is named twice.
    const { joints } = asset.json.skins![root.listSkins().indexOf(skin)]!;
    const matrices = skin.getInverseBindMatrices();
    return {
      joints,
      inverseBindMatrices: matrices ? elementsOf(matrices, 'inverseBindMatrices', joints.length, 16) : undefined,
    };
  });
  const [addDraws, addDrawn, addMorphed] = [budget('draws'), budget('vertices drawn'), budget('morphed values')];

  function itemsOf(index: number): Item[] {
    const node = nodes[index]!;
    const mesh = node.getMesh();
    if (!mesh) return [];
    const instances = instancesOf(node, `nodes[${index}]`);
    const restWeights = node.getWeights().length > 0 ? node.getWeights() : mesh.getWeights();
    const deformationOf = memoize((vertices: Vertices): Deformation | undefined => {
      const source = vertices.influences.length > 0 ? node.getSkin() : null;
      const skin = source ? skinOf(source) : undefined;
      if (!skin && vertices.targetCount === 0) return undefined;
      addMorphed(vertices.count * vertices.layout.stride * (vertices.targetCount + vertices.influences.length));
      if (skin) checkJoints(vertices, skin.joints.length, `a vertex of nodes[${index}]`);
      return { vertices, node: index, skin, restWeights };
    });
    return surfacesOf(mesh).flatMap((surface) => {
      addDraws(instances.count);
      addDrawn(instances.count * surface.indices.length);
      const deformation = deformationOf(surface.vertices);
      return Array.from({ length: instances.count }, (_, at) => ({
        surface,
        node: index,
        instance: instances.at(at),
        deformation,
      }));
    });
  }

  const shown = shownNodes(asset, wanted);
  const items = shown.flatMap(itemsOf);
  if (items.length === 0) asset.warnings.push('The scene has nothing to draw.');
  const cameraIndex = indexer(root.listCameras());
  const cameras = shown.flatMap((node) => {
    const camera = nodes[node]!.getCamera();
    return camera ? [{ name: nodes[node]!.getName() || camera.getName(), node, camera }] : [];
  });
  cameras.sort((a, b) => cameraIndex(a.camera) - cameraIndex(b.camera));
  const lights = shown.flatMap((node) => {
    const light = nodes[node]!.getExtension<Light>('KHR_lights_punctual');
    return light ? [{ node, light }] : [];
  });
  checkLimit('The scene', lights.length, 'lights');
  const animations = root.listAnimations().map((animation, index) => readAnimation(animation, index, nodeIndex));
  return {
    nodes: asset.json.nodes ?? [],
    order: asset.order,
    parents: asset.parents,
    items,
    cameras,
    lights,
    animations,
  };
}
