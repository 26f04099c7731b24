// What every build of one specialised entry point shares. The first build, a survey, fills in what the code uses.
import type { InputBuiltIn, InterfaceSlot, Stage } from '../interface.ts';
import { type Descriptor, describeDescriptor } from './bindings.ts';
import { checkCallGraph } from './call-graph.ts';
import type { Declarations, Variable } from './declarations.ts';
import { entryOf } from './entry-of.ts';
import { readWorkgroupSize } from './execution-modes.ts';
import { type InterfaceScalar, interfaceScalars } from './interface-variables.ts';
import type { EntryPoint, SpirvFunction, SpirvModule } from './module.ts';
import { arrangeRegions, type FunctionBody } from './regions.ts';
import { structure } from './structure.ts';
import { Usage } from './usage.ts';

const usages = new WeakMap<SpirvModule, Usage>();

export class Entry {
  readonly stage: Stage;
  readonly main: SpirvFunction;
  readonly usage: Usage;
  readonly workgroupSize: readonly [number, number, number];

  readonly descriptors = new Map<Variable, Descriptor>();
  readonly inputs = new Set<InterfaceSlot>();
  readonly builtInInputs = new Set<InputBuiltIn>();
  readonly outputs = new Set<InterfaceScalar>();
  readonly interfaces = new Map<Variable, readonly InterfaceScalar[]>();
  pushConstants: Variable | undefined;
  pushConstantBytes = 0;
  requiredPushBytes = 0;
  workgroupBytes = 0;
  discards = false;
  hasSideEffects = false;
  needsQuads = false;
  hasLoops = false;

  private readonly bodies = new Map<SpirvFunction, FunctionBody>();
  private readonly buffers = new Map<string, Descriptor['binding']>();
  private readonly workgroupOffsets = new Map<Variable, number>();

  /** With `prunes`, code that constants rule out is neither built nor counted as using anything. */
  constructor(
    readonly declarations: Declarations,
    readonly point: EntryPoint,
    private readonly prunes: boolean,
  ) {
    const { module } = declarations;
    this.stage = point.stage;
    this.main = module.functions.get(point.function)!;
    this.workgroupSize = readWorkgroupSize(point, declarations);
    checkCallGraph(module, this.main);
    this.usage = entryOf(usages, module, () => new Usage(module));
  }

  get invocations(): number {
    return this.workgroupSize[0] * this.workgroupSize[1] * this.workgroupSize[2];
  }

  bodyOf(parsed: SpirvFunction): FunctionBody {
    const knownBits = (id: number) => (this.prunes ? this.declarations.constants.get(id)?.bits[0] : undefined);
    return entryOf(this.bodies, parsed, () => arrangeRegions(structure(parsed, knownBits)));
  }

  descriptorOf(variable: Variable): Descriptor {
    return entryOf(this.descriptors, variable, () => describeDescriptor(variable, this.stage, this.buffers));
  }

  interfaceOf(variable: Variable): readonly InterfaceScalar[] {
    return entryOf(this.interfaces, variable, () => interfaceScalars(variable, this.stage));
  }

  /** In scalars. */
  workgroupOffsetOf(variable: Variable): number {
    return entryOf(this.workgroupOffsets, variable, () => {
      const offset = this.workgroupBytes / 4;
      this.workgroupBytes += 4 * variable.type.size;
      return offset;
    });
  }
}
