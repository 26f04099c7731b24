// Random structured programs run twice: compiled for a gang, and lane by lane in JavaScript.
import { expect, test } from 'vitest';
import { Builder } from '../../engine/shader/ir/builder.ts';
import { createMachine } from '../support/run-ir.ts';

const INVOCATIONS = 32;
const VARIABLES = 4;
const ARRAY_WORDS = 5;

function generate(seed) {
  let state = seed * 2654435761;
  const below = (n) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * n);
  };
  const expression = (depth, counters) => {
    if (depth > 0 && below(4) > 0)
      return [
        ['add', 'sub', 'mul', 'xor', 'and', 'min'][below(6)],
        expression(depth - 1, counters),
        expression(depth - 1, counters),
      ];
    if (depth > 0 && below(3) === 0) return ['element', expression(depth - 1, counters)];
    if (counters > 0 && below(3) === 0) return ['counter', below(counters)];
    return [
      ['variable', below(VARIABLES)],
      ['variable', below(VARIABLES)],
      ['constant', below(9)],
      ['id'],
      ['uniform'],
    ][below(5)];
  };
  const condition = (counters) => [expression(below(2), counters), 1 << below(3)];
  /** Barriers stand only where every invocation that has not returned arrives. */
  const statements = (depth, labels, counters, together) =>
    Array.from({ length: 1 + below(4) }, () => {
      const kind = below(depth > 0 ? 12 : 6);
      const value = () => expression(below(3), counters);
      if (kind < 2) return ['set', below(VARIABLES), value()];
      if (kind === 2) return below(2) ? ['emit', value()] : ['setElement', expression(0, counters), value()];
      if (kind === 3) return together ? ['exchange', below(VARIABLES), value()] : ['emit', value()];
      if (kind < 6)
        return labels.length
          ? [
              'breakIf',
              condition(counters),
              labels[below(labels.length)],
              [['set', below(VARIABLES), value()]].slice(below(2)),
            ]
          : ['emit', value()];
      if (kind < 8)
        return [
          'if',
          condition(counters),
          statements(depth - 1, labels, counters, false),
          below(2) ? statements(depth - 1, labels, counters, false) : [],
        ];
      const label = `label${state}`;
      if (kind === 8) return ['block', label, statements(depth - 1, [...labels, label], counters, false)];
      if (together && below(2))
        return [
          'loop',
          label,
          below(2) ? ['uniform'] : ['constant', 3],
          statements(depth - 1, labels, counters + 1, true),
        ];
      return ['loop', label, expression(0, counters), statements(depth - 1, [...labels, label], counters + 1, false)];
    });
  return statements(3, seed % 3 === 0 ? ['main'] : [], 0, true);
}

const UNIFORM = 6;
const OPERATIONS = {
  add: (x, y) => (x + y) | 0,
  sub: (x, y) => (x - y) | 0,
  mul: Math.imul,
  xor: (x, y) => x ^ y,
  and: (x, y) => x & y,
  min: Math.min,
};

function interpret(program) {
  const shared = new Int32Array(INVOCATIONS);
  const output = new Int32Array(INVOCATIONS);
  function* invocation(id) {
    const variables = [id * 7, 1, 0, 0];
    const array = new Int32Array(ARRAY_WORDS);
    const counters = [];
    const index = (node) => Math.min(evaluate(node) >>> 0, ARRAY_WORDS - 1);
    const evaluate = ([kind, x, y]) => {
      if (kind in OPERATIONS) return OPERATIONS[kind](evaluate(x), evaluate(y));
      return kind === 'element'
        ? array[index(x)]
        : { variable: variables[x], counter: counters[x], constant: x, id, uniform: UNIFORM }[kind];
    };
    const holds = ([value, bit]) => (evaluate(value) & bit) !== 0;
    const emit = (value) => {
      output[id] = Math.imul(output[id], 31) + value;
    };
    /** Gives the label that is being broken to. */
    function* run(body) {
      for (const [kind, x, y, z] of body) {
        let leaving = null;
        if (kind === 'set') variables[x] = evaluate(y);
        else if (kind === 'setElement') array[index(x)] = evaluate(y);
        else if (kind === 'emit') emit(evaluate(x));
        else if (kind === 'breakIf') leaving = holds(x) ? ((yield* run(z)) ?? y) : undefined;
        else if (kind === 'if') leaving = yield* run(holds(x) ? y : z);
        else if (kind === 'block') leaving = yield* run(y);
        else if (kind === 'exchange') {
          shared[id] = evaluate(y);
          yield;
          variables[x] = shared[(id + 13) % INVOCATIONS];
          yield;
        } else {
          const level = counters.length;
          for (let trip = 0, end = evaluate(y) & 3; trip < end && !leaving; trip++) {
            counters[level] = trip;
            leaving = yield* run(z);
          }
          counters.length = level;
        }
        if (leaving && leaving !== x) return leaving;
      }
    }
    yield* run(program);
    variables.forEach(emit);
  }
  let running = Array.from({ length: INVOCATIONS }, (_, id) => invocation(id));
  while (running.length > 0) running = running.filter((steps) => !steps.next().done);
  return output;
}

