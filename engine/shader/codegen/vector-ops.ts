// Pure operations on one part of the gang.
import type { Node } from '../ir/node.ts';
import type { Op } from '../ir/ops.ts';
import type { Frame } from './frame.ts';
import { F32x4, F64x2, I8x16, I16x8, I32x4, I64x2, V128 } from './opcodes.ts';
import { SCALAR_OPCODES } from './scalar-ops.ts';

const OPCODES: Partial<Record<Op, number>> = {
  fadd: F32x4.add,
  fsub: F32x4.sub,
  fmul: F32x4.mul,
  fdiv: F32x4.div,
  fmin: F32x4.pmin,
  fmax: F32x4.pmax,
  sqrt: F32x4.sqrt,
  floor: F32x4.floor,
  ceil: F32x4.ceil,
  trunc: F32x4.trunc,
  round: F32x4.nearest,
  feq: F32x4.eq,
  flt: F32x4.lt,
  fle: F32x4.le,
  add: I32x4.add,
  sub: I32x4.sub,
  mul: I32x4.mul,
  abs: I32x4.abs,
  min: I32x4.min,
  max: I32x4.max,
  minU: I32x4.minU,
  maxU: I32x4.maxU,
  eq: I32x4.eq,
  lt: I32x4.lt,
  ltU: I32x4.ltU,
  and: V128.and,
  andNot: V128.andNot,
  or: V128.or,
  xor: V128.xor,
  not: V128.not,
  toFloat: F32x4.fromI32,
  toFloatU: F32x4.fromI32U,
  toInt: I32x4.fromF32,
  toIntU: I32x4.fromF32U,
  add16: I16x8.add,
  sub16: I16x8.sub,
  mul16: I16x8.mul,
  mulQ15: I16x8.mulQ15,
  dot16: I32x4.dot16,
  minU16: I16x8.minU,
  maxU16: I16x8.maxU,
  addSaturate16: I16x8.addSaturateU,
  subSaturate16: I16x8.subSaturateU,
  addSaturate8: I8x16.addSaturateU,
  subSaturate8: I8x16.subSaturateU,
  average8: I8x16.averageU,
};

const SIGN_BIT = 1 << 31;
const isZero = (node: Node) => node.op === 'constant' && node.imm === 0;

export function pushVectorOperation(frame: Frame, node: Node, part: number): void {
  const { w } = frame;
  const { op, args, imm } = node;
  const opcode = OPCODES[op];
  if (opcode !== undefined) {
    for (let i = 0; i < args.length; i++) frame.vector(args[i]!, part);
    w.op(opcode);
    return;
  }
  const x = () => frame.vector(args[0]!, part);
  switch (op) {
    case 'bitcast':
    case 'varyingPart':
      x();
      break;
    case 'fneg':
    case 'fabs':
      x();
      frame.splat(op === 'fneg' ? SIGN_BIT : ~SIGN_BIT).op(op === 'fneg' ? V128.xor : V128.and);
      break;
    case 'select':
      pushSelect(frame, args as [Node, Node, Node], part);
      break;
    case 'shl':
    case 'shr':
    case 'shrU':
      if (frame.shapes.isUniform(args[1]!)) {
        x();
        frame.scalar(args[1]!).op(I32x4[op]);
      } else pushLaneByLane(frame, node, part);
      break;
    case 'shl16':
    case 'shr16':
    case 'shrU16':
      x().int(imm).op({ shl16: I16x8.shl, shr16: I16x8.shr, shrU16: I16x8.shrU }[op]);
      break;
    case 'div':
    case 'divU':
      pushQuotient(frame, node, part);
      break;
    case 'mulHigh':
    case 'mulHighU':
      for (const multiply of op === 'mulHigh' ? [I64x2.mulLow, I64x2.mulHigh] : [I64x2.mulLowU, I64x2.mulHighU]) {
        x();
        frame.vector(args[1]!, part).op(multiply);
      }
      w.shuffle([1, 3, 5, 7]);
      break;
    case 'permuteBytes':
      pushPermutedBytes(frame, node, part);
      break;
    case 'quadSwizzle':
      x();
      x().shuffle([imm & 3, (imm >> 2) & 3, (imm >> 4) & 3, imm >> 6]);
      break;
    case 'extractLane':
      frame.vector(args[0]!, imm >> 2);
      frame.vector(args[0]!, imm >> 2).shuffle([imm & 3, imm & 3, imm & 3, imm & 3]);
      break;
    case 'fromLanes':
      pushFromLanes(frame, args.slice(part * 4, part * 4 + 4));
      break;
    default:
      pushLaneByLane(frame, node, part);
  }
}

