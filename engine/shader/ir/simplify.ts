// Rewrites one operation into something cheaper or canonical. No rule changes a float's value.
import { floatBits } from './constants.ts';
import type { Emitter } from './emitter.ts';
import { FOLDERS } from './fold.ts';
import type { Node, Type } from './node.ts';
import type { Op } from './ops.ts';

const ONE = floatBits(1);
const TWO = floatBits(2);
const COMMUTATIVE: ReadonlySet<Op> = new Set<Op>([
  'fadd',
  'fmul',
  'feq',
  'add',
  'mul',
  'and',
  'or',
  'xor',
  'eq',
  'min',
  'max',
  'minU',
  'maxU',
]);

const isConstant = (node: Node | undefined) => node?.op === 'constant';
const isPowerOfTwo = (bits: number) => bits !== 0 && (bits & (bits - 1)) === 0;
const log2 = (bits: number) => 31 - Math.clz32(bits);
/** Sums keep their constant outermost, where it merges with the next one and ends up in an address's offset. */
const addsConstant = (node: Node) => node.op === 'add' && isConstant(node.args[1]);

/** Gives nothing when the operation should be emitted as it is. */
export function simplify(e: Emitter, op: Op, type: Type, args: readonly Node[], imm: number): Node | undefined {
  const x = args[0];
  const y = args[1];
  if (!x) return undefined;
  if (op === 'select') return simplifySelect(e, type, x, y!, args[2]!);
  if (op === 'fromLanes') return args.every((lane) => lane === x) ? x : undefined;
  if (x.op === 'constant') {
    if (!y || y.op === 'constant') {
      const fold = FOLDERS[op];
      return fold && e.constant(type, fold(x.imm, y?.imm ?? 0, imm));
    }
    if (COMMUTATIVE.has(op)) return e.pure(op, type, [y, x]);
    if (op === 'andNot') return e.pure('and', type, [e.pure('not', type, [y]), x]);
  }
  if (!y) return simplifyUnary(op, x, imm);
  return y.op === 'constant' ? simplifyWithConstant(e, op, type, x, y.imm) : simplifyBinary(e, op, type, x, y);
}

function simplifyUnary(op: Op, x: Node, imm: number): Node | undefined {
  if (op === x.op && (op === 'not' || op === 'fneg' || op === 'bitcast')) return x.args[0];
  if (op === 'extractLane' && x.op === 'fromLanes') return x.args[imm];
  return undefined;
}

function simplifySelect(e: Emitter, type: Type, condition: Node, then: Node, otherwise: Node): Node | undefined {
  if (condition.op === 'constant') return condition.imm ? then : otherwise;
  if (then === otherwise) return then;
  if (condition.op === 'not') return e.pure('select', type, [condition.args[0]!, otherwise, then]);
  if (type !== 'bool') return undefined;
  if (then === condition) return e.pure('or', type, [condition, otherwise]);
  if (otherwise === condition) return e.pure('and', type, [condition, then]);
  const inverse = () => e.pure('not', type, [condition]);
  if (then.op === 'constant')
    return then.imm ? e.pure('or', type, [condition, otherwise]) : e.pure('and', type, [inverse(), otherwise]);
  if (otherwise.op === 'constant')
    return otherwise.imm ? e.pure('or', type, [inverse(), then]) : e.pure('and', type, [condition, then]);
  return undefined;
}

function simplifyBinary(e: Emitter, op: Op, type: Type, x: Node, y: Node): Node | undefined {
  if (x === y) {
    if (op === 'and' || op === 'or' || op === 'min' || op === 'max' || op === 'fmin' || op === 'fmax') return x;
    if (op === 'sub' || op === 'xor' || op === 'lt' || op === 'ltU') return e.constant(type, 0);
    if (op === 'eq') return e.constant(type, -1);
  }
  if (op === 'add' || op === 'sub') {
    if (addsConstant(x)) return e.pure('add', type, [e.pure(op, type, [x.args[0]!, y]), x.args[1]!]);
    if (addsConstant(y)) return e.pure(op, type, [e.pure(op, type, [x, y.args[0]!]), y.args[1]!]);
  }
  if (op === 'and' && x.op === 'not' && y.op === 'not')
    return e.pure('not', type, [e.pure('or', type, [x.args[0]!, y.args[0]!])]);
  if (op === 'and' && y.op === 'not') return e.pure('andNot', type, [x, y.args[0]!]);
  if (op === 'and' && x.op === 'not') return e.pure('andNot', type, [y, x.args[0]!]);
  if (op === 'fadd' && y.op === 'fneg') return e.pure('fsub', type, [x, y.args[0]!]);
  if (x.id > y.id && COMMUTATIVE.has(op)) return e.pure(op, type, [y, x]);
  return undefined;
}

