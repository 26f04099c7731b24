// Integer and boolean operations on uniform values and on the scalars of patterns.
import type { Node } from '../ir/node.ts';
import type { Op } from '../ir/ops.ts';
import { isPerQuad } from '../passes/shapes.ts';
import { type Frame, STACK_HEADER_BYTES } from './frame.ts';
import { Core, I32, I64 } from './opcodes.ts';
import type { Writer } from './writer.ts';

export const SCALAR_OPCODES: Partial<Record<Op, number>> = {
  add: I32.add,
  sub: I32.sub,
  mul: I32.mul,
  and: I32.and,
  or: I32.or,
  xor: I32.xor,
  shl: I32.shl,
  shr: I32.shr,
  shrU: I32.shrU,
  eq: I32.eq,
  lt: I32.lt,
  ltU: I32.ltU,
  popcount: I32.popcnt,
  leadingZeros: I32.clz,
  trailingZeros: I32.ctz,
};

/** The comparison under which each takes its first operand. */
export const EXTREME_TESTS = { min: I32.lt, max: I32.gt, minU: I32.ltU, maxU: I32.gtU } as const;

/** `push` pushes the scalar of an argument. */
type Recipe = (w: Writer, push: (argument: number) => Writer, node: Node, frame: Frame, part: number) => unknown;

const extreme =
  (test: number): Recipe =>
  (w, push) => {
    for (const argument of [0, 1, 0, 1]) push(argument);
    w.op(test).op(Core.select);
  };
const highProduct =
  (extend: number): Recipe =>
  (w, push) => {
    for (const argument of [0, 1]) push(argument).op(extend);
    w.op(I64.mul).indexed(I64.const, 32).op(I64.shrU).op(I32.wrap);
  };

const RECIPES: Partial<Record<Op, Recipe>> = {
  argument: (w, _, node) => w.get(node.imm),
  stack: (w, _, __, frame) => w.get(frame.stack).int(STACK_HEADER_BYTES).op(I32.add),
  table: (w, _, node, frame) => w.get(frame.data).int(frame.pool.add(frame.fn.tables[node.imm]!)).op(I32.add),
  laneIndex: (w) => w.int(0),
  fromLanes: (w, push, node, frame, part) => (isPerQuad(frame.shapes.of(node)) ? push(part * 4) : w.int(0)),
  extractLane: (_, __, node, frame) => frame.lane(node.args[0]!, node.imm),
  not: (_, push, node) => (node.type === 'bool' ? push(0).op(I32.eqz) : push(0).int(-1).op(I32.xor)),
  andNot(_, push) {
    push(0);
    push(1).int(-1).op(I32.xor).op(I32.and);
  },
  select(w, push) {
    for (const argument of [1, 2, 0]) push(argument);
    w.op(Core.select);
  },
  abs(w, push) {
    w.int(0);
    push(0).op(I32.sub);
    push(0);
    push(0).int(0).op(I32.lt).op(Core.select);
  },
  divU(w, push) {
    for (const argument of [0, 1, 1]) push(argument);
    w.op(I32.eqz).op(I32.or).op(I32.divU);
  },
  min: extreme(EXTREME_TESTS.min),
  max: extreme(EXTREME_TESTS.max),
  minU: extreme(EXTREME_TESTS.minU),
  maxU: extreme(EXTREME_TESTS.maxU),
  mulHigh: highProduct(I64.extend),
  mulHighU: highProduct(I64.extendU),
};

export const hasScalarForm = ({ op }: Node): boolean => op in SCALAR_OPCODES || op in RECIPES;

export function pushScalarOperation(frame: Frame, node: Node, part: number): void {
  const { op, args } = node;
  const opcode = SCALAR_OPCODES[op];
  if (opcode === undefined) RECIPES[op]!(frame.w, (argument) => frame.scalar(args[argument]!, part), node, frame, part);
  else {
    for (let i = 0; i < args.length; i++) frame.scalar(args[i]!, part);
    frame.w.op(opcode);
  }
}
