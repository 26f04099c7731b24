// Turns a function's blocks into statements, by following its merge instructions. Every branch that leaves a
// construct first becomes a break; those in tail position are then dropped, and with them most blocks.
import { invalid } from './errors.ts';
import type { Instruction } from './instruction.ts';
import { findJoins } from './joins.ts';
import { checkNesting } from './limits.ts';
import type { Block, SpirvFunction } from './module.ts';
import { appendBlock, type Statement, type Target } from './statements.ts';
import { appendCases, fallThrough, readCases } from './switch-cases.ts';

/** The bits of an ID that is a scalar constant. Code that such a condition rules out is left out. */
export type KnownBits = (id: number) => number | undefined;

/** Stands for the block after the function's end. */
const RETURN = -1;

export function structure(parsed: SpirvFunction, knownBits: KnownBits): Statement[] {
  const body: Statement[] = [];
  const structurer = new Structurer(parsed, knownBits);
  structurer.enclose(RETURN, body, (inner) => structurer.run(parsed.blocks.values().next().value, inner));
  return body;
}

/** Methods append to `out`, and give the block that follows there, if any. */
class Structurer {
  /** The blocks that a branch from here reaches by a break. */
  private readonly exits = new Map<number, Target | undefined>();
  private readonly placed = new Set<Block>();
  private readonly breaks: Target[] = [];
  private readonly joins: ReadonlyMap<Block, readonly Block[]>;
  private depth = 0;

  constructor(
    private readonly parsed: SpirvFunction,
    private readonly knownBits: KnownBits,
  ) {
    this.joins = findJoins(parsed);
  }

  run(first: Block | undefined, out: Statement[]): void {
    checkNesting(this.depth++);
    for (let block = first; block; ) {
      if (this.placed.has(block)) throw invalid(`the control flow into block %${block.id} is not structured`);
      this.placed.add(block);
      block = block.merge?.name === 'LoopMerge' ? this.loop(block, block.merge, out) : this.visit(block, out);
    }
    this.depth--;
  }

  /** Appends statements that `follower` comes after. False if they never get there. */
  enclose(follower: number, out: Statement[], fill: (body: Statement[]) => void): boolean {
    const body: Statement[] = [];
    const outer = this.exits.get(follower);
    const target = { uses: 0 };
    this.exits.set(follower, target);
    fill(body);
    this.exits.set(follower, outer);
    return appendBlock(target, body, out);
  }

  private visit(block: Block, out: Statement[]): Block | undefined {
    out.push({ kind: 'code', block });
    if (block.merge?.name !== 'SelectionMerge') return this.leave(block, out);
    const merge = block.merge.word(0);
    const reached = this.enclose(merge, out, (body) => this.run(this.leave(block, body), body));
    return reached ? this.arrive(merge, block.merge, out) : undefined;
  }

  /** A join is treated like a merge block of the block that dominates it. The last to run is the outermost. */
  private leave(block: Block, out: Statement[], joins = this.joins.get(block)): Block | undefined {
    const join = joins?.at(-1);
    if (!joins || !join) return this.terminate(block, out);
    checkNesting(this.depth++);
    const reached = this.enclose(join.id, out, (body) => this.run(this.leave(block, body, joins.slice(0, -1)), body));
    this.depth--;
    return reached ? join : undefined;
  }

  private loop(header: Block, instruction: Instruction, out: Statement[]): Block | undefined {
    const [merge, continueTarget] = [instruction.word(0), instruction.word(1)];
    const outer = this.exits.get(merge);
    const target = { uses: 0 };
    const body: Statement[] = [];
    const runBody = (inner: Statement[]) => this.run(this.visit(header, inner), inner);
    this.exits.set(merge, target);
    const repeats = this.enclose(header.id, body, (iteration) => {
      if (continueTarget === header.id) runBody(iteration);
      else if (this.enclose(continueTarget, iteration, runBody)) {
        this.run(this.block(continueTarget, instruction), iteration);
      }
    });
    this.exits.set(merge, outer);
    const reached = target.uses > 0;
    if (repeats) out.push({ kind: 'loop', target, body });
    else appendBlock(target, body, out);
    return reached ? this.arrive(merge, instruction, out) : undefined;
  }

  private terminate(block: Block, out: Statement[]): Block | undefined {
    const instruction = block.terminator;
    switch (instruction.name) {
      case 'Branch':
        return this.take(block, instruction.word(0), out);
      case 'BranchConditional':
        return this.branch(block, out);
      case 'Switch':
        this.switch(block, out);
        return undefined;
      case 'Kill':
      case 'TerminateInvocation':
        out.push({ kind: 'kill', instruction });
        return undefined;
      default:
        if (instruction.name === 'ReturnValue') out.push({ kind: 'result', instruction });
        return this.arrive(RETURN, instruction, out);
    }
  }

  private branch(block: Block, out: Statement[]): Block | undefined {
    const instruction = block.terminator;
    const [trueId, falseId] = [instruction.word(1), instruction.word(2)];
    const known = trueId === falseId ? 1 : this.knownBits(instruction.word(0));
    if (known !== undefined) return this.take(block, known ? trueId : falseId, out);
    const [ifTrue, ifFalse]: [Statement[], Statement[]] = [[], []];
    out.push({ kind: 'if', instruction, ifTrue, ifFalse });
    const afterTrue = this.take(block, trueId, ifTrue);
    const afterFalse = this.take(block, falseId, ifFalse);
    if (block.merge?.name !== 'SelectionMerge' && !(afterTrue && afterFalse)) return afterTrue ?? afterFalse;
    this.run(afterTrue, ifTrue);
    this.run(afterFalse, ifFalse);
    return undefined;
  }

  private switch(header: Block, out: Statement[]): void {
    const instruction = header.terminator;
    const cases = readCases(instruction, this.knownBits(instruction.word(0)));
    // Falling into a case is a break to it. A label that is an exit already, such as the merge, has no body.
    const withBody = new Map(cases.filter(({ id }) => !this.exits.get(id)).map((each) => [each.target, each]));
    for (const { id, target } of withBody.values()) this.exits.set(id, target);
    const live = new Set(cases.filter((each) => each.selectable));
    for (const each of live) {
      if (each.selectable) this.edge(header, each.id, each.entry);
      const firstBreak = this.breaks.length;
      if (withBody.has(each.target)) this.run(this.block(each.id, instruction), each.body);
      else this.arrive(each.id, instruction, each.body);
      for (const target of this.breaks.slice(firstBreak)) {
        const next = withBody.get(target);
        if (next) live.add(fallThrough(instruction, each, next));
      }
    }
    for (const { id } of withBody.values()) this.exits.delete(id);
    appendCases(instruction, live, out);
  }

  private take(from: Block, id: number, out: Statement[]): Block | undefined {
    this.edge(from, id, out);
    return this.arrive(id, from.terminator, out);
  }

  private edge(from: Block, id: number, out: Statement[]): void {
    const to = this.block(id, from.terminator);
    if (to.phis.length > 0) out.push({ kind: 'edge', from: from.id, to });
  }

  private arrive(id: number, instruction: Instruction, out: Statement[]): Block | undefined {
    const target = this.exits.get(id);
    if (!target) return this.block(id, instruction);
    target.uses++;
    this.breaks.push(target);
    out.push({ kind: 'break', target });
    return undefined;
  }

  private block(id: number, instruction: Instruction): Block {
    const block = this.parsed.blocks.get(id);
    if (!block) throw instruction.invalid(`%${id} is not a block of this function`);
    return block;
  }
}
