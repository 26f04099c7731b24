// Finds how often a loop runs: by division for a plain counter, else by running its counters on constants.
import { FOLDERS } from '../ir/fold.ts';
import type { Node } from '../ir/node.ts';
import { isPure } from '../ir/ops.ts';

const MAX_SIMULATED_TRIPS = 32;
const MAX_EXPRESSION_DEPTH = 5;

export interface Trips {
  /** How often control can get past the loop's first test. */
  readonly count: number;
  /** That test depends on the counters alone. */
  readonly exact: boolean;
  /** Per parameter, its least and greatest value past the test, if known. Empty unless the test comes first. */
  readonly ranges: readonly (readonly [number, number] | undefined)[];
  /** The parameters as they fail the test. */
  readonly last: Known;
}

type Known = readonly (number | undefined)[];

function evaluate(node: Node, loop: Node, params: Known, depth = 0): number | undefined {
  if (node.op === 'constant') return node.imm;
  if (node.op === 'param') return node.target === loop ? params[node.imm] : undefined;
  const fold = FOLDERS[node.op];
  if (!fold || depth === MAX_EXPRESSION_DEPTH) return undefined;
  const x = evaluate(node.args[0]!, loop, params, depth + 1);
  const y = node.args[1] ? evaluate(node.args[1], loop, params, depth + 1) : 0;
  if (x !== undefined && y !== undefined) return fold(x, y, node.imm);
  if (node.op === 'and' && (x === 0 || y === 0)) return 0;
  if (node.op === 'andNot' && (x === 0 || y === -1)) return 0;
  return node.op === 'or' && (x === -1 || y === -1) ? -1 : undefined;
}

export function countTrips(loop: Node): Trips | undefined {
  const body = loop.regions![0]!;
  const latch = body[body.length - 1]!;
  const isExit = (arm: Node[]) => arm.length === 1 && arm[0]!.op === 'break' && arm[0]!.target === loop;
  const testIndex = body.findIndex((node) => node.op === 'if' && node.regions!.some(isExit));
  if (latch.op !== 'continue' || testIndex < 0) return undefined;
  const test = body[testIndex]!;
  const exitsOn = isExit(test.regions![0]!) ? -1 : 0;
  const exit = { loop, next: latch.args, condition: test.args[0]!, exitsOn };
  const trips = divide(exit) ?? simulate(exit);
  const testComesFirst = body.slice(0, testIndex).every((node) => isPure(node.op));
  return trips && !testComesFirst ? { ...trips, ranges: [] } : trips;
}

interface Exit {
  readonly loop: Node;
  readonly next: readonly Node[];
  readonly condition: Node;
  readonly exitsOn: number;
}

/** For a counter that moves by a constant step, is compared with a constant, and never becomes negative. */
function divide({ loop, next, condition, exitsOn }: Exit): Trips | undefined {
  const counter = condition.args.find((side) => side.op === 'param' && side.target === loop);
  const bound = condition.args.find((side) => side.op === 'constant');
  if (!counter || !bound || counter.type !== 'i32') return undefined;
  const first = loop.args[counter.imm]!;
  const { op, args } = next[counter.imm]!;
  if (first.op !== 'constant' || op !== 'add' || args[0] !== counter || args[1]!.op !== 'constant') return undefined;
  const step = args[1]!.imm;
  const after = (trips: number) => first.imm + trips * step;
  const only = <Item>(item: Item) => loop.params.map((param) => (param === counter ? item : undefined));
  const exitsAfter = (trips: number) => evaluate(condition, loop, only(after(trips))) === exitsOn;
  const estimate = Math.ceil((bound.imm - first.imm) / step);
  const count = [estimate, estimate + 1].find((trips) => trips > 0 && exitsAfter(trips));
  if (count === undefined || exitsAfter(0) || exitsAfter(count - 1)) return undefined;
  if (Math.min(first.imm, after(count)) < 0 || after(count) >= 2 ** 31) return undefined;
  const range = [Math.min(first.imm, after(count - 1)), Math.max(first.imm, after(count - 1))] as const;
  return { count, exact: true, ranges: only(range), last: only(after(count)) };
}

function simulate({ loop, next, condition, exitsOn }: Exit): Trips | undefined {
  let params: Known = loop.args.map((initial) => (initial.op === 'constant' ? initial.imm : undefined));
  const ranges = params.map((value): [number, number] | undefined =>
    value === undefined ? undefined : [value, value],
  );
  let exact = true;
  for (let count = 0; count <= MAX_SIMULATED_TRIPS && params.some((value) => value !== undefined); count++) {
    const outcome = evaluate(condition, loop, params);
    if (outcome === exitsOn) return { count, exact, ranges, last: params };
    if (outcome === undefined && condition.args[0]?.type !== 'bool') return undefined;
    exact &&= outcome !== undefined;
    const known = params;
    params = known.map((value, index) => {
      const range = ranges[index];
      if (value === undefined || !range) {
        ranges[index] = undefined;
        return undefined;
      }
      range[0] = Math.min(range[0], value);
      range[1] = Math.max(range[1], value);
      return evaluate(next[index]!, loop, known);
    });
  }
  return undefined;
}