function pushSelect(frame: Frame, [condition, then, otherwise]: [Node, Node, Node], part: number): void {
  if (!isZero(then)) frame.vector(then, part);
  if (isZero(then) || !isZero(otherwise)) frame.vector(otherwise, part);
  frame.vector(condition, part).op(isZero(then) ? V128.andNot : isZero(otherwise) ? V128.and : V128.bitselect);
}

/** For the few operations that WASM SIMD lacks. */
function pushLaneByLane(frame: Frame, { op, args }: Node, part: number): void {
  const opcode = SCALAR_OPCODES[op];
  if (opcode === undefined) throw new TypeError(`The IR operation ${op} cannot be generated here.`);
  for (let lane = 0; lane < 4; lane++) {
    for (const argument of args) frame.lane(argument, part * 4 + lane);
    if (lane === 0) frame.w.op(opcode).op(I32x4.splat);
    else frame.w.op(opcode).indexed(I32x4.replaceLane, lane);
  }
}

function pushFromLanes(frame: Frame, lanes: readonly Node[]): void {
  const { w } = frame;
  if (lanes.every((lane) => lane.op === 'constant')) {
    frame.words(lanes.map((lane) => lane.imm));
    return;
  }
  frame.vector(lanes[0]!, 0);
  for (let lane = 1; lane < 4; lane++) {
    const value = lanes[lane]!;
    if (value === lanes[0]) continue;
    if (value.type === 'i32') frame.scalar(value).indexed(I32x4.replaceLane, lane);
    else {
      frame.vector(value, 0);
      w.shuffle([0, lane === 1 ? 5 : 1, lane === 2 ? 6 : 2, lane === 3 ? 7 : 3]);
    }
  }
}

/** A double holds any 32-bit quotient closely enough that truncating it is exact. */
function pushQuotient(frame: Frame, { op, args }: Node, part: number): void {
  const { w } = frame;
  frame.vector(args[0]!, part);
  const dividend = frame.keep('v128');
  frame.vector(args[1]!, part);
  frame.vector(args[1]!, part).filled(false).op(I32x4.eq).op(I32x4.sub);
  const divisor = frame.keep('v128');
  for (const upperHalf of [false, true]) {
    for (const operand of [dividend, divisor]) {
      w.get(operand);
      if (upperHalf) w.get(operand).shuffle([2, 3, 2, 3]);
      w.op(op === 'div' ? F64x2.fromLowI32 : F64x2.fromLowI32U);
    }
    w.op(F64x2.div).op(op === 'div' ? I32x4.fromF64 : I32x4.fromF64U);
  }
  w.shuffle([0, 1, 4, 5]);
}

/** A general two-source shuffle makes V8 build its masks at each use, so this takes one swizzle per source. */
function pushPermutedBytes(frame: Frame, { args, imm }: Node, part: number): void {
  const picks = [0, 4, 8, 12].map((shift) => (imm >> shift) & 7);
  if (picks.join() === '0,1,6,7' || picks.join() === '4,5,2,3') {
    for (const source of args) frame.vector(source, part);
    frame.w.shuffleBytes(Array.from({ length: 16 }, (_, byte) => byte + (picks[byte & 3]! >> 2) * 16));
    return;
  }
  const sources = [...new Set(picks.map((pick) => args[pick >> 2]!))].filter((source) => !isZero(source));
  if (sources.length === 0) frame.splat(0);
  sources.forEach((source, index) => {
    const selector = (lane: number, pick: number) => (args[pick >> 2] === source ? lane * 4 + (pick & 3) : 0x80);
    const word = (lane: number) => picks.reduce((bits, pick, byte) => bits | (selector(lane, pick) << (byte * 8)), 0);
    frame.vector(source, part);
    frame.words([0, 1, 2, 3].map(word)).op(V128.swizzle);
    if (index > 0) frame.w.op(V128.or);
  });
}
