// The pipeline object, for graphics and compute alike.
//
// Sampling is specialised on the kinds of the bound images and samplers, so a pipeline that uses any has one variant
// for each combination that it meets, compiled when a draw or dispatch is first recorded with it. Any other pipeline
// has a single variant, compiled at creation.
import type { Pipeline } from '../api/graphics.ts';
import { ObjectBase } from '../device/object-base.ts';
import { type ObjectEntry, registerWrapper } from '../device/objects.ts';
import { ObjectKind } from '../layout/objects.ts';
import { PipelineRecord } from '../layout/pipeline.ts';
import type { GraphicsState } from '../raster/state.ts';
import type { EntryShader, ResourceBinding } from '../shader/interface.ts';
import { type BindingKinds, NO_KINDS, needsKinds } from '../shader/texture/kinds.ts';
import { matchBindings } from './descriptor-match.ts';
import type { DescriptorSetObject } from './descriptor-set.ts';
import type { DynamicUse } from './graphics-pipeline-dynamic.ts';
import type { PipelineChecks } from './pipeline-checks.ts';
import { compileVariant, type LoadedStage, reloadStage, type StageSelection } from './pipeline-source.ts';
import { addVariant, findVariant } from './pipeline-variants.ts';
import { loadDescription, type Refuse, storeDescription } from './resource.ts';

interface GraphicsDescription {
  readonly state: GraphicsState;
  readonly passCompatibility: number;
  readonly subpass: number;
  readonly dynamicNeeded: number;
  readonly dynamicFixed: number;
}

interface PipelineDescription {
  readonly stages: readonly StageSelection[];
  readonly resources: readonly ResourceBinding[];
  readonly pushConstantBytes: number;
  readonly requiredPushBytes: number;
  readonly graphics: GraphicsDescription | undefined;
}

type BoundSets = readonly (DescriptorSetObject | undefined)[];

/** The combinations of sets that this thread has checked: a tree with one level for each set that the pipeline uses. */
class Matches {
  readonly bySignature = new Map<number, Matches>();
  /** At the leaves. */
  variant = 0;
}

const maskOf = (bits: readonly number[]) => bits.reduce((mask, bit) => mask | (1 << bit), 0);

export class PipelineObject extends ObjectBase implements Pipeline {
  readonly bindPoint: 'graphics' | 'compute';
  /** Of every stage, so a binding may come twice. */
  readonly resources: readonly ResourceBinding[];
  /** A bit for each descriptor set that it uses. */
  readonly setMask: number;
  readonly pushConstantBytes: number;
  readonly requiredPushBytes: number;

  // The rest are zero in a compute pipeline.
  /** A bit for each vertex buffer that it reads. */
  readonly vertexBindingMask: number;
  /** Masks of `1 << DynamicItem`: what commands must have set, and what binding it overwrites. */
  readonly dynamicNeeded: number;
  readonly dynamicFixed: number;
  readonly passCompatibility: number;
  readonly subpass: number;

  readonly #description: PipelineDescription;
  readonly #setIndices: readonly number[];
  readonly #matches = new Matches();
  /** Parsed on this thread, and kept only while more variants may be needed. */
  #shaders: readonly EntryShader[] | undefined;

  constructor(entry: ObjectEntry, shaders?: readonly EntryShader[]) {
    super(entry);
    this.#description = loadDescription(entry, PipelineRecord.description);
    this.#shaders = shaders;
    const { resources, pushConstantBytes, graphics } = this.#description;
    this.#setIndices = [...new Set(resources.map(({ set }) => set))];
    this.bindPoint = graphics ? 'graphics' : 'compute';
    this.resources = resources;
    this.setMask = maskOf(this.#setIndices);
    this.pushConstantBytes = pushConstantBytes;
    this.requiredPushBytes = this.#description.requiredPushBytes;
    this.vertexBindingMask = maskOf(graphics?.state.attributes.map(({ binding }) => binding) ?? []);
    this.dynamicNeeded = graphics?.dynamicNeeded ?? 0;
    this.dynamicFixed = graphics?.dynamicFixed ?? 0;
    this.passCompatibility = graphics?.passCompatibility ?? 0;
    this.subpass = graphics?.subpass ?? 0;
  }

  /**
   * The address of the `Variant` that serves these sets. Memory safety rests on this check, so it runs with
   * validation off too. It allocates nothing for sets like any that this thread has shown it before.
   */
  resolve(sets: BoundSets, refuse: Refuse): number {
    const setIndices = this.#setIndices;
    let matches: Matches | undefined = this.#matches;
    for (let i = 0; matches !== undefined && i < setIndices.length; i++) {
      const set = sets[setIndices[i]!];
      matches = set === undefined ? undefined : matches.bySignature.get(set.signature);
    }
    return matches !== undefined && matches.variant !== 0 ? matches.variant : this.#resolveAnew(sets, refuse);
  }

  #resolveAnew(sets: BoundSets, refuse: Refuse): number {
    const kinds = matchBindings(this.resources, sets, refuse);
    const { entry, context } = this;
    if (!context.kernels.pinObject(entry.slot, entry.generation)) refuse(`${entry.describe()} has been destroyed.`);
    try {
      const variant = findVariant(entry, kinds) || this.#compile(kinds);
      this.#leafFor(sets).variant = variant;
      return variant;
    } finally {
      context.kernels.unpinObject(entry.slot);
    }
  }

