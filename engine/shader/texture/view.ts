// An image view as generated code sees it: its kind is known now, and its sizes and addresses are loaded.
import { Descriptor, ViewLevel } from '../../layout/descriptor.ts';
import type { ImageType } from '../interface.ts';
import type { Builder, Memory, Value } from '../ir/builder.ts';
import type { ViewKind } from './kinds.ts';

/** A field of a struct whose address may differ by lane. */
export const fieldAt = (b: Builder, struct: Value, offset: Value | number, type: 'f32' | 'i32' = 'i32'): Value =>
  b.field(b.int(0), b.add(struct, offset), type);

const AXES = { '1d': 1, buffer: 1, '2d': 2, subpass: 2, cube: 2, '3d': 3 } as const;

export class Level {
  constructor(
    private readonly b: Builder,
    private readonly struct: Value,
    private readonly instanceOffset: Value,
  ) {}

  get address(): Value {
    return this.b.add(fieldAt(this.b, this.struct, ViewLevel.data), this.instanceOffset);
  }
  /** Unbounded. It is not `constant`, because a load must stay inside the branch that checked the view's kind. */
  get memory(): Memory {
    return { base: this.address, access: 'shared' };
  }
  get rowPitch(): Value {
    return fieldAt(this.b, this.struct, ViewLevel.rowPitch);
  }
  get slicePitch(): Value {
    return fieldAt(this.b, this.struct, ViewLevel.slicePitch);
  }
  get texelSteps(): Value {
    return fieldAt(this.b, this.struct, ViewLevel.texelSteps);
  }
  get edgeBias(): Value {
    return fieldAt(this.b, this.struct, ViewLevel.edgeBias);
  }
  /** Axis 2 counts slices or layers. */
  size(axis: number): Value {
    return fieldAt(this.b, this.struct, ViewLevel.width + 4 * axis);
  }
  last(axis: number): Value {
    return this.b.sub(this.size(axis), 1);
  }
  floatSize(axis: number): Value {
    return fieldAt(this.b, this.struct, ViewLevel.floatWidth + 4 * axis, 'f32');
  }
}

export class BoundView {
  /** How many coordinates address a texel within a layer or a cube's face. */
  readonly axes: number;

  constructor(
    private readonly b: Builder,
    readonly type: ImageType,
    readonly kind: ViewKind,
    private readonly descriptor: Value,
    private readonly instanceOffset: Value,
  ) {
    this.axes = AXES[type.dimension];
  }

  get levelCount(): Value {
    return this.kind.mipmapped ? this.b.field(this.descriptor, Descriptor.levelCount) : this.b.int(1);
  }

  /** An index out of range gives the last level. */
  level(index?: Value): Level {
    const { b } = this;
    const bounded = index && this.kind.mipmapped ? b.minU(index, b.sub(this.levelCount, 1)) : b.int(0);
    const struct = b.add(b.field(this.descriptor, Descriptor.levels), b.mul(bounded, ViewLevel.SIZE));
    return new Level(b, struct, this.instanceOffset);
  }

  swizzle(texel: readonly Value[]): Value[] {
    const constant = (value: number) => (texel[0]!.type === 'f32' ? this.b.float(value) : this.b.int(value));
    return [...this.kind.swizzle].map((source) => texel['rgba'.indexOf(source)] ?? constant(Number(source)));
  }
}
