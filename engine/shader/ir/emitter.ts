// Appends nodes to the region being built. The builder and every rewriting pass go through it, so whatever is
// emitted is folded, simplified and merged with an equal node already in scope.
import { type Access, fallsOutOf, NO_NODES, Node, type Region, type Type } from './node.ts';
import { type ConstructOp, isPure, type JumpOp, type Op } from './ops.ts';
import { simplify } from './simplify.ts';

export class Emitter {
  nodeCount = 0;
  private current: Region = [];
  /** The region has ended in a jump, so what follows is unreachable. */
  private ended = false;
  private readonly constants = {
    f32: new Map<number, Node>(),
    i32: new Map<number, Node>(),
    bool: new Map<number, Node>(),
  };
  /** Pure nodes in scope, by hash; `scopeLog` lists their buckets in order, to drop them when a region ends. */
  private readonly available = new Map<number, Node[]>();
  private readonly scopeLog: Node[][] = [];
  private readonly breaks = new Map<Node, Node[]>();

  get reachable(): boolean {
    return !this.ended;
  }

  create(op: Op, type: Type | 'void', args: readonly Node[], imm = 0, target?: Node): Node {
    const node = new Node(this.nodeCount++, op, type, args, imm);
    node.target = target;
    return node;
  }

  /** Constants stand in no region: they are visible everywhere. */
  constant(type: Type, bits: number): Node {
    let node = this.constants[type].get(bits);
    if (!node) {
      node = this.create('constant', type, NO_NODES, bits);
      this.constants[type].set(bits, node);
    }
    return node;
  }

  pure(op: Op, type: Type | 'void', args: readonly Node[], imm = 0): Node {
    return simplify(this, op, type as Type, args, imm) ?? this.merged(op, type, args, imm);
  }

  effect(op: Op, type: Type | 'void', args: readonly Node[], imm = 0, target?: Node): Node {
    const node = this.create(op, type, args, imm, target);
    if (!this.ended) this.current.push(node);
    return node;
  }

  /** `address` is base, offset and limit. Gives one value for each word. */
  load(type: Type | 'void', address: readonly Node[], bytes: number, access: Access): readonly Node[] {
    const node =
      access === 'constant' ? this.merged('load', type, address, bytes) : this.effect('load', type, address, bytes);
    if (node.access === undefined) {
      node.access = access;
      node.results = Array.from({ length: Math.ceil(bytes / 4) }, (_, index) =>
        this.create('result', type, NO_NODES, index, node),
      );
    }
    return node.results;
  }

  write(op: 'store' | 'atomic', args: readonly Node[], imm: number, access: Access): Node {
    const node = this.effect(op, op === 'store' ? 'void' : 'i32', args, imm);
    node.access = access;
    return node;
  }

  region(fill: () => void): Region {
    const { current, ended } = this;
    const scopeStart = this.scopeLog.length;
    const region: Region = [];
    this.current = region;
    fill();
    while (this.scopeLog.length > scopeStart) this.scopeLog.pop()!.pop();
    this.current = current;
    this.ended = ended;
    return region;
  }

  /** Starts a construct, so that its bodies can jump to it; `finish` places it. */
  construct(op: ConstructOp, args: readonly Node[], imm = 0): Node {
    const node = this.create(op, 'void', args, imm);
    if (op === 'loop')
      node.params = args.map((initial, index) => this.create('param', initial.type, NO_NODES, index, node));
    return node;
  }

  /** Fills and places a construct, and gives its values. A body that does not end in a jump gets one. */
  finish(node: Node, bodies: readonly (() => void)[]): readonly Node[] {
    node.regions = bodies.map((body) =>
      this.region(() => {
        body();
        if (!this.ended) this.jump(node.op === 'loop' ? 'continue' : 'break', node, NO_NODES);
      }),
    );
    const breaks = this.breaks.get(node) ?? [];
    const values = breaks[0]?.args ?? NO_NODES;
    if (this.ended) return values;
    if (node.op === 'if' && isCheaperAsSelects(node)) return this.selectArms(node);
    node.results = values.map((value, index) => this.create('result', value.type, NO_NODES, index, node));
    this.current.push(node);
    // A workgroup becomes loops that do have exits, even if no gang ever finishes.
    this.ended = breaks.length === 0 && node.op !== 'workgroup';
    const isFromOutside = (value: Node) => value.id < node.id || value.op === 'constant';
    return values.map((value, index) =>
      isFromOutside(value) && breaks.every((jump) => jump.args[index] === value) ? value : node.results[index]!,
    );
  }

  branch(condition: Node, then: () => void, otherwise: () => void = () => {}): void {
    this.finish(this.construct('if', [condition]), [then, otherwise]);
  }

  jump(op: JumpOp, target: Node, values: readonly Node[]): void {
    const node = this.effect(op, 'void', values, 0, target);
    // Unreachable code still asks `choose` for values, so jumps that carry some always count.
    if (op === 'break' && (!this.ended || values.length > 0)) {
      const known = this.breaks.get(target);
      if (known) known.push(node);
      else this.breaks.set(target, [node]);
    }
    this.ended = true;
  }

  private selectArms({ args, regions }: Node): Node[] {
    const [then, otherwise] = regions!.map((arm) => {
      const { args: values } = arm.pop()!;
      this.current.push(...arm);
      return values;
    });
    return then!.map((value, index) => this.pure('select', value.type, [args[0]!, value, otherwise![index]!]));
  }

  private merged(op: Op, type: Type | 'void', args: readonly Node[], imm: number): Node {
    let hash = imm + op.length * 977 + op.charCodeAt(1);
    for (let i = 0; i < args.length; i++) hash = (Math.imul(hash, 8191) + args[i]!.id) | 0;
    hash &= 0x3fffffff;
    let bucket = this.available.get(hash);
    if (!bucket) {
      bucket = [];
      this.available.set(hash, bucket);
    }
    for (let i = 0; i < bucket.length; i++) {
      const known = bucket[i]!;
      if (known.op === op && known.imm === imm && known.type === type && sameNodes(known.args, args)) return known;
    }
    const node = this.effect(op, type, args, imm);
    bucket.push(node);
    this.scopeLog.push(bucket);
    return node;
  }
}

const MAX_SPECULATED_NODES = 6;

function isCheaperAsSelects(branch: Node): boolean {
  const arms = branch.regions!;
  if (arms[0]!.length + arms[1]!.length - 2 > MAX_SPECULATED_NODES) return false;
  return arms.every((arm) => fallsOutOf(arm, branch) && arm.every((node) => node.op === 'break' || isPure(node.op)));
}

function sameNodes(a: readonly Node[], b: readonly Node[]): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}
