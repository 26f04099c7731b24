// A seeded generator of control flow graphs, in shapes that GLSL cannot spell but fuzzers and optimisers leave behind.
import { dice } from './code.ts';

/**
 * A block has `targets`, or an `end` that leaves the function; a switch has `literals` too. `choice` says where
 * its branch's operand comes from. With a `loop`, the first target is taken only while that loop has trips left.
 */
export function generateGraph(seed) {
  const { below, pick, chance, weighted } = dice(seed);
  const blocks = [];
  function create(parts = {}) {
    const choice = pick(['varying', 'varying', 'path', 'path', 'uniform', 'constant']);
    blocks.push({ id: blocks.length, targets: [], choice, shift: below(20), source: below(100), ...parts });
    return blocks.at(-1);
  }
  const either = (first, second) => (chance(0.5) ? [first, second] : [second, first]);
  const inside = (scope, changes) => ({ ...scope, depth: scope.depth - 1, ...changes });

  /** Gives the first of some blocks that lead to `next`. */
  function sequence(next, scope) {
    let first = next;
    for (let count = 1 + below(2); count > 0; count--) first = construct(create({ targets: [first] }), scope);
    return first;
  }

  /** A sequence, or a jump in its place. */
  function arm(next, scope) {
    return weighted([
      [6, () => sequence(next, scope)],
      [2, () => create({ targets: [next] })],
      [scope.exits.length, () => create({ targets: [pick(scope.exits)] })],
      [scope.mayEnd, () => create({ end: pick(['return', 'return', 'kill']) })],
    ]);
  }

  function construct(merge, scope) {
    const deeper = scope.depth > 0;
    return weighted([
      [1, () => merge],
      [scope.exits.length > 0 ? 2 : 0, () => create({ targets: either(merge, pick(scope.exits)) })],
      [deeper * 3, () => selection(merge, inside(scope))],
      [deeper * 3, () => loop(merge, scope)],
      [deeper * 2, () => choice(merge, scope)],
    ]);
  }

  function selection(merge, scope) {
    // The arms may meet before the merge block.
    const join = chance(0.3) ? sequence(merge, scope) : merge;
    const other = chance(0.4) ? join : arm(join, scope);
    const first = chance(0.2) ? create({ targets: either(merge, sequence(join, scope)) }) : arm(join, scope);
    return create({ merge, targets: either(first, other) });
  }

  function loop(merge, scope) {
    const header = create({ merge, trips: chance(0.5) ? below(5) : undefined });
    const counted = (target) => ({ loop: header, targets: [target, merge] });
    if (chance(0.2)) return create({ targets: [Object.assign(header, { continuing: header }, counted(header))] });
    const straight = inside(scope, { exits: [], loopExits: [], mayEnd: false });
    // Several blocks that continue at their header: only older validators allow it.
    if (chance(0.15)) {
      return Object.assign(header, { continuing: header, targets: [sequence(create(counted(header)), straight)] });
    }
    const testsFirst = chance(0.5);
    const latch = create(testsFirst ? { targets: [header] } : counted(header));
    const continuing = chance(0.3) ? sequence(latch, straight) : latch;
    const loopExits = [merge, continuing];
    const body = arm(continuing, inside(scope, { exits: loopExits, loopExits }));
    const branch = testsFirst ? counted(body) : { targets: chance(0.2) ? either(body, continuing) : [body] };
    return Object.assign(header, { continuing }, branch);
  }

  function choice(merge, scope) {
    const inner = inside(scope, { exits: [merge, ...scope.loopExits] });
    const cases = [];
    for (let count = below(4); count >= 0; count--) cases.unshift(arm((chance(0.4) && cases[0]) || merge, inner));
    const fallback = chance(0.3) ? merge : cases.splice(chance(0.5) ? 0 : -1, 1)[0];
    return create({ merge, targets: [fallback, ...cases], literals: cases.map((_, i) => i) });
  }

  const scope = { depth: 3, exits: [], loopExits: [], mayEnd: true };
  const entry = create({ targets: [sequence(create({ end: 'return' }), scope)] });
  return { blocks: connect(entry, blocks), uniform: below(2 ** 32) };
}

/** Puts dominators first, and gives each block its `predecessors` and a `dominator` whose value it uses. */
function connect(entry, blocks) {
  const ordered = [];
  const seen = new Set();
  (function visit(block) {
    if (!block || seen.has(block)) return;
    seen.add(block);
    for (const next of [block.merge, block.continuing, ...block.targets]) visit(next);
    ordered.unshift(block);
  })(entry);
  const dominators = new Map([[entry, [entry]]]);
  for (const block of ordered) {
    block.predecessors = blocks.filter((other) => seen.has(other) && other.targets.includes(block));
    const paths = block.predecessors.filter((other) => dominators.has(other)).map((other) => dominators.get(other));
    if (paths.length === 0) continue;
    const common = paths[0].filter((other) => paths.every((path) => path.includes(other)));
    block.dominator = common[block.source % common.length];
    dominators.set(block, [...common, block]);
  }
  return ordered;
}
