// Expressions are unsigned integers. Floats appear only where they are exact, so that no optimiser can change them.
import { both, each, literal } from './code.ts';

export const DATA_WORDS = 256;
export const ARRAY_LENGTH = 6;
export const TABLE = [3, 141, 59, 2, 65, 358, 9, 7];

const infix = (operator) => [`($0 ${operator} $1)`, `(($0 ${operator} $1) >>> 0)`];
const OPERATORS = [
  ...['+', '+', '+', '-', '-', '&', '|', '^', '^'].map(infix),
  ['($0 * $1)', '(Math.imul($0, $1) >>> 0)'],
  ['($0 * $2)', '(Math.imul($0, $2) >>> 0)'],
  ['($0 / ($1 | 1u))', '($0 / (($1 | 1) >>> 0) >>> 0)'],
  ['($0 % ($1 | 1u))', '($0 % (($1 | 1) >>> 0))'],
  ['($0 / $2)', '($0 / $2 >>> 0)'],
  ['($0 % $2)', '($0 % $2)'],
  ['uint(int($0) / int($2))', '(($0 | 0) / $2 >>> 0)'],
  ['($0 << ($1 & 31u))', '($0 << $1 >>> 0)'],
  ['($0 >> ($1 & 31u))', '($0 >>> $1)'],
  ['($0 >> $2)', '($0 >>> $2)'],
  ['uint(int($0) >> $2)', '($0 >> $2 >>> 0)'],
  ['min($0, $1)', 'Math.min($0, $1)'],
  ['uint(max(int($0), int($1)))', '(Math.max($0 | 0, $1 | 0) >>> 0)'],
  ['(~$0)', '(~$0 >>> 0)'],
  ['uint(findMSB($0 | 1u))', '((31 - Math.clz32($0 | 1)) >>> 0)'],
  ['uint(float($0 & 255u) * float($1 & 255u) + .5)', '(($0 & 255) * ($1 & 255))'],
  ['uint(int(floor(float(int($0) >> 20) * .25)))', '($0 >> 22 >>> 0)'],
];
const COMPARISONS = [
  ...['<', '<=', '>', '!='].map((operator) => [`($0 ${operator} $1)`, `($0 ${operator} $1)`]),
  ['(int($0) < int($1))', '(($0 | 0) < ($1 | 0))'],
  ['($0 % 3u == $1 % 3u)', '($0 % 3 == $1 % 3)'],
  ['(($0 & $2) == 0u)', '(($0 & $2) == 0)'],
  ['($0 % 16u < $2)', '($0 % 16 < $2)'],
  ['(float($0 & 7u) >= float($1 & 7u))', '(($0 & 7) >= ($1 & 7))'],
];

/** `scope` has the names in `uniforms` and `varyings`. With `uniform`, all of a workgroup gets one value. */
export function expressions({ below, pick, chance, weighted }, { invocations, usesTile }) {
  const small = () => literal(1 + below(12));
  const index = (scope, uniform, length) => both`${value(scope, uniform, 1)} % ${literal(length)}`;

  /** Often consecutive across invocations, and sometimes past the end, where a load gives zero. */
  function address(scope, uniform) {
    const base = uniform ? pick(scope.uniforms) : pick(['l', 'id', 'lx', 'gx']);
    return weighted([
      [2, () => index(scope, uniform, DATA_WORDS + 20)],
      [!uniform * 3, () => both`${base} + ${index(scope, true, DATA_WORDS)}`],
      [!uniform, () => both`${base} * ${small()} + ${small()}`],
      [!uniform, () => both`${base} - ${small()}`],
      [!uniform, () => both`${literal(DATA_WORDS + 3)} - ${base}`],
      [!uniform, () => both`${index(scope, true, 9)} * ${literal(16)} + ${base}`],
    ]);
  }

  function leaf(scope, uniform) {
    return weighted([
      [2, () => literal(pick([0, 1, 2, 7, 255, 0x7fffffff, 0x80000000, 0xffffffff, below(1000)]))],
      [2, () => pick(scope.uniforms)],
      [!uniform * 6, () => pick(scope.varyings)],
    ]);
  }

  function value(scope, uniform = chance(0.15), depth = 2) {
    if (depth === 0 || chance(0.25)) return leaf(scope, uniform);
    const part = () => value(scope, uniform || chance(0.2), depth - 1);
    const element = (length) => both`${part()} % ${literal(length)}`;
    return weighted([
      [10, () => each(...pick(OPERATORS), part(), part(), small())],
      [2, () => both`(${condition(scope, uniform, depth - 1)} ? ${part()} : ${part()})`],
      [2, () => each('data[$0]', '(data[$0] ?? 0)', address(scope, uniform))],
      [1, () => each('mixed(quads[$0])', 'mixed($0)', address(scope, uniform))],
      [1, () => both`TABLE[${element(TABLE.length)}]`],
      [!uniform * 2, () => both`${pick(['local', 'private_'])}[${element(ARRAY_LENGTH)}]`],
      [!uniform, () => both`vector[${element(4)}]`],
      [
        !uniform && usesTile ? 3 : 0,
        () => both`tile[${chance(0.5) ? element(invocations) : both`(l + ${small()}) % ${literal(invocations)}`}]`,
      ],
    ]);
  }

  function condition(scope, uniform = chance(0.25), depth = 1) {
    if (depth > 0 && chance(0.25)) {
      return both`(${condition(scope, uniform, depth - 1)} ${pick(['&&', '||', '!=', '&& !'])} ${condition(scope, uniform, depth - 1)})`;
    }
    return each(...pick(COMPARISONS), value(scope, uniform, depth), value(scope, uniform, depth), small());
  }

  return { value, condition, index };
}
