// Where each value that the fragment shader reads lies in a shaded vertex and in a triangle's planes.
// Vertex outputs that nothing reads get no place, so their computation is dead code.
import { Planes, VertexHeader } from '../layout/raster.ts';
import type { EntryShader, InterfaceSlot, ShaderOutputs } from '../shader/interface.ts';
import type { Value } from '../shader/ir/builder.ts';

export type Interpolation = InterfaceSlot['interpolation'];

export interface Varying {
  readonly interpolation: Interpolation;
  readonly sampling: InterfaceSlot['sampling'];
  readonly type: 'f32' | 'i32';
  /** Undefined where the vertex shader gives none. */
  output(outputs: ShaderOutputs): Value | undefined;
}

/** Up to four varyings that are stored and interpolated alike. */
export interface VaryingVector {
  readonly interpolation: Interpolation;
  readonly members: readonly Varying[];
  readonly vertexOffset: number;
  readonly planesOffset: number;
}

const VECTOR_BYTES = 16;
const ORDER = ['perspective', 'linear', 'flat'] as const;

export const slotKey = ({ location, component }: InterfaceSlot): string => `${location}.${component}`;
export const builtInKey = (name: string, index: number): string => `${name}.${index}`;

export class VaryingLayout {
  readonly vectors: VaryingVector[] = [];
  readonly vertexBytes: number = VertexHeader.SIZE;
  readonly planesBytes: number = Planes.varyings;
  private readonly byKey = new Map<string, Varying>();

  /** `constants` are the inputs that are the same at every corner, and so need no interpolating. */
  constructor(fragment: EntryShader | undefined, drawsPoints: boolean, constants: ReadonlySet<InterfaceSlot>) {
    if (fragment) this.declare(fragment, drawsPoints, constants);
    for (const interpolation of ORDER) {
      const varyings = [...this.byKey.values()].filter((varying) => varying.interpolation === interpolation);
      for (let first = 0; first < varyings.length; first += 4) {
        const members = varyings.slice(first, first + 4);
        this.vectors.push({ interpolation, members, vertexOffset: this.vertexBytes, planesOffset: this.planesBytes });
        this.vertexBytes += VECTOR_BYTES;
        this.planesBytes += (interpolation === 'flat' ? 1 : 3) * VECTOR_BYTES;
      }
    }
  }

  get varyings(): Varying[] {
    return this.vectors.flatMap(({ members }) => members);
  }
  find(key: string): Varying | undefined {
    return this.byKey.get(key);
  }
  vectorOf(varying: Varying): VaryingVector {
    return this.vectors.find(({ members }) => members.includes(varying))!;
  }
  countVectors(interpolation: Interpolation): number {
    return this.vectors.filter((vector) => vector.interpolation === interpolation).length;
  }
  /** Zero if there is no such varying. */
  vertexOffsetOf(key: string): number {
    const varying = this.find(key);
    if (!varying) return 0;
    const { members, vertexOffset } = this.vectorOf(varying);
    return vertexOffset + 4 * members.indexOf(varying);
  }

  private declare(fragment: EntryShader, drawsPoints: boolean, constants: ReadonlySet<InterfaceSlot>): void {
    const { builtInInputs } = fragment;
    const addBuiltIn = (name: string, index: number, interpolation: Interpolation, output: Varying['output']) => {
      const type = interpolation === 'flat' ? 'i32' : 'f32';
      this.byKey.set(builtInKey(name, index), { interpolation, sampling: 'center', type, output });
    };
    // The rasterizer fills these in. Coming first, the point's two coordinates are adjacent.
    if (builtInInputs.has('PointCoord') && drawsPoints) {
      for (const index of [0, 1]) addBuiltIn('PointCoord', index, 'linear', () => undefined);
    }
    if (builtInInputs.has('PrimitiveId')) addBuiltIn('PrimitiveId', 0, 'flat', () => undefined);

    const distances = { ClipDistance: fragment.clipDistances, CullDistance: fragment.cullDistances };
    for (const name of ['ClipDistance', 'CullDistance'] as const) {
      for (let index = 0; builtInInputs.has(name) && index < distances[name]; index++) {
        addBuiltIn(name, index, 'perspective', (outputs) => outputs.builtIn(name, index));
      }
    }
    for (const slot of fragment.inputs) {
      const isFloat = slot.kind === 'float';
      this.byKey.set(slotKey(slot), {
        interpolation: isFloat && !constants.has(slot) ? slot.interpolation : 'flat',
        sampling: slot.sampling,
        type: isFloat ? 'f32' : 'i32',
        output: (outputs) => outputs.location(slot.location, slot.component),
      });
    }
  }
}
