// Every IR operation, by what a pass may do with it.

/** Depend on their arguments alone: they fold, merge and move freely. */
export type PureOp =
  | 'constant'
  | 'argument'
  | 'table'
  | 'stack'
  | 'fadd'
  | 'fsub'
  | 'fmul'
  | 'fdiv'
  | 'fneg'
  | 'fabs'
  | 'fmin'
  | 'fmax'
  | 'sqrt'
  | 'floor'
  | 'ceil'
  | 'trunc'
  | 'round'
  | 'add'
  | 'sub'
  | 'mul'
  | 'div'
  | 'divU'
  | 'mulHigh'
  | 'mulHighU'
  | 'abs'
  | 'min'
  | 'max'
  | 'minU'
  | 'maxU'
  | 'and'
  | 'andNot'
  | 'or'
  | 'xor'
  | 'not'
  | 'shl'
  | 'shr'
  | 'shrU'
  | 'popcount'
  | 'leadingZeros'
  | 'trailingZeros'
  | 'feq'
  | 'flt'
  | 'fle'
  | 'eq'
  | 'lt'
  | 'ltU'
  | 'select'
  | 'toFloat'
  | 'toFloatU'
  | 'toInt'
  | 'toIntU'
  | 'bitcast'
  | PackedOp
  | 'laneIndex'
  | 'fromLanes'
  | 'varyingPart'
  | 'quadSwizzle'
  | 'extractLane';

/** Exist only as vector instructions. */
export type PackedOp =
  | 'add16'
  | 'sub16'
  | 'mul16'
  /** Signed (x * y + 0x4000) >> 15, saturating. */
  | 'mulQ15'
  /** The sum of the two signed 16-bit products, as 32 bits. */
  | 'dot16'
  | PackedShift
  /** These are unsigned; the average rounds up. */
  | 'minU16'
  | 'maxU16'
  | 'addSaturate16'
  | 'subSaturate16'
  | 'addSaturate8'
  | 'subSaturate8'
  | 'average8'
  | 'permuteBytes';

export type PackedShift = 'shl16' | 'shr16' | 'shrU16';

/** Depend on where they stand, but change nothing: they go when unused. */
const READ_OPS = [
  'load',
  'get',
  'arrayGet',
  'active',
  'any',
  'laneMask',
  'firstActive',
  'gangIndex',
  'settle',
] as const;
const WRITE_OPS = ['store', 'atomic', 'set', 'arraySet', 'barrier', 'progress', 'return'] as const;
const CONSTRUCT_OPS = ['block', 'if', 'loop', 'workgroup'] as const;
const JUMP_OPS = ['break', 'continue'] as const;
/** `result` and `param` stand in no region: they belong to their `target`. */
const IMPURE_OPS = [
  ...READ_OPS,
  ...WRITE_OPS,
  ...CONSTRUCT_OPS,
  ...JUMP_OPS,
  'variable',
  'array',
  'result',
  'param',
] as const;

export type ConstructOp = (typeof CONSTRUCT_OPS)[number];
export type JumpOp = (typeof JUMP_OPS)[number];
export type Op = PureOp | (typeof IMPURE_OPS)[number];

export const ATOMIC_OPERATIONS = [
  'add',
  'sub',
  'and',
  'or',
  'xor',
  'min',
  'max',
  'minU',
  'maxU',
  'exchange',
  'compareExchange',
  'load',
] as const;
export type AtomicOperation = (typeof ATOMIC_OPERATIONS)[number];

export const LoopKind = { trusted: 0, watched: 1 } as const;

/** A hint on how often an `if` takes its first arm. */
export const Odds = { unknown: 0, rare: 1 } as const;

const IMPURE: ReadonlySet<Op> = new Set(IMPURE_OPS);
const WRITES: ReadonlySet<Op> = new Set(WRITE_OPS);

export const isPure = (op: Op): boolean => !IMPURE.has(op);
export const isWrite = (op: Op): boolean => WRITES.has(op);

/** Gives the same value wherever its arguments are visible. */
export const isMovable = (node: { op: Op; access: string | undefined }): boolean =>
  !IMPURE.has(node.op) || (node.op === 'load' && node.access === 'constant');
