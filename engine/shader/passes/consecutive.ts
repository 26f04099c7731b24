// An index that is clamped or wrapped is no pattern, and would make its load a gather. But away from the edges it acts
// as one. This gives such a load a second form that reads whole vectors, and a scalar test that chooses it.
import { findNodes, type IrFunction, isBounded, type Node, UNBOUNDED } from '../ir/node.ts';
import { Odds, type Op } from '../ir/ops.ts';
import { Rewriter } from './rewriter.ts';
import { Shapes } from './shapes.ts';

const MAX_DEPTH = 8;
/** Of the lanes' offsets. It keeps their sums from wrapping unseen. */
const MAX_SPAN = 1 << 16;
/** Beyond this many loads, second forms take too long to compile. */
const MAX_LOADS = 64;

const LINEAR: ReadonlySet<Op> = new Set<Op>(['add', 'sub', 'mul', 'shl']);
const LIMITING: ReadonlySet<Op> = new Set<Op>(['min', 'max', 'minU', 'and']);

const isLimited = ({ op, args }: Node, depth = 0): boolean =>
  LIMITING.has(op) || (LINEAR.has(op) && depth < MAX_DEPTH && args.some((term) => isLimited(term, depth + 1)));

export function speculateConsecutive(fn: IrFunction): IrFunction {
  const limited = findNodes(fn.body, (node) => node.op === 'load' && isBounded(node) && isLimited(node.args[1]!));
  if (limited.length === 0) return fn;
  const speculator = new Speculator(fn, limited);
  return speculator.loads.size > 0 && speculator.loads.size <= MAX_LOADS ? speculator.run() : fn;
}

class Speculator extends Rewriter {
  readonly loads: ReadonlySet<Node>;
  private readonly shapes = new Shapes(this.source);

  constructor(source: IrFunction, candidates: readonly Node[]) {
    super(source);
    const { shapes } = this;
    const gains = ([base, offset, limit]: readonly Node[]) =>
      shapes.isUniform(base!) && shapes.isUniform(limit!) && shapes.of(offset!) === 'varying' && this.stride(offset!);
    this.loads = new Set(candidates.filter((load) => gains(load.args)));
  }

  protected override node(node: Node): void {
    if (!this.loads.has(node)) {
      super.node(node);
      return;
    }
    const { e } = this;
    const address = this.values(node.args);
    const failures: Node[] = [];
    const offset = this.unlimited(node.args[1]!, failures);
    const [first, last] = this.ends(offset);
    failures.push(this.test('ltU', last, first), this.test('not', this.test('ltU', last, address[2]!)));
    const branch = e.construct('if', [failures.reduce((any, failure) => this.test('or', any, failure))], Odds.rare);
    const results = e.finish(branch, [
      () => e.jump('break', branch, e.load(node.type, address, node.imm, node.access!)),
      // Only the test makes this load safe, so it must not be `constant`, which would let it move.
      () => e.jump('break', branch, e.load(node.type, [address[0]!, offset, this.int(UNBOUNDED)], node.imm, 'shared')),
    ]);
    this.bind(node.results, results);
  }

  /** How much the value grows from lane to lane where no limit acts, if that is a small constant and not negative. */
  private stride(value: Node, depth = 0): number | undefined {
    const shape = this.shapes.of(value);
    if (shape === 'uniform') return 0;
    let stride: number | undefined;
    if (shape === 'varying') stride = depth < MAX_DEPTH ? this.strideOfOperation(value, depth + 1) : undefined;
    else if (!shape.perQuad) {
      const [first, second] = shape.offsets as [number, number];
      if (shape.offsets.every((offset, lane) => offset === first + lane * (second - first))) stride = second - first;
    }
    return stride !== undefined && stride >= 0 && stride * this.source.lanes <= MAX_SPAN ? stride : undefined;
  }

  private strideOfOperation({ op, args }: Node, depth: number): number | undefined {
    if (!LINEAR.has(op) && !LIMITING.has(op)) return undefined;
    const [x, y] = args.map((argument) => this.stride(argument, depth));
    if (x === undefined || y === undefined) return undefined;
    if (op === 'add' || op === 'sub') return op === 'add' ? x + y : x - y;
    if (op === 'min' || op === 'max' || op === 'minU')
      return args.some((bound) => this.shapes.isUniform(bound)) ? x + y : undefined;
    if (args[1]!.op !== 'constant') return undefined;
    const { imm } = args[1]!;
    if (op !== 'and') return x * (op === 'mul' ? imm : 1 << imm);
    return (imm & (imm + 1)) === 0 && x * (this.source.lanes - 1) <= imm ? x : undefined;
  }

  /** The value as a pattern. It is the same value unless one of the tests that this adds to `failures` holds. */
  private unlimited(value: Node, failures: Node[]): Node {
    if (this.shapes.of(value) !== 'varying') return this.value(value);
    const { e } = this;
    const { op } = value;
    const args = value.args.map((argument) => this.unlimited(argument, failures));
    if (LINEAR.has(op)) return e.pure(op, 'i32', args);
    const [index, bound] = (this.shapes.isUniform(value.args[0]!) ? args.reverse() : args) as [Node, Node];
    const [first, last] = this.ends(index);
    if (op === 'and') {
      const [start, end] = [first, last].map((lane) => e.pure('andNot', 'i32', [lane, bound]));
      failures.push(this.test('not', this.test('eq', start!, end!)));
      return e.pure('sub', 'i32', [index, start!]);
    }
    const less = op === 'minU' ? 'ltU' : 'lt';
    failures.push(
      this.test(less, last, first),
      op === 'max' ? this.test(less, first, bound) : this.test(less, bound, last),
    );
    return index;
  }

  private ends(pattern: Node): [Node, Node] {
    const inLane = (lane: number) => this.e.pure('extractLane', 'i32', [pattern], lane);
    return [inLane(0), inLane(this.source.lanes - 1)];
  }

  private test(op: Op, ...args: Node[]): Node {
    return this.e.pure(op, 'bool', args);
  }
}
