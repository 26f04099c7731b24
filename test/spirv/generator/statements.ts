// A scope says what is in reach and what is allowed:
// - `together`: the whole workgroup is here, so barriers are legal;
// - `jumps`: the ways out that one invocation may take alone, and `groupJumps` those that all must take at once.
import { both, declare, each, literal } from './code.ts';
import { ARRAY_LENGTH } from './expressions.ts';

export const RESULT_WORDS = 4;
export const BINS = 8;

const BARRIER = { glsl: 'barrier();', js: 'yield;' };

/** Statements are numbered, and those in `omitted` are left out: that is how a failure shrinks. */
export function statements({ below, pick, chance, weighted }, { value, condition, index }, shape, omitted) {
  let names = 0;
  let count = 0;

  function block(scope, length = 1 + below(3)) {
    return Array.from({ length }, () => {
      const number = count++;
      const made = statement(scope);
      return omitted.has(number) ? '' : both`${made}\n`;
    });
  }

  const nested = (scope, changes = {}) => ({ ...scope, depth: scope.depth - 1, ...changes });
  const apart = (scope) => nested(scope, { together: false, groupJumps: [] });
  const variable = (scope) => pick(scope.variables);
  const mixInto = (target, operand) =>
    each('$0 = $0 * 31u + $1;', '$0 = (Math.imul($0, 31) + $1) >>> 0;', target, operand);

  function statement(scope) {
    const deeper = scope.depth > 0;
    return weighted([
      [3, () => both`${variable(scope)} = ${value(scope)};`],
      [4, () => mixInto(variable(scope), value(scope))],
      [2, () => both`${pick(['local', 'private_'])}[${index(scope, chance(0.4), ARRAY_LENGTH)}] = ${value(scope)};`],
      [1, () => both`vector[${index(scope, chance(0.4), 4)}] = ${value(scope)};`],
      [2, () => mixInto(both`result[id + ${literal(shape.total * (1 + below(RESULT_WORDS - 1)))}]`, value(scope))],
      [
        1,
        () => each('pairs[id] = uvec2(pairs[id].y, $0);', 'pairs.set([pairs[2 * id + 1], $0], 2 * id);', value(scope)),
      ],
      [1, () => atomic(scope, shape.usesTile && chance(0.6) ? 'bins' : 'totals')],
      [scope.callable.length > 0 ? 2 : 0, () => call(scope)],
      [
        scope.jumps.length > 0 ? 3 : 0,
        () =>
          both`if (${condition(scope)}) { ${chance(0.5) ? mixInto(variable(scope), value(scope)) : ''} ${jump(scope)} }`,
      ],
      [scope.groupJumps.length, () => both`if (${condition(scope, true)}) ${pick(scope.groupJumps)};`],
      [deeper * 4, () => branch(scope)],
      [deeper * 4, () => loop(scope)],
      [deeper * 2, () => choice(scope)],
      [scope.together && shape.usesTile ? 4 : 0, () => share(scope)],
      [scope.together && shape.usesSubgroups ? 3 : 0, () => subgroupSum(scope)],
    ]);
  }

  function jump(scope) {
    const kind = pick(scope.jumps);
    return kind === 'return' ? scope.leave(value(scope)) : `${kind};`;
  }

  function atomic(scope, target) {
    return each('atomicAdd($0[$1], $2);', '$0[$1] += $2;', target, index(scope, chance(0.3), BINS), value(scope));
  }

  function call(scope) {
    const pieces = [variable(scope), pick(scope.callable), value(scope), pick(['v0', 'v1'])];
    return each('$0 = $1($2, $3, local);', '[$3, $0] = $1($2, $3, local);', ...pieces);
  }

  function branch(scope) {
    const uniform = chance(0.3);
    const inner = uniform ? nested(scope) : apart(scope);
    const arm = () => both`{\n${block(inner)}${inner.jumps.length > 0 && chance(0.15) ? jump(inner) : ''}}`;
    return both`if (${condition(scope, uniform)}) ${arm()}${chance(0.5) ? both` else ${arm()}` : ''}`;
  }

  function loop(scope) {
    const counter = `i${names++}`;
    const uniform = chance(0.5);
    const together = uniform && scope.together && chance(0.7);
    const exits = ['break', 'continue'];
    const returns = scope.jumps.filter((exit) => exit === 'return');
    const kind = uniform ? 'uniforms' : 'varyings';
    const body = block(
      nested(scope, {
        together,
        jumps: together ? returns : [...exits, ...returns],
        groupJumps: together ? exits : [],
        [kind]: [...scope[kind], counter, counter],
      }),
    );
    const limit = uniform && chance(0.5) ? literal(below(6)) : `n${counter}`;
    const start = uniform ? literal(1) : index(scope, false, 3);
    const declarations = both`${declare(`n${counter}`, index(scope, uniform, 5))} ${declare(counter, literal(0))}`;
    const shaped = weighted([
      [4, () => both`for (; ${counter} < ${limit}; ${counter}++) {\n${body}}`],
      [1, () => both`for (${counter} = ${limit}; ${counter} > ${literal(0)}; ${counter}--) {\n${body}}`],
      [1, () => both`while (${counter}++ < ${limit} && ${condition(scope, uniform)}) {\n${body}}`],
      [1, () => both`do {\n${body}} while (++${counter} < ${limit});`],
      [1, () => both`for (;;) { if (${counter}++ >= ${limit}) break;\n${body}}`],
      [1, () => both`do {\n${body}} while (false);`],
      [
        1,
        () =>
          both`for (${counter} = ${start}; ${counter} <= ${limit}; ${counter} += ${literal(2 + below(2))}) {\n${body}}`,
      ],
    ]);
    return both`{ ${declarations} ${shaped} }`;
  }

  function choice(scope) {
    const inner = { ...apart(scope), jumps: [...new Set([...scope.jumps, 'break'])] };
    const labels = [0, 1, 2, 3, 4].filter(() => chance(0.6)).map((label) => both`case ${literal(label)}:`);
    if (labels.length === 0 || chance(0.7)) labels.splice(below(labels.length + 1), 0, 'default:');
    const cases = labels.map((label, i) => {
      const isLast = i === labels.length - 1;
      return !isLast && chance(0.15)
        ? label
        : both`${label} {\n${block(inner, below(3))}} ${isLast || chance(0.55) ? 'break;' : ''}\n`;
    });
    return both`switch (${index(scope, chance(0.25), 6)}) {\n${cases}}`;
  }

  /** The tile changes only between two barriers, so it can be read anywhere else. */
  function share(scope) {
    const slot = pick(['l', both`${literal(shape.invocations - 1)} - l`]);
    return both`{ ${declare('kept', value(scope))} ${BARRIER} tile[${slot}] = kept; ${BARRIER} }`;
  }

  function subgroupSum(scope) {
    return each(
      '{ bool joins = $1; uint term = $2; if (joins) $0 ^= subgroupInclusiveAdd(term); }',
      `{ const joins = $1; terms[l] = joins ? $2 : 0; yield;
         if (joins) $0 = ($0 ^ terms.slice(l & ~3, l + 1).reduce((x, y) => x + y)) >>> 0; yield; }`,
      variable(scope),
      condition(scope),
      value(scope),
    );
  }

  return { block, count: () => count };
}
