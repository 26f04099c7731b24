// SPIR-V lets a value be used wherever its definition dominates; the IR only until its region ends.
// This pass flattens what it can, and finds the values that still outlive their region and so need variables.
import type { Instruction } from './instruction.ts';
import { checkNesting } from './limits.ts';
import type { Conditional, Statement } from './statements.ts';

export interface FunctionBody {
  readonly statements: readonly Statement[];
  readonly phis: readonly Instruction[];
  /** Instructions whose result is used outside its region. */
  readonly escaping: ReadonlySet<Instruction>;
}

interface Region {
  readonly statements: Statement[];
  ended: boolean;
}

export function arrangeRegions(statements: readonly Statement[]): FunctionBody {
  const definitions = new Map<number, { instruction: Instruction; region: Region }>();
  const escaping = new Set<Instruction>();
  const phis: Instruction[] = [];

  function use(id: number | undefined): void {
    const definition = definitions.get(id!);
    if (definition?.region.ended) escaping.add(definition.instruction);
  }

  /** A literal that looks like an ID costs at worst an unused variable, which saves knowing every grammar. */
  function visit(instruction: Instruction, region: Region): void {
    for (let i = instruction.first; i < instruction.end; i++) use(instruction.words[i]);
    if (instruction.result !== 0) definitions.set(instruction.result, { instruction, region });
  }

  function arrange(body: readonly Statement[], depth: number): Statement[] {
    const region = { statements: [], ended: false };
    append(body, region, depth);
    region.ended = true;
    return region.statements;
  }

  function append(body: readonly Statement[], region: Region, depth: number): void {
    checkNesting(depth);
    for (const statement of body) {
      region.statements.push(statement);
      switch (statement.kind) {
        case 'code':
          for (const { instruction } of statement.block.phis) {
            phis.push(instruction);
            definitions.set(instruction.result, { instruction, region });
          }
          for (const instruction of statement.block.code) visit(instruction, region);
          break;
        case 'edge':
          for (const { valueFrom } of statement.to.phis) use(valueFrom.get(statement.from));
          break;
        case 'result':
          visit(statement.instruction, region);
          break;
        case 'if':
          appendConditional(statement, region, depth + 1);
          break;
        case 'block':
        case 'loop':
          statement.body = arrange(statement.body, depth + 1);
          break;
      }
    }
  }

  /** When one arm jumps away, the other is simply what follows. */
  function appendConditional(statement: Conditional, region: Region, depth: number): void {
    use(statement.instruction.word(0));
    const { ifTrue, ifFalse } = statement;
    const following = jumps(ifTrue) ? ifFalse : jumps(ifFalse) ? ifTrue : undefined;
    statement.ifTrue = following === ifTrue ? [] : arrange(ifTrue, depth);
    statement.ifFalse = following === ifFalse ? [] : arrange(ifFalse, depth);
    if (following) append(following, region, depth);
  }

  return { statements: arrange(statements, 0), phis, escaping };
}

function jumps(body: readonly Statement[]): boolean {
  const kind = body.at(-1)?.kind;
  return kind === 'break' || kind === 'kill';
}
