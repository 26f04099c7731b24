// The shader's `Lighting` block: the file's punctual lights, or a studio that moves with the camera.
import { mat4, vec3 } from 'gl-matrix';
import type { GltfViewOptions } from '../types.ts';
import type { Silhouette } from './bounds.ts';
import type { View } from './camera.ts';
import type { Pose } from './pose.ts';
import type { Scene } from './scene.ts';

/** In view space. */
interface Lamp {
  readonly color: vec3;
  /** From the lit surface to the lamp. */
  readonly towards: vec3;
  readonly position?: vec3;
  readonly range?: number;
  /** The scale and offset that take a cosine to the share of a spot light that arrives. */
  readonly cone?: readonly [number, number];
}

/** A key light from the upper left. The rest of the studio is the shader's ambient light. */
const STUDIO: readonly Lamp[] = [{ towards: vec3.normalize([], [-0.38, 0.74, 0.56]), color: [2.04, 2, 1.95] }];
const AMBIENT_WITH_FILE_LIGHTS = 0.15;
/** In lux. Light above this is taken to be in real units, in which a picture would be all white. */
const DAZZLING = 16;

const HEADER_WORDS = 4;
const LAMP_WORDS = 16;

export const lightingBytes = (scene: Scene): number =>
  4 * (HEADER_WORDS + LAMP_WORDS * Math.max(STUDIO.length, scene.lights.length));

function fileLamps({ lights }: Scene, pose: Pose, view: View, radius: number): Lamp[] {
  return lights.map(({ node, light }) => {
    const matrix = mat4.multiply([], view.matrix, pose.matrixOf(node));
    const towards = vec3.normalize([], [matrix[8]!, matrix[9]!, matrix[10]!]);
    const color = vec3.scale([], light.color ?? [1, 1, 1], light.intensity ?? 1);
    if (light.type === 'directional') return { color, towards };
    const { innerConeAngle = 0, outerConeAngle = Math.PI / 4 } = light.spot ?? {};
    const [inner, outer] = [Math.cos(innerConeAngle), Math.cos(outerConeAngle)];
    const sharpness = 1 / Math.max(0.001, inner - outer);
    return {
      color: vec3.scale(color, color, radius ** -2),
      towards,
      position: mat4.getTranslation([], matrix),
      range: (light.range || Infinity) / radius,
      cone: light.type === 'spot' ? [sharpness, -outer * sharpness] : undefined,
    };
  });
}

/** The exposure at which the brightest lamp makes a white surface white, if the lamp is dazzling. */
function meter(lamps: readonly Lamp[], center: vec3): number {
  // A lamp inside the model counts as one on its bounding sphere.
  const lux = ({ color, position }: Lamp) =>
    Math.max(...color) / (position ? Math.max(1, vec3.squaredDistance(position, center)) : 1);
  const brightest = Math.max(...lamps.map(lux));
  return brightest > DAZZLING ? Math.PI / brightest : 1;
}

export function lightingBlock(
  scene: Scene,
  pose: Pose,
  view: View,
  silhouette: Silhouette,
  options: GltfViewOptions,
): Float32Array {
  const { lights = 'auto', exposure = 1 } = options;
  const studio = lights === 'studio' || (lights === 'auto' && scene.lights.length === 0);
  const lamps = studio ? STUDIO : fileLamps(scene, pose, view, silhouette.radius);
  const metered = lights === 'auto' ? meter(lamps, vec3.transformMat4([], silhouette.center, view.matrix)) : 1;
  const ambient = studio ? 1 : lights === 'auto' ? AMBIENT_WITH_FILE_LIGHTS : 0;

  const block = new Float32Array(HEADER_WORDS + LAMP_WORDS * lamps.length);
  block.set([ambient * exposure, Number(view.perspective)]);
  new Int32Array(block.buffer)[2] = lamps.length;
  for (const [index, { color, towards, position, range = Infinity, cone = [0, 1] }] of lamps.entries()) {
    const place = position ? [...position, 1] : [0, 0, 0, 0];
    const exposed = vec3.scale([], color, exposure * metered);
    block.set([...place, ...towards, range ** -2, ...exposed, 0, ...cone], HEADER_WORDS + LAMP_WORDS * index);
  }
  return block;
}