function simplifyWithConstant(e: Emitter, op: Op, type: Type, x: Node, bits: number): Node | undefined {
  const withConstant = (newOp: Op, value: Node, constant: number) =>
    e.pure(newOp, type, [value, e.constant(type, constant | 0)]);
  const inner = x.args[0]!;
  const innerBits = isConstant(x.args[1]) ? x.args[1]!.imm : undefined;
  switch (op) {
    case 'fmul':
      return bits === ONE ? x : bits === TWO ? e.pure('fadd', type, [x, x]) : undefined;
    case 'fdiv': {
      const exponent = (bits >>> 23) & 255;
      const hasExactInverse = (bits & 0x7fffff) === 0 && exponent > 0 && exponent < 254;
      return hasExactInverse ? withConstant('fmul', x, (bits & 0x80000000) | ((254 - exponent) << 23)) : undefined;
    }
    // Vulkan does not ask that x + 0 turn -0 into +0.
    case 'fadd':
    case 'fsub':
      return bits << 1 === 0 ? x : undefined;
    case 'add':
      if (bits === 0) return x;
      return addsConstant(x) ? withConstant('add', inner, innerBits! + bits) : undefined;
    case 'sub':
      return withConstant('add', x, -bits);
    case 'mul':
      if (bits === 0) return e.constant(type, 0);
      if (isPowerOfTwo(bits)) return withConstant('shl', x, log2(bits));
      if (addsConstant(x)) return withConstant('add', withConstant('mul', inner, bits), Math.imul(innerBits!, bits));
      return x.op === 'mul' && innerBits !== undefined
        ? withConstant('mul', inner, Math.imul(innerBits, bits))
        : undefined;
    case 'shl':
      if (addsConstant(x)) return withConstant('add', withConstant('shl', inner, bits), innerBits! << bits);
      return simplifyShift();
    case 'shr':
    case 'shrU':
      return simplifyShift();
    case 'div':
      return bits === -1 ? undefined : divideByConstant(e, x, bits || 1);
    case 'andNot':
      return withConstant('and', x, ~bits);
    case 'divU':
      if (bits === 0) return x;
      return isPowerOfTwo(bits) ? withConstant('shrU', x, log2(bits)) : divideUnsignedByConstant(e, x, bits >>> 0);
    case 'and':
      if (bits === 0 || bits === -1) return bits ? x : e.constant(type, 0);
      return x.op === 'and' && innerBits !== undefined ? withConstant('and', inner, innerBits & bits) : undefined;
    case 'or':
      return bits === 0 ? x : bits === -1 ? e.constant(type, -1) : undefined;
    case 'xor':
      return bits === 0 ? x : bits === -1 ? e.pure('not', type, [x]) : undefined;
    case 'eq':
      return simplifyEquality();
    default:
      return undefined;
  }

  function simplifyShift(): Node | undefined {
    if (bits !== (bits & 31)) return withConstant(op, x, bits & 31);
    if (bits === 0) return x;
    return x.op === op && innerBits !== undefined && innerBits + bits < 32
      ? withConstant(op, inner, innerBits + bits)
      : undefined;
  }

  /** A boolean that went through an integer comes back as itself. */
  function simplifyEquality(): Node | undefined {
    if (x.op !== 'select' || innerBits === undefined || !isConstant(x.args[2])) return undefined;
    const holds = (node: Node) => e.constant('bool', node.imm === bits ? -1 : 0);
    return e.pure('select', 'bool', [inner, holds(x.args[1]!), holds(x.args[2]!)]);
  }
}

function divideByConstant(e: Emitter, x: Node, divisor: number): Node {
  if (divisor === 1) return x;
  const int = (op: Op, ...args: Node[]) => e.pure(op, 'i32', args);
  const magnitude = int('divU', int('abs', x), e.constant('i32', Math.abs(divisor) | 0));
  const sign = int('xor', int('shr', x, e.constant('i32', 31)), e.constant('i32', divisor >> 31));
  return int('sub', int('xor', magnitude, sign), sign);
}

/** Granlund and Montgomery's multiplication by a 33-bit reciprocal, exact for every dividend. */
function divideUnsignedByConstant(e: Emitter, x: Node, divisor: number): Node {
  const int = (op: Op, left: Node, right: Node | number) =>
    e.pure(op, 'i32', [left, typeof right === 'number' ? e.constant('i32', right | 0) : right]);
  const shift = 32 - Math.clz32(divisor - 1);
  const reciprocal = Number((BigInt(2 ** shift - divisor) << 32n) / BigInt(divisor)) + 1;
  const high = int('mulHighU', x, reciprocal);
  return int('shrU', int('add', high, int('shrU', int('sub', x, high), 1)), shift - 1);
}