function build(program, lanes) {
  return Builder.function({ name: 'main', lanes, paramCount: 3 }, (b, outputBase, sharedBase, uniform) => {
    const output = { base: outputBase, size: INVOCATIONS * 4, access: 'shared' };
    const shared = { base: sharedBase, size: INVOCATIONS * 4, access: 'exclusive' };
    b.workgroup(INVOCATIONS / lanes, (gang) => {
      const id = b.mulAdd(gang, lanes, b.laneIndex());
      const variables = [b.mul(id, 7), b.int(1), 'i32', 'i32'].map((initial) => b.variable(initial));
      const array = b.array(ARRAY_WORDS);
      const counters = [];
      const labels = {};
      const evaluate = ([kind, x, y]) => {
        if (kind in OPERATIONS) return b[kind](evaluate(x), evaluate(y));
        if (kind === 'element') return b.arrayGet(array, evaluate(x), 'i32');
        return kind === 'variable'
          ? b.get(variables[x])
          : kind === 'constant'
            ? b.int(x)
            : { counter: counters[x], id, uniform }[kind];
      };
      const holds = ([value, bit]) => b.ne(b.and(evaluate(value), bit), 0);
      const emit = (value) => b.store(output, b.shl(id, 2), b.mulAdd(b.load(output, b.shl(id, 2)), 31, value));
      const run = (body) => body.forEach(([kind, ...operands]) => void STATEMENTS[kind](...operands));
      const STATEMENTS = {
        set: (variable, value) => b.set(variables[variable], evaluate(value)),
        setElement: (index, value) => b.arraySet(array, evaluate(index), evaluate(value)),
        emit: (value) => emit(evaluate(value)),
        breakIf: (test, label, before) =>
          b.if(holds(test), () => {
            run(before);
            b.break(labels[label]);
          }),
        if: (test, then, otherwise) =>
          b.if(
            holds(test),
            () => run(then),
            () => run(otherwise),
          ),
        block: (label, body) =>
          b.block((exit) => {
            labels[label] = exit;
            run(body);
          }),
        exchange(variable, value) {
          b.store(shared, b.shl(id, 2), evaluate(value));
          b.barrier();
          b.set(variables[variable], b.load(shared, b.shl(b.remU(b.add(id, 13), INVOCATIONS), 2)));
          b.barrier();
        },
        loop(label, count, body) {
          const end = b.and(evaluate(count), 3);
          const counter = b.variable('i32');
          b.loop(
            (exit) => {
              const trip = b.get(counter);
              labels[label] = exit;
              b.breakIf(b.ge(trip, end), exit);
              counters.push(trip);
              run(body);
              counters.pop();
              b.set(counter, b.add(trip, 1));
            },
            { watched: true },
          );
        },
      };
      STATEMENTS.block('main', program);
      for (const variable of variables) emit(b.get(variable));
    });
  });
}

const PROGRAMS = Number(process.env.LAPILLI_PROGRAMS ?? 150);

test('compiled control flow, arrays and barriers match lane-by-lane execution', () => {
  const machine = createMachine({ megabytes: 32 });
  for (let seed = 1; seed <= PROGRAMS; seed++) {
    const program = generate(seed);
    const [output, shared] = [0, 1].map(() => machine.allocate(INVOCATIONS * 4));
    const lanes = [4, 8, 16][(seed >> 2) % 3];
    machine.load(build(program, lanes)).main(output, shared, UNIFORM);
    expect(machine.read(Int32Array, output, INVOCATIONS), `seed ${seed}`).toEqual(interpret(program));
  }
});

test.each([
  ['alone', (b) => b.loop(() => {}, { watched: true })],
  ['in one lane', (b) => b.if(b.eq(b.laneIndex(), 0), () => b.loop(() => {}, { watched: true }))],
  ['around a barrier', (b) => b.for(0, 2, 1, () => b.workgroup(2, () => b.loop(() => b.barrier(), { watched: true })))],
])('an endless loop %s polls, and the poll can cancel it', (_, body) => {
  const machine = createMachine({
    poll: () => {
      throw new Error('cancelled');
    },
  });
  const main = Builder.function({ name: 'main', lanes: 4, paramCount: 0 }, body);
  expect(machine.load(main).main).toThrow('cancelled');
});

test.each([
  [0, 'lt', 100, 1],
  [3, 'lt', 100, 7],
  [0, 'le', 100, 10],
  [100, 'gt', 0, -3],
  [100, 'ge', 0, -4],
  [0, 'ne', 90, 3],
  [7, 'ltU', 8, -1],
])(
  'a loop from %i while %s %i by %i stays inside a buffer that is one word too short',
  (first, comparison, bound, step) => {
    const holds = {
      lt: (i) => i < bound,
      le: (i) => i <= bound,
      gt: (i) => i > bound,
      ge: (i) => i >= bound,
      ne: (i) => i !== bound,
      ltU: (i) => i >>> 0 < bound,
    };
    const visited = [];
    for (let i = first; holds[comparison](i); i += step) visited.push(i);
    const highest = Math.max(...visited);
    const machine = createMachine();
    const base = machine.allocate(512);
    const main = Builder.function({ name: 'main', lanes: 4, paramCount: 0 }, (b) => {
      const counter = b.variable(b.int(first));
      b.loop(
        (exit) => {
          const i = b.get(counter);
          b.breakIf(b.not(b[comparison](i, bound)), exit);
          b.store({ base: b.int(base), size: highest * 4, access: 'shared' }, b.shl(i, 2), b.int(1));
          b.set(counter, b.add(i, step));
        },
        { watched: true },
      );
    });
    machine.load(main).main();
    const expected = Int32Array.from({ length: 128 }, (_, i) => visited.includes(i) && i !== highest);
    expect(machine.read(Int32Array, base, 128)).toEqual(expected);
  },
);
