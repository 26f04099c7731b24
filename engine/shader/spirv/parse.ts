// Splits a module's words into instructions, and those into annotations, declarations and functions, in one pass.
import type { Stage } from '../interface.ts';
import { checkCapability } from './capabilities.ts';
import { entryOf } from './entry-of.ts';
import { DECORATIONS, EXECUTION_MODELS, EXECUTION_MODES } from './enumerants.ts';
import { invalid, tooLarge, unsupported } from './errors.ts';
import { checkExecutionModes } from './execution-modes.ts';
import { Instruction } from './instruction.ts';
import { MAX_ENTRY_POINTS, MAX_ID_BOUND } from './limits.ts';
import type { Annotation, Block, Phi, SpirvFunction, SpirvModule } from './module.ts';
import { GLSL_STD_450, WITH_TYPE_AND_RESULT } from './opcodes.ts';

export const HEADER_WORDS = 5;
const STAGES: Readonly<Record<string, Stage>> = { Vertex: 'vertex', Fragment: 'fragment', GLCompute: 'compute' };
const ADDRESSING_LOGICAL = 0;

/** `words` must begin with the magic number. Unsupported capabilities that it may not need are added to `lacking`. */
export function parseModule(words: Uint32Array, lacking: Set<string>): SpirvModule {
  const [major, minor] = [words[1]! >>> 16, (words[1]! >>> 8) & 255];
  if (major !== 1 || minor > 6) throw unsupported(`its version is ${major}.${minor}, and 1.0 to 1.6 are supported`);
  if (words[3]! > MAX_ID_BOUND) throw tooLarge('IDs', MAX_ID_BOUND);
  return new Parser(words, lacking).parse();
}

class Parser {
  private readonly module: SpirvModule = {
    entryPoints: [],
    declarations: [],
    functions: new Map(),
    annotations: new Map(),
  };
  private position = HEADER_WORDS;
  private readonly defined: Uint8Array;
  /** Whether each imported instruction set has a meaning. */
  private readonly imports = new Map<number, boolean>();
  private readonly modesByFunction = new Map<number, Map<string, Instruction>>();

  constructor(
    private readonly words: Uint32Array,
    private readonly lacking: Set<string>,
  ) {
    this.defined = new Uint8Array(words[3]!);
  }

  parse(): SpirvModule {
    const { module } = this;
    for (let instruction = this.next(); instruction; instruction = this.next()) this.parseGlobal(instruction);
    if (module.entryPoints.length === 0) throw invalid('it has no entry point');
    for (const entry of module.entryPoints) {
      if (!module.functions.has(entry.function)) throw invalid(`the entry point "${entry.name}" has no function`);
      checkExecutionModes(entry);
    }
    return module;
  }

  /** Skips what has no meaning wherever it stands. */
  private next(): Instruction | undefined {
    while (this.position < this.words.length) {
      const instruction = new Instruction(this.words, this.position);
      const { name, result } = instruction;
      this.position = instruction.end;
      if (result !== 0) {
        if (this.defined[result] !== 0) throw instruction.invalid('its ID is taken, or past the bound in the header');
        this.defined[result] = 1;
      }
      if (name === 'Line' || name === 'NoLine' || name === 'Nop') continue;
      if (name !== 'ExtInst' && name !== 'ExtInstWithForwardRefsKHR') return instruction;
      const hasMeaning = this.imports.get(instruction.word(0));
      if (hasMeaning === false) continue;
      const extended = hasMeaning && GLSL_STD_450.get(instruction.word(1));
      if (!extended) throw instruction.invalid('it is not in an imported instruction set');
      instruction.unwrap(extended, 2);
      return instruction;
    }
    return undefined;
  }

  private nextInFunction(): Instruction {
    const instruction = this.next();
    if (!instruction) throw invalid('the module ends inside a function');
    return instruction;
  }

  private parseGlobal(instruction: Instruction): void {
    switch (instruction.name) {
      case 'Source':
      case 'SourceContinued':
      case 'SourceExtension':
      case 'String':
      case 'ModuleProcessed':
      case 'Extension':
      case 'DecorationGroup':
      case 'DecorateId':
      case 'DecorateString':
      case 'MemberDecorateString':
        break;
      case 'Capability': {
        const name = checkCapability(instruction.word(0));
        if (name) this.lacking.add(name);
        break;
      }
      case 'ExtInstImport':
        this.parseImport(instruction);
        break;
      case 'MemoryModel':
        if (instruction.word(0) !== ADDRESSING_LOGICAL) throw instruction.unsupported('addressing must be Logical');
        break;
      case 'EntryPoint':
        this.parseEntryPoint(instruction);
        break;
      case 'ExecutionMode':
      case 'ExecutionModeId': {
        const mode = EXECUTION_MODES.get(instruction.word(1)) ?? `number ${instruction.word(1)}`;
        this.modesOf(instruction.word(0)).set(mode, instruction);
        break;
      }
      case 'Name':
        this.annotation(instruction.word(0)).name = instruction.text(1);
        break;
      case 'MemberName':
        this.member(instruction, 0).name = instruction.text(2);
        break;
      case 'Decorate':
        decorate(this.annotation(instruction.word(0)), instruction, 1);
        break;
      case 'MemberDecorate':
        decorate(this.member(instruction, 0), instruction, 2);
        break;
      case 'GroupDecorate':
      case 'GroupMemberDecorate':
        this.parseGroup(instruction);
        break;
      case 'Function':
        this.module.functions.set(instruction.result, this.parseFunction(instruction));
        break;
      case 'SpecConstantOp': {
        const operation = WITH_TYPE_AND_RESULT.get(instruction.word(0));
        if (!operation) throw instruction.invalid(`it cannot apply opcode ${instruction.word(0)}`);
        instruction.unwrap(operation, 1);
        this.module.declarations.push(instruction);
        break;
      }
      default:
        this.module.declarations.push(instruction);
    }
  }

