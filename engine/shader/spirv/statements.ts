// A function as a tree with the shapes of the IR's control flow. It is built once, and walked for every call.
import type { Instruction } from './instruction.ts';
import { checkNesting } from './limits.ts';
import type { Block } from './module.ts';

/** Where breaks go. */
export interface Target {
  uses: number;
}

export type Statement =
  | { readonly kind: 'code'; readonly block: Block }
  /** Gives the phis of `to` their values. */
  | { readonly kind: 'edge'; readonly from: number; readonly to: Block }
  | Conditional
  | { readonly kind: 'block' | 'loop'; readonly target: Target; body: Statement[] }
  | { readonly kind: 'break'; readonly target: Target }
  /** Sets the value to return. */
  | { readonly kind: 'result'; readonly instruction: Instruction }
  | { readonly kind: 'kill'; readonly instruction: Instruction };

export interface Conditional {
  readonly kind: 'if';
  /** Its first operand is the condition, or for a switch the selector. */
  readonly instruction: Instruction;
  /** For a switch: the condition is that the selector is one of these. */
  readonly literals?: readonly number[];
  ifTrue: Statement[];
  ifFalse: Statement[];
}

/** Appends a body that `target` follows, as a block only if a break needs one. False if nothing gets to `target`. */
export function appendBlock(target: Target, body: Statement[], out: Statement[]): boolean {
  const reached = target.uses > 0;
  dropTailBreaks(body, target, 0);
  if (target.uses > 0) out.push({ kind: 'block', target, body });
  else for (const statement of body) out.push(statement);
  return reached;
}

/** Drops the breaks after which nothing would have run anyway. */
function dropTailBreaks(body: Statement[], target: Target, depth: number): void {
  if (target.uses === 0) return;
  checkNesting(depth);
  let last = body.at(-1);
  if (last?.kind === 'break' && last.target === target) {
    body.pop();
    target.uses--;
    last = body.at(-1);
  }
  if (last?.kind === 'block') dropTailBreaks(last.body, target, depth + 1);
  if (last?.kind === 'if') {
    dropTailBreaks(last.ifTrue, target, depth + 1);
    dropTailBreaks(last.ifFalse, target, depth + 1);
  }
}
