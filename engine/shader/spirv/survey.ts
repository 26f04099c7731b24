// Builds an entry point once against a stand-in environment, and throws the result away. That finds every error,
// and exactly what the code uses, before a pipeline exists: real builds take the same path, and may come much later.
import type { ImageType, ShaderEnvironment } from '../interface.ts';
import { Builder, type Memory, type Value } from '../ir/builder.ts';
import type { Type } from '../ir/node.ts';
import { builtInShape } from './built-ins.ts';
import { Emission } from './emission.ts';
import type { Entry } from './entry.ts';
import { tooLarge } from './errors.ts';
import { sizeComponents } from './instructions/image-operands.ts';
import { MAX_OPERATIONS } from './limits.ts';
import { irType } from './types.ts';

/** About what a filtered sample and a plain texel access grow into. */
const SAMPLE_OPERATIONS = 200;
const TEXEL_OPERATIONS = 30;

/** Gives a rough count of the operations that a real build makes. */
export function survey(entry: Entry): number {
  let imageOperations = 0;
  let work = 0;
  const { nodeCount } = Builder.function({ name: 'survey', lanes: 4, paramCount: 0 }, (b) => {
    // Work that folds away or merges makes no nodes, but takes time.
    const spend = (operations: number) => {
      work += operations;
      if (Math.max(work, b.nodeCount + imageOperations) > MAX_OPERATIONS) {
        throw tooLarge('scalar operations after inlining', MAX_OPERATIONS);
      }
    };
    const environment = standIn(b, entry, (operations) => {
      imageOperations += operations;
    });
    new Emission(b, entry, environment, spend).run();
  });
  return nodeCount + imageOperations;
}

function standIn(b: Builder, entry: Entry, charge: (operations: number) => void): ShaderEnvironment {
  const sources = { f32: b.variable('f32'), i32: b.variable('i32'), bool: b.variable('bool') };
  // Each is a new node, so nothing folds that would not fold in a real build.
  const unknown = (type: Type) => b.get(sources[type]);
  const several = (count: number, type: Type) => Array.from({ length: count }, () => unknown(type));
  const memory: Memory = { base: unknown('i32'), size: unknown('i32'), access: 'shared' };
  const texel =
    (operations: number) =>
    ({ image }: { image: { resource: { image?: ImageType } } }): Value[] => {
      charge(operations);
      return several(4, irType(image.resource.image!.texel));
    };
  return {
    builtIn: (name) => unknown(builtInShape(entry.stage, true, name)![0]),
    input: (slot) => unknown(irType(slot.kind)),
    workgroupMemory: memory,
    resources: {
      pushConstants: () => memory,
      buffer: () => ({ ...memory, size: unknown('i32') }),
      sample: texel(SAMPLE_OPERATIONS),
      gather: texel(SAMPLE_OPERATIONS),
      read: texel(TEXEL_OPERATIONS),
      write: texel(TEXEL_OPERATIONS),
      queryLod: () => [unknown('f32'), unknown('f32')],
      texelPointer: () => ({ memory, offset: unknown('i32') }),
      size: ({ resource }) => several(sizeComponents(resource.image!), 'i32'),
      levels: () => unknown('i32'),
      samples: () => unknown('i32'),
    },
  };
}
