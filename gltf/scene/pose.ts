// Where everything is at one moment. Matrices are doubles until the camera has been subtracted from them.
import { mat4, quat } from 'gl-matrix';
import { type Animation, type Property, sampleTrack } from './animation.ts';
import { memoize } from './memoize.ts';
import type { Deformation, Item, Scene, Skin } from './scene.ts';
import { skinVertices } from './skin.ts';
import { writeVertices } from './vertices.ts';

/** Joint matrices about `origin`, which keeps skinned vertices precise far from the world's own. */
interface Palette {
  readonly origin: mat4;
  readonly matrices: Float64Array;
}

const NO_MOVE = [0, 0, 0];
const NO_TURN = [0, 0, 0, 1];
const NO_SCALE = [1, 1, 1];

const matrixAt = (matrices: Float64Array | Float32Array, index: number) =>
  matrices.subarray(16 * index, 16 * index + 16);

export class Pose {
  readonly #world: Float64Array;
  readonly #animated = new Map<number, Partial<Record<Property, number[]>>>();

  constructor(
    { nodes, order, parents }: Scene,
    readonly animation: Animation | undefined,
    readonly time: number,
  ) {
    for (const track of animation?.tracks ?? []) {
      this.#animated.set(track.node, { ...this.#animated.get(track.node), [track.property]: sampleTrack(track, time) });
    }
    this.#world = new Float64Array(16 * nodes.length);
    for (const index of order) {
      const [node, moved, world] = [nodes[index]!, this.#animated.get(index), this.matrixOf(index)];
      // The file's matrix is kept as it is: taking it apart would lose a zero scale or a shear.
      if (node.matrix && !(moved?.translation || moved?.rotation || moved?.scale)) mat4.copy(world, node.matrix);
      else {
        const rest = node.matrix ? partsOf(node.matrix) : node;
        const rotation = quat.normalize([], moved?.rotation ?? rest.rotation ?? NO_TURN);
        const translation = moved?.translation ?? rest.translation ?? NO_MOVE;
        mat4.fromRotationTranslationScale(world, rotation, translation, moved?.scale ?? rest.scale ?? NO_SCALE);
      }
      if (parents[index]! >= 0) mat4.multiply(world, this.matrixOf(parents[index]!), world);
    }
  }

  matrixOf(node: number): mat4 {
    return matrixAt(this.#world, node);
  }

  /** Takes the item's vertices, as `deform` leaves them, to the world. */
  placementOf({ node, instance, deformation }: Item): mat4 {
    // Joints place a skinned mesh, and its own node has no say.
    const placement = deformation?.skin ? this.#paletteOf(deformation.skin).origin : this.matrixOf(node);
    return instance ? mat4.multiply([], placement, instance) : placement;
  }

  /** Whether the item's triangles are turned inside out. */
  mirrors(item: Item): boolean {
    const skin = item.deformation?.skin;
    const byJoints = skin !== undefined && mat4.determinant(this.#paletteOf(skin).matrices) < 0;
    return mat4.determinant(this.placementOf(item)) < 0 !== byJoints;
  }

  deform(into: Float32Array, { vertices, node, skin, restWeights }: Deformation): void {
    writeVertices(into, vertices, this.#animated.get(node)?.weights ?? restWeights);
    if (skin) skinVertices(into, vertices, this.#paletteOf(skin).matrices);
  }

  readonly #paletteOf = memoize(({ joints, inverseBindMatrices }: Skin): Palette => {
    const origin = mat4.fromTranslation([], mat4.getTranslation([], this.matrixOf(joints[0]!)));
    const fromWorld = mat4.invert([], origin)!;
    const matrices = new Float64Array(16 * joints.length);
    for (const [index, joint] of joints.entries()) {
      const matrix = mat4.multiply(matrixAt(matrices, index), fromWorld, this.matrixOf(joint));
      if (inverseBindMatrices) mat4.multiply(matrix, matrix, matrixAt(inverseBindMatrices, index));
    }
    return { origin, matrices };
  });
}

function partsOf(matrix: number[]): Partial<Record<Property, number[]>> {
  const parts = { rotation: [], translation: [], scale: [] };
  mat4.decompose(parts.rotation, parts.translation, parts.scale, matrix);
  return parts;
}
