// The list of a pipeline's compiled variants. Any thread may search it or add to it while the pipeline is pinned.
// No thread waits for another: two that miss at once both compile, and the slower one drops its work.
import type { ObjectEntry } from '../device/objects.ts';
import { PipelineRecord, Variant } from '../layout/pipeline.ts';
import type { BindingKinds } from '../shader/texture/kinds.ts';
import type { CompiledVariant } from './pipeline-source.ts';

const headIndex = (pipeline: ObjectEntry) => (pipeline.address + PipelineRecord.variants) >>> 2;

/** The variant's address, or 0. */
export function findVariant(pipeline: ObjectEntry, kinds: BindingKinds): number {
  return searchFrom(pipeline, Atomics.load(pipeline.context.u32, headIndex(pipeline)), kinds);
}

function searchFrom({ context: { u32, blobs } }: ObjectEntry, first: number, kinds: BindingKinds): number {
  let variant = first;
  while (variant !== 0 && blobs.readText(u32[(variant + Variant.kinds) >>> 2]!) !== kinds) {
    variant = u32[(variant + Variant.next) >>> 2]!;
  }
  return variant;
}

/** Gives the address of the pipeline's one variant for `kinds`. All that this allocates is freed with the pipeline. */
export function addVariant(pipeline: ObjectEntry, kinds: BindingKinds, { program, info }: CompiledVariant): number {
  const { u8, u32, blobs, programs } = pipeline.context;
  const meanwhile = findVariant(pipeline, kinds);
  if (meanwhile !== 0) return meanwhile;
  // The largest block comes first, so that running out of memory seldom leaves the others behind.
  const code = pipeline.own(programs.create(program));
  const variant = pipeline.allocate(Variant.info + info.length);
  u32[(variant + Variant.pipeline) >>> 2] = pipeline.address;
  u32[(variant + Variant.kinds) >>> 2] = pipeline.own(blobs.createText(kinds));
  u32[(variant + Variant.program) >>> 2] = code;
  u8.set(info, variant + Variant.info);
  for (;;) {
    const head = Atomics.load(u32, headIndex(pipeline));
    const rival = searchFrom(pipeline, head, kinds);
    if (rival !== 0) return rival;
    u32[(variant + Variant.next) >>> 2] = head;
    if (Atomics.compareExchange(u32, headIndex(pipeline), head, variant) === head) return variant;
  }
}
