// A switch becomes one test for each run of cases that fall into one another, with the default's run last.
import { entryOf } from './entry-of.ts';
import type { Instruction } from './instruction.ts';
import { checkNesting } from './limits.ts';
import { appendBlock, type Statement, type Target } from './statements.ts';

export interface Case {
  /** Its first block. */
  readonly id: number;
  readonly literals: number[];
  /** It takes whatever no other case takes. */
  isDefault: boolean;
  /** False if only falling through can reach it. */
  selectable: boolean;
  /** What runs when the selector chooses it, and not when another case falls into it. */
  readonly entry: Statement[];
  readonly body: Statement[];
  readonly target: Target;
  previous?: Case;
  next?: Case;
}

/** One case for each distinct label. A known selector makes its case the default, and the only one to choose. */
export function readCases(instruction: Instruction, selector: number | undefined): Case[] {
  const cases = new Map<number, Case>();
  const selectable = selector === undefined;
  const caseAt = (index: number) => {
    const id = instruction.word(index);
    const empty = { literals: [], entry: [], body: [], target: { uses: 0 } };
    return entryOf(cases, id, () => ({ id, isDefault: false, selectable, ...empty }));
  };
  let fallback = caseAt(1);
  for (let i = 2; i < instruction.count; i += 2) {
    const literal = instruction.word(i) | 0;
    caseAt(i + 1).literals.push(literal);
    if (selector !== undefined && literal === (selector | 0)) fallback = caseAt(i + 1);
  }
  fallback.isDefault = true;
  fallback.selectable = true;
  return [...cases.values()];
}

export function fallThrough(instruction: Instruction, from: Case, to: Case): Case {
  if ((from.next ?? to) !== to || (to.previous ?? from) !== from) {
    throw instruction.invalid('a case may fall into only one other, and be fallen into by only one');
  }
  from.next = to;
  to.previous = from;
  return to;
}

export function appendCases(instruction: Instruction, cases: ReadonlySet<Case>, out: Statement[]): void {
  const runs = [...cases].filter((each) => !each.previous).map((first) => joinRun(instruction, first));
  if (runs.reduce((sum, run) => sum + run.length, 0) !== cases.size) {
    throw instruction.invalid('its cases fall into one another in a circle');
  }
  for (const { hasDefault, literals, body } of runs) {
    if (!hasDefault) out.push({ kind: 'if', instruction, literals, ifTrue: body, ifFalse: [] });
  }
  for (const statement of runs.find((run) => run.hasDefault)!.body) out.push(statement);
}

/** The body is for lanes that have chosen some case of the run. */
function joinRun(instruction: Instruction, first: Case) {
  let { literals, isDefault: hasDefault } = first;
  let body = first.entry.concat(first.body);
  let length = 1;
  for (let each = first.next; each; each = each.next) {
    checkNesting(length++);
    const choice: Statement = each.isDefault
      ? { kind: 'if', instruction, literals, ifTrue: body, ifFalse: each.entry }
      : { kind: 'if', instruction, literals: each.literals, ifTrue: each.entry, ifFalse: body };
    const before: Statement[] = [];
    appendBlock(each.target, each.selectable ? [choice] : body, before);
    body = before.concat(each.body);
    literals = literals.concat(each.literals);
    hasDefault ||= each.isDefault;
  }
  return { body, literals, hasDefault, length };
}