  #leafFor(sets: BoundSets): Matches {
    return this.#setIndices.reduce(({ bySignature }, index) => {
      const { signature } = sets[index]!;
      if (!bySignature.has(signature)) bySignature.set(signature, new Matches());
      return bySignature.get(signature)!;
    }, this.#matches);
  }

  #compile(kinds: BindingKinds): number {
    const { blobs, u32 } = this.context;
    const { stages, graphics } = this.#description;
    this.#shaders ??= stages.map((selection, index) => {
      const spirv = blobs.readBytes(u32[((this.address + PipelineRecord.spirv) >>> 2) + index]!);
      return reloadStage(selection, new Uint32Array(spirv.buffer));
    });
    const source = { label: this.label, shaders: this.#shaders, state: graphics?.state, kinds };
    return addVariant(this.entry, kinds, compileVariant(this.context, source));
  }
}
registerWrapper(ObjectKind.pipeline, (entry) => new PipelineObject(entry));

export interface PipelineParts {
  readonly label: string | undefined;
  readonly stages: readonly LoadedStage[];
  readonly graphics?: Pick<GraphicsDescription, 'state' | 'passCompatibility' | 'subpass'> & { dynamic: DynamicUse };
}

export function createPipeline(checks: PipelineChecks, parts: PipelineParts): PipelineObject {
  const { context } = checks;
  const { u32, blobs } = context;
  const { label, stages, graphics } = parts;
  const shaders = stages.map(({ shader }) => shader);
  for (const shader of shaders) checkLimits(checks, shader);
  const description = describe(parts);
  const only = description.resources.some(needsKinds)
    ? undefined
    : compileVariant(context, { label, shaders, state: graphics?.state, kinds: NO_KINDS });

  return context.objects.create(ObjectKind.pipeline, { size: PipelineRecord.SIZE, label }, (entry) => {
    const at = (offset: number) => (entry.address + offset) >>> 2;
    storeDescription(entry, description, PipelineRecord.description);
    if (graphics) {
      u32[at(PipelineRecord.fixedWords)] = graphics.dynamic.fixedWords;
      u32.set(graphics.dynamic.values, at(PipelineRecord.fixedState));
    }
    if (only) {
      addVariant(entry, NO_KINDS, only);
      return new PipelineObject(entry);
    }
    stages.forEach(({ spirv }, index) => {
      const bytes = new Uint8Array(spirv.buffer, spirv.byteOffset, spirv.byteLength);
      u32[at(PipelineRecord.spirv) + index] = entry.own(blobs.createBytes(bytes));
    });
    return new PipelineObject(entry, shaders);
  });
}

function describe({ stages, graphics }: PipelineParts): PipelineDescription {
  return {
    stages: stages.map(({ selection }) => selection),
    resources: stages.flatMap(({ shader }) => shader.resources),
    pushConstantBytes: Math.max(...stages.map(({ shader }) => shader.pushConstantBytes)),
    requiredPushBytes: Math.max(...stages.map(({ shader }) => shader.requiredPushBytes)),
    graphics: graphics && {
      state: graphics.state,
      passCompatibility: graphics.passCompatibility,
      subpass: graphics.subpass,
      dynamicNeeded: graphics.dynamic.needed,
      dynamicFixed: graphics.dynamic.fixed,
    },
  };
}

function checkLimits(checks: PipelineChecks, { stage, resources, pushConstantBytes }: EntryShader): void {
  const { maxBoundDescriptorSets, maxPushConstantsSize } = checks.context.limits;
  if (pushConstantBytes > maxPushConstantsSize) {
    checks.refuse(
      `the ${stage} shader has ${pushConstantBytes} bytes of push constants, but the limit is ${maxPushConstantsSize}.`,
    );
  }
  const beyond = resources.find(({ set }) => set >= maxBoundDescriptorSets);
  if (beyond) {
    checks.refuse(
      `the ${stage} shader uses descriptor set ${beyond.set}, but the last is ${maxBoundDescriptorSets - 1}.`,
    );
  }
}
