// Finds how often a loop runs by running its counters on constants.
import { FOLDERS } from '../ir/fold.ts';
import type { Node } from '../ir/node.ts';
import { isPure } from '../ir/ops.ts';

const MAX_TRIPS = 256;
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
  if (x !== undefined && y !== undefined) return fold(x, y);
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
  const testComesFirst = body.slice(0, testIndex).every((node) => isPure(node.op));

  let params: Known = loop.args.map((initial) => (initial.op === 'constant' ? initial.imm : undefined));
  const ranges = params.map((value): [number, number] | undefined =>
    value === undefined ? undefined : [value, value],
  );
  let exact = true;
  for (let count = 0; count <= MAX_TRIPS && params.some((value) => value !== undefined); count++) {
    const outcome = evaluate(test.args[0]!, loop, params);
    if (outcome === exitsOn) return { count, exact, ranges: testComesFirst ? ranges : [], last: params };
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
      return evaluate(latch.args[index]!, loop, known);
    });
  }
  return undefined;
}
