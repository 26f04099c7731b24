// Reads vertex attributes. Bytes beyond a buffer's end read as zeros.
import { decodeTexel, loadTexelWords } from '../../formats/codec.ts';
import { findVertexFormat } from '../../formats/table.ts';
import type { InterfaceSlot } from '../../shader/interface.ts';
import type { Builder, Memory, Value } from '../../shader/ir/builder.ts';
import type { VertexAttribute } from '../state.ts';

export interface VertexSource {
  /** With the draw's first vertex or vertex offset, and first instance, added. */
  readonly vertexIndex: Value;
  readonly instanceIndex: Value;
  /** From the bound offset to the buffer's end. It must have a size. */
  buffer(binding: number): Memory;
}

/** Fetches where `b` stands, and gives the `input` of a vertex shader's environment. */
export function vertexInputs(
  b: Builder,
  attributes: readonly VertexAttribute[],
  source: VertexSource,
): (slot: InterfaceSlot) => Value {
  const byLocation = new Map(attributes.map((attribute) => [attribute.location, fetchAttribute(b, attribute, source)]));
  return (slot) => byLocation.get(slot.location)![slot.component]!;
}

function fetchAttribute(b: Builder, attribute: VertexAttribute, source: VertexSource): Value[] {
  const format = findVertexFormat(attribute.format)!;
  const element = attribute.stepMode === 'instance' ? source.instanceIndex : source.vertexIndex;
  const offset = b.mulAdd(element, attribute.stride, attribute.offset);
  return decodeTexel(b, format, loadTexelWords(b, format, source.buffer(attribute.binding), offset));
}
