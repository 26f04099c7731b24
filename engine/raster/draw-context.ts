// What vertex and fragment kernels both read from the draw they are given.

import { Bindings } from '../layout/descriptor.ts';
import { DrawState } from '../layout/draw.ts';
import { DrawRecord, DrawSnapshot } from '../layout/raster.ts';
import type { EntryShader, ResourceAccess } from '../shader/interface.ts';
import type { Builder, Value } from '../shader/ir/builder.ts';
import { bindResources } from '../shader/texture/access.ts';
import type { BindingKinds } from '../shader/texture/kinds.ts';

export interface DrawContext {
  // Addresses of a `DrawSnapshot`, and of its `DrawState` and `DynamicState`.
  readonly snapshot: Value;
  readonly state: Value;
  readonly dynamic: Value;
  readonly deviceIndex: Value;
  readonly resources: ResourceAccess;
}

export function openDraw(b: Builder, draw: Value, shader: EntryShader | undefined, kinds: BindingKinds): DrawContext {
  const snapshot = b.field(draw, DrawRecord.snapshot);
  const state = b.add(snapshot, DrawSnapshot.state);
  const bindings = b.add(state, DrawState.bindings);
  const pushConstants = b.field(draw, DrawRecord.pushConstants);
  return {
    snapshot,
    state,
    dynamic: b.add(state, DrawState.dynamic),
    deviceIndex: b.field(bindings, Bindings.deviceIndex),
    resources: bindResources(b, { bindings, pushConstants, pushConstantBytes: shader?.pushConstantBytes ?? 0 }, kinds),
  };
}
