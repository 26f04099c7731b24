// Paths may meet at a block that no merge instruction names, as when both arms of a selection share their tail.
import { entryOf } from './entry-of.ts';
import type { Block, SpirvFunction } from './module.ts';

/** The blocks where paths meet unannounced, in the order in which they can run, by their immediate dominator. */
export function findJoins(parsed: SpirvFunction): Map<Block, Block[]> {
  const order = reversePostorder(parsed);
  const places = new Map(order.map(({ id }, place) => [id, place]));
  const predecessors = order.map((): number[] => []);
  const announced = new Set<number>();
  order.forEach((block, place) => {
    const { merge, terminator } = block;
    if (merge) announced.add(merge.word(0));
    if (merge?.name === 'LoopMerge' && merge.word(1) !== block.id) announced.add(merge.word(1));
    for (const id of successorsOf(block)) {
      if (terminator.name === 'Switch') announced.add(id);
      const to = places.get(id) ?? 0;
      if (to > place) predecessors[to]!.push(place);
    }
  });
  const isJoin = ({ id }: Block, place: number) => predecessors[place]!.length > 1 && !announced.has(id);
  const joins = new Map<Block, Block[]>();
  if (!order.some(isJoin)) return joins;

  const dominators = [0];
  for (let place = 1; place < order.length; place++) {
    // Latest first, so that many exits from one chain climb it only once.
    const dominator = predecessors[place]!.reduceRight((x, y) => commonDominator(dominators, x, y));
    dominators.push(dominator);
    if (isJoin(order[place]!, place)) entryOf(joins, order[dominator]!, () => []).push(order[place]!);
  }
  return joins;
}

function commonDominator(dominators: readonly number[], first: number, second: number): number {
  let [x, y] = [first, second];
  while (x !== y) {
    if (x > y) x = dominators[x]!;
    else y = dominators[y]!;
  }
  return x;
}

function successorsOf({ terminator }: Block): number[] {
  if (terminator.name === 'Branch') return [terminator.word(0)];
  const ids = new Set<number>();
  if (terminator.name === 'BranchConditional') ids.add(terminator.word(1)).add(terminator.word(2));
  if (terminator.name === 'Switch') for (let i = 1; i < terminator.count; i += 2) ids.add(terminator.word(i));
  return [...ids];
}

/** Of the blocks that the entry reaches. */
function reversePostorder({ blocks }: SpirvFunction): Block[] {
  const entry = blocks.values().next().value!;
  const seen = new Set([entry]);
  const path = [{ block: entry, pending: successorsOf(entry) }];
  const finished: Block[] = [];
  for (let last = path.at(-1); last; last = path.at(-1)) {
    if (last.pending.length === 0) {
      finished.push(path.pop()!.block);
      continue;
    }
    const block = blocks.get(last.pending.pop()!);
    if (!block || seen.has(block)) continue;
    seen.add(block);
    path.push({ block, pending: successorsOf(block) });
  }
  return finished.reverse();
}
