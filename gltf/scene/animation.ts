// Keyframes, and their values at any time.
import type { Accessor, GLTF } from '@gltf-transform/core';
import { quat } from 'gl-matrix';
import { fail } from '../errors.ts';
import type { Json } from '../read/container.ts';
import { elementsOf, floatsOf } from './accessors.ts';

export type Property = 'translation' | 'rotation' | 'scale' | 'weights';

export interface Track {
  readonly node: number;
  readonly property: Property;
  readonly interpolation: GLTF.AnimationSamplerInterpolation;
  readonly times: Float32Array;
  readonly values: Float32Array;
  /** The numbers in one value. */
  readonly size: number;
}

export interface Animation {
  readonly name: string;
  readonly duration: number;
  readonly tracks: readonly Track[];
}

const SIZES: Record<string, number> = { translation: 3, rotation: 4, scale: 3 };

function sizeOf(property: string, { mesh }: GLTF.INode, { meshes = [] }: Json): number {
  if (property === 'weights') return meshes[mesh ?? -1]?.primitives[0]?.targets?.length ?? 0;
  return Object.hasOwn(SIZES, property) ? SIZES[property]! : 0;
}

export function readAnimation(json: Json, index: number, accessors: readonly Accessor[]): Animation {
  const { name = '', channels = [], samplers = [] } = json.animations![index]!;
  const tracks = channels.flatMap(({ sampler, target: { node, path } }, at): Track[] => {
    const subject = `animations[${index}].channels[${at}]`;
    const size = node === undefined ? 0 : sizeOf(path, json.nodes![node]!, json);
    if (size === 0) return [];
    const {
      input,
      output,
      interpolation = 'LINEAR',
    } = samplers[sampler] ?? fail(`The model is invalid: ${subject} names no sampler that exists.`);
    const times = elementsOf(accessors[input]!, `the input of ${subject}`, 1, 1);
    const values = floatsOf(accessors[output]!);
    const needed = times.length * size * (interpolation === 'CUBICSPLINE' ? 3 : 1);
    if (values.length < needed) {
      fail(`The model is invalid: ${subject} has ${values.length} values, but needs ${needed}.`);
    }
    if (!Number.isFinite(times.at(-1))) fail(`The model is invalid: ${subject} ends at the time ${times.at(-1)}.`);
    return [{ node: node!, property: path, interpolation, times, values, size }];
  });
  const duration = tracks.reduce((longest, { times }) => Math.max(longest, times.at(-1)!), 0);
  return { name, duration, tracks };
}

/** Some files have an animation for each object, and others have alternatives. This suits both. */
export function playTogether(animations: readonly Animation[]): Animation {
  const keyOf = ({ node, property }: Track) => `${node} ${property}`;
  const moved = new Set<string>();
  const chosen = animations.filter(({ tracks }) => {
    if (tracks.some((track) => moved.has(keyOf(track)))) return false;
    for (const track of tracks) moved.add(keyOf(track));
    return true;
  });
  const duration = chosen.reduce((longest, animation) => Math.max(longest, animation.duration), 0);
  return { name: '', duration, tracks: chosen.flatMap(({ tracks }) => tracks) };
}

function lastKeyUpTo(times: Float32Array, time: number): number {
  let [low, high] = [0, times.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (times[middle]! <= time) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function sampleTrack({ property, interpolation, times, values, size }: Track, seconds: number): number[] {
  // Key times are 32-bit floats, and a step at 0.1 must have happened at 0.1.
  const time = Math.fround(seconds);
  const cubic = interpolation === 'CUBICSPLINE';
  const element = (index: number) => Array.from(values.subarray(index * size, (index + 1) * size));
  const valueAt = (key: number) => element(cubic ? 3 * key + 1 : key);
  const key = lastKeyUpTo(times, time);
  const from = valueAt(key);
  if (interpolation === 'STEP' || key === times.length - 1 || time <= times[key]!) return from;

  const to = valueAt(key + 1);
  const span = times[key + 1]! - times[key]!;
  const t = (time - times[key]!) / span;
  if (cubic) {
    const [leaving, arriving] = [element(3 * key + 2), element(3 * key + 3)];
    const eased = t * t * (3 - 2 * t);
    const slopeOf = (at: number) => span * t * (t - 1) * ((t - 1) * leaving[at]! + t * arriving[at]!);
    return from.map((value, at) => value + (to[at]! - value) * eased + slopeOf(at));
  }
  if (property === 'rotation') return quat.slerp([], from, to, t) as number[];
  return from.map((value, at) => value + (to[at]! - value) * t);
}
