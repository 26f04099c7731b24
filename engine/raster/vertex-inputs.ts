// What a vertex shader sees: its attributes, its built-ins and its resources.
import { ShaderError } from '../device/errors.ts';
import { BufferRange, DrawState } from '../layout/draw.ts';
import { DrawRecord } from '../layout/raster.ts';
import type { InputBuiltIn, ShaderOutputs } from '../shader/interface.ts';
import type { Builder, Value } from '../shader/ir/builder.ts';
import type { DrawContext } from './draw-context.ts';
import { vertexInputs } from './fixed/vertex-fetch.ts';
import type { GraphicsSource } from './plan.ts';

/** `index` and `instance` count from the draw's base vertex and base instance. */
export function emitVertexShader(
  b: Builder,
  source: GraphicsSource,
  draw: Value,
  context: DrawContext,
  index: Value,
  instance: Value,
): ShaderOutputs {
  const baseVertex = b.field(draw, DrawRecord.baseVertex);
  const baseInstance = b.field(draw, DrawRecord.baseInstance);
  const vertexIndex = b.add(index, baseVertex);
  const instanceIndex = b.add(instance, baseInstance);
  const builtIns: Partial<Record<InputBuiltIn, Value>> = {
    VertexIndex: vertexIndex,
    InstanceIndex: instanceIndex,
    BaseVertex: baseVertex,
    BaseInstance: baseInstance,
    DrawIndex: b.field(draw, DrawRecord.drawIndex),
    DeviceIndex: context.deviceIndex,
  };
  const input = vertexInputs(b, source.state.attributes, {
    vertexIndex,
    instanceIndex,
    buffer(binding) {
      const range = DrawState.vertices + binding * BufferRange.SIZE;
      const base = b.field(context.state, range + BufferRange.start);
      return { base, size: b.field(context.state, range + BufferRange.size), access: 'constant' };
    },
  });
  return source.vertex.emit(b, {
    resources: context.resources,
    input,
    builtIn(name) {
      const value = builtIns[name];
      if (!value) throw new ShaderError(`A vertex shader cannot read the built-in ${name}.`);
      return value;
    },
  });
}
