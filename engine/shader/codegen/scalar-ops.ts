// Integer and boolean operations on uniform values and on the scalars of patterns.
import type { Node } from '../ir/node.ts';
import type { Op } from '../ir/ops.ts';
import { type Frame, STACK_HEADER_BYTES } from './frame.ts';
import { Core, I32, I64 } from './opcodes.ts';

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

/** Pushes the result, or gives false if the operation exists only on vectors. */
export function pushScalarOperation(frame: Frame, node: Node): boolean {
  const { w } = frame;
  const { op, args } = node;
  const x = () => frame.scalar(args[0]!);
  const y = () => frame.scalar(args[1]!);
  const opcode = SCALAR_OPCODES[op];
  if (opcode !== undefined) {
    x();
    if (args[1]) y();
    w.op(opcode);
    return true;
  }
  switch (op) {
    case 'argument':
      w.get(node.imm);
      break;
    case 'stack':
      w.get(frame.stack).int(STACK_HEADER_BYTES).op(I32.add);
      break;
    case 'table':
      w.get(frame.data).int(frame.pool.add(frame.fn.tables[node.imm]!)).op(I32.add);
      break;
    case 'laneIndex':
    case 'fromLanes':
      w.int(0);
      break;
    case 'extractLane':
      frame.lane(args[0]!, node.imm);
      break;
    case 'not':
      if (node.type === 'bool') x().op(I32.eqz);
      else x().int(-1).op(I32.xor);
      break;
    case 'andNot':
      x();
      y().int(-1).op(I32.xor).op(I32.and);
      break;
    case 'select':
      y();
      frame.scalar(args[2]!);
      x().op(Core.select);
      break;
    case 'min':
    case 'max':
    case 'minU':
    case 'maxU':
      for (const push of [x, y, x, y]) push();
      w.op(EXTREME_TESTS[op]).op(Core.select);
      break;
    case 'abs':
      w.int(0);
      x().op(I32.sub);
      x();
      x().int(0).op(I32.lt).op(Core.select);
      break;
    case 'divU':
      x();
      y();
      y().op(I32.eqz).op(I32.or).op(I32.divU);
      break;
    case 'mulHigh':
    case 'mulHighU':
      for (const push of [x, y]) push().op(op === 'mulHigh' ? I64.extend : I64.extendU);
      w.op(I64.mul).indexed(I64.const, 32).op(I64.shrU).op(I32.wrap);
      break;
    default:
      return false;
  }
  return true;
}
