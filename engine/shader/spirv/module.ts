// A module split into its parts. Nothing here depends on an entry point or on specialisation.
import type { Stage } from '../interface.ts';
import type { Decorations } from './enumerants.ts';
import type { Instruction } from './instruction.ts';

export interface SpirvModule {
  readonly entryPoints: EntryPoint[];
  /** Types, constants and global variables, in order. */
  readonly declarations: Instruction[];
  readonly functions: Map<number, SpirvFunction>;
  readonly annotations: Map<number, Annotation>;
}

export interface EntryPoint {
  readonly stage: Stage;
  readonly name: string;
  readonly function: number;
  readonly variables: ReadonlySet<number>;
  /** OpExecutionMode and OpExecutionModeId, by the mode's name. */
  readonly modes: ReadonlyMap<string, Instruction>;
}

/** The name and decorations of an ID or a struct member. */
export interface Annotation {
  name: string;
  readonly decorations: Decorations;
  members?: Map<number, Annotation>;
}

export const NO_ANNOTATION: Readonly<Annotation> = { name: '', decorations: {} };

export interface SpirvFunction {
  readonly definition: Instruction;
  readonly parameters: Instruction[];
  /** The first is the entry. */
  readonly blocks: Map<number, Block>;
  readonly calls: Instruction[];
  instructionCount: number;
}

export interface Block {
  readonly id: number;
  readonly phis: Phi[];
  readonly code: Instruction[];
  /** OpSelectionMerge or OpLoopMerge. */
  readonly merge: Instruction | undefined;
  readonly terminator: Instruction;
}

export interface Phi {
  readonly instruction: Instruction;
  /** The ID of the value for each predecessor. */
  readonly valueFrom: ReadonlyMap<number, number>;
}
