// Every primitive mode becomes an indexed list, so that the modes share three topologies and their pipelines.
import type { Primitive } from '@gltf-transform/core';
import { fail } from '../errors.ts';

export type ListTopology = 'point-list' | 'line-list' | 'triangle-list';

interface Mode {
  readonly topology: ListTopology;
  /** The length of the list that `count` vertices make. */
  length(count: number): number;
  /** The place, among those vertices, of entry `at` of the list. Left out: `at` itself. */
  place?(at: number, count: number): number;
}

const triangleRun = (count: number) => 3 * (count - 2);

/** By glTF's mode number. */
const MODES: readonly Mode[] = [
  { topology: 'point-list', length: (count) => count },
  { topology: 'line-list', length: (count) => count - (count % 2) },
  { topology: 'line-list', length: (count) => 2 * count, place: (at, count) => ((at + 1) >> 1) % count },
  { topology: 'line-list', length: (count) => 2 * (count - 1), place: (at) => (at + 1) >> 1 },
  { topology: 'triangle-list', length: (count) => count - (count % 3) },
  {
    topology: 'triangle-list',
    length: triangleRun,
    // Every other triangle of a strip is turned over, so that all face one way.
    place(at) {
      const [triangle, corner] = [Math.floor(at / 3), at % 3];
      return triangle + (corner > 0 && triangle & 1 ? 3 - corner : corner);
    },
  },
  {
    topology: 'triangle-list',
    length: triangleRun,
    place: (at) => (at % 3 === 2 ? 0 : Math.floor(at / 3) + 1 + (at % 3)),
  },
];

export interface Indices {
  readonly topology: ListTopology;
  readonly length: number;
  write(into: Uint32Array): void;
}

export function readIndices(primitive: Primitive, vertexCount: number, subject: string): Indices {
  const { topology, length, place } = MODES[primitive.getMode()]!;
  const stored = primitive.getIndices()?.getArray();
  const count = stored?.length ?? vertexCount;
  return {
    topology,
    length: Math.max(0, length(count)),
    write(into) {
      for (let at = 0; at < into.length; at++) {
        const from = place ? place(at, count) : at;
        const index = stored ? stored[from]! : from;
        if (!(index >= 0 && index < vertexCount)) {
          fail(`The model is invalid: ${subject} has the index ${index}, but only ${vertexCount} vertices.`);
        }
        into[at] = index;
      }
    },
  };
}