  private parseImport(instruction: Instruction): void {
    const name = instruction.text(0);
    const hasMeaning = !/^(NonSemantic\.|(OpenCL\.)?DebugInfo)/.test(name);
    if (hasMeaning && name !== 'GLSL.std.450') throw unsupported(`it imports the instruction set "${name}"`);
    this.imports.set(instruction.result, hasMeaning);
  }

  private parseEntryPoint(instruction: Instruction): void {
    const model = EXECUTION_MODELS.get(instruction.word(0)) ?? `model ${instruction.word(0)}`;
    const name = instruction.text(2);
    const stage = STAGES[model];
    if (!stage) throw unsupported(`"${name}" is a ${model} shader; vertex, fragment and compute are supported`);
    if (this.module.entryPoints.length === MAX_ENTRY_POINTS) throw tooLarge('entry points', MAX_ENTRY_POINTS);
    const variables = new Set(this.words.subarray(instruction.first + instruction.afterText(2), instruction.end));
    const id = instruction.word(1);
    this.module.entryPoints.push({ stage, name, function: id, variables, modes: this.modesOf(id) });
  }

  private parseGroup(instruction: Instruction): void {
    const { decorations } = this.annotation(instruction.word(0));
    const ofMembers = instruction.name === 'GroupMemberDecorate';
    for (let i = 1; i < instruction.count; i += ofMembers ? 2 : 1) {
      const target = ofMembers ? this.member(instruction, i) : this.annotation(instruction.word(i));
      Object.assign(target.decorations, decorations);
    }
  }

  private parseFunction(definition: Instruction): SpirvFunction {
    const parsed: SpirvFunction = { definition, parameters: [], blocks: new Map(), calls: [], instructionCount: 0 };
    let instruction = this.nextInFunction();
    for (; instruction.name === 'FunctionParameter'; instruction = this.nextInFunction()) {
      parsed.parameters.push(instruction);
    }
    for (; instruction.name === 'Label'; instruction = this.nextInFunction()) {
      const block = this.parseBlock(instruction.result, parsed);
      parsed.blocks.set(block.id, block);
      parsed.instructionCount += block.phis.length + block.code.length + 1;
    }
    if (instruction.name !== 'FunctionEnd') throw instruction.invalid('it stands outside any block');
    if (parsed.blocks.size === 0) throw definition.invalid('the function has no body');
    return parsed;
  }

  private parseBlock(id: number, owner: SpirvFunction): Block {
    const phis: Phi[] = [];
    const code: Instruction[] = [];
    let merge: Instruction | undefined;
    for (;;) {
      const instruction = this.nextInFunction();
      switch (instruction.name) {
        case 'Branch':
        case 'BranchConditional':
        case 'Switch':
        case 'Return':
        case 'ReturnValue':
        case 'Kill':
        case 'TerminateInvocation':
        case 'Unreachable':
          return { id, phis, code, merge, terminator: instruction };
        case 'SelectionMerge':
        case 'LoopMerge':
          merge = instruction;
          break;
        case 'Phi':
          phis.push(parsePhi(instruction));
          break;
        case 'Label':
        case 'FunctionEnd':
          throw instruction.invalid(`block %${id} before it has no terminator`);
        default:
          if (instruction.name === 'FunctionCall') owner.calls.push(instruction);
          if (instruction.name === 'Variable' && owner.blocks.size > 0) {
            throw instruction.invalid("it must be in the function's first block");
          }
          code.push(instruction);
      }
    }
  }

  private modesOf(id: number): Map<string, Instruction> {
    return entryOf(this.modesByFunction, id, () => new Map());
  }

  private annotation(id: number): Annotation {
    return entryOf(this.module.annotations, id, emptyAnnotation);
  }

  /** The operand at `index` is a struct, and the next one its member. */
  private member(instruction: Instruction, index: number): Annotation {
    const struct = this.annotation(instruction.word(index));
    struct.members ??= new Map();
    return entryOf(struct.members, instruction.word(index + 1), emptyAnnotation);
  }
}

const emptyAnnotation = (): Annotation => ({ name: '', decorations: {} });

function decorate(target: Annotation, instruction: Instruction, index: number): void {
  const name = DECORATIONS.get(instruction.word(index));
  if (name) target.decorations[name] = instruction.count > index + 1 ? instruction.word(index + 1) : 0;
}

function parsePhi(instruction: Instruction): Phi {
  const valueFrom = new Map<number, number>();
  for (let i = 0; i < instruction.count; i += 2) valueFrom.set(instruction.word(i + 1), instruction.word(i));
  return { instruction, valueFrom };
}
