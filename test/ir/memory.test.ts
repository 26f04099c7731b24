import { describe, expect, test } from 'vitest';
import { Builder } from '../../engine/shader/ir/builder.ts';
import { createMachine } from '../support/run-ir.ts';

const LANES = 8;
const SIZE = 96;
const GUARD = 256;
const machine = createMachine();
const lanes = [...Array(LANES).keys()];
const contents = () => Uint8Array.from({ length: GUARD + SIZE + GUARD }, (_, i) => i * 7 + 1);
const fits = (offset, bytes) => offset >= 0 && offset + bytes <= SIZE;

const LAYOUTS = {
  uniform: () => 0,
  consecutive: (lane, bytes) => lane * bytes,
  reversed: (lane, bytes) => -lane * bytes,
  pairs: (lane) => (lane & 1) * 4 + (lane >> 1) * 16,
  wide: (lane) => lane * 44,
};
const STARTS = [0, 16, 80, 92, 96, -4, -16, -2000, 0x7ffffff0];

/** Each layout as a pattern that the compiler can see, and hidden behind a load. */
function* addressings(bytes) {
  for (const [name, layout] of Object.entries(LAYOUTS)) {
    const offsets = lanes.map((lane) => layout(lane, bytes) | 0);
    yield [name, offsets, (b) => b.perLane((lane) => offsets[lane])];
    yield [`hidden ${name}`, offsets, (b) => b.load(b.table(Uint32Array.from(offsets)), b.shl(b.laneIndex(), 2))];
  }
}

function compile(body) {
  return machine.load(Builder.function({ name: 'main', lanes: LANES, paramCount: 4 }, body)).main;
}
const whereSet = (b, bits, body) => b.if(b.ne(b.and(b.shrU(bits, b.laneIndex()), 1), 0), body);

describe.each([1, 2, 4, 8, 12, 16])('%i bytes per lane', (bytes) => {
  const words = Math.ceil(bytes / 4);

  test('loads give the bytes in range and zeros outside', () => {
    const memory = contents();
    const base = machine.allocate(memory) + GUARD;
    const output = machine.allocate(LANES * 16);
    for (const [name, offsets, build] of addressings(bytes)) {
      const main = compile((b, start, size) => {
        const from = { base: b.int(base), size, access: 'constant' };
        const offset = b.add(start, build(b));
        const values = bytes < 4 ? [b.loadNarrow(from, offset, bytes)] : b.loadWords(from, offset, words);
        b.storeWords({ base: b.int(output), access: 'shared' }, b.mul(b.laneIndex(), words * 4), values);
      });
      for (const start of STARTS) {
        main(start, SIZE);
        const expected = new Uint8Array(LANES * words * 4);
        offsets.forEach((offset, lane) => {
          const at = GUARD + start + offset;
          if (fits(start + offset, bytes)) expected.set(memory.subarray(at, at + bytes), lane * words * 4);
        });
        expect(machine.read(Uint8Array, output, expected.length), `${name} from ${start}`).toEqual(expected);
      }
    }
  });

  test.each(['shared', 'exclusive'])('%s stores change only what running lanes address in range', (access) => {
    const word = (lane, index) => 0x01010101 * (lane + 1) + index * 0x10101010;
    const address = machine.allocate(contents());
    for (const [name, offsets, build] of addressings(bytes)) {
      const main = compile((b, start, size, running) =>
        whereSet(b, running, () => {
          const to = { base: b.int(address + GUARD), size, access };
          const values = Array.from({ length: words }, (_, index) => b.perLane((lane) => word(lane, index)));
          if (bytes < 4) b.storeNarrow(to, b.add(start, build(b)), values[0], bytes);
          else b.storeWords(to, b.add(start, build(b)), values);
        }),
      );
      for (const start of STARTS) {
        for (const running of [0xff, 0x5a, 0]) {
          const expected = contents();
          new Uint8Array(machine.buffer).set(expected, address);
          main(start, SIZE, running);
          for (const lane of lanes.filter((lane) => running & (1 << lane) && fits(start + offsets[lane], bytes))) {
            const stored = Uint32Array.from({ length: words }, (_, index) => word(lane, index));
            expected.set(new Uint8Array(stored.buffer, 0, bytes), GUARD + start + offsets[lane]);
          }
          const actual = machine.read(Uint8Array, address, expected.length);
          expect(Buffer.compare(actual, expected), `${name} from ${start}, lanes ${running}`).toBe(0);
        }
      }
    }
  });
});

const ATOMICS = {
  add: (old, value) => old + value,
  xor: (old, value) => old ^ value,
  min: Math.min,
  maxU: (old, value) => Math.max(old >>> 0, value >>> 0),
  exchange: (_, value) => value,
  compareExchange: (old, value) => (old === 5 ? value : old),
  load: (old) => old,
};

describe.each(Object.entries(ATOMICS))('atomic %s', (operation, update) => {
  const values = [9, -3, 5, 7, -20, 2, 11, 5];
  const cases = ['shared', 'exclusive'].flatMap((access) =>
    [true, false].flatMap((used) => [0, 1].map((spread) => [access, used, spread])),
  );

  test.each(cases)('on %s memory, result used: %s, spread: %i', (access, used, spread) => {
    const cells = Int32Array.of(5, 6, 77);
    const indexOf = (lane) => (lane % 3) * spread;
    const [base, output] = [machine.allocate(cells), machine.allocate(LANES * 4)];
    compile((b, running) =>
      whereSet(b, running, () => {
        const offset = b.perLane((lane) => indexOf(lane) * 4);
        const old = b.atomic(
          operation,
          { base: b.int(base), size: 8, access },
          offset,
          b.perLane((lane) => values[lane]),
          5,
        );
        if (used) b.store({ base: b.int(output), access: 'shared' }, b.shl(b.laneIndex(), 2), old);
      }),
    )(0b11011101);
    const olds = machine.read(Int32Array, output, LANES);
    for (const lane of [0, 2, 3, 4, 6, 7].filter((lane) => indexOf(lane) < 2)) {
      if (used) expect(olds[lane]).toBe(cells[indexOf(lane)]);
      cells[indexOf(lane)] = update(cells[indexOf(lane)], values[lane]);
    }
    expect(machine.read(Int32Array, base, 3)).toEqual(cells);
  });
});

test('each quad can address a place of its own', () => {
  const [first, second] = [0, 10].map((start) => machine.allocate(Int32Array.from(lanes, (lane) => start + lane)));
  compile((b, ...quads) => {
    const base = b.fromLanes(lanes.map((lane) => quads[lane >> 2]));
    const memory = { base, access: 'exclusive' };
    const column = b.perLane((lane) => (lane & 3) * 4);
    const [, scale] = b.loadWords(memory, 24, 2);
    b.store(memory, column, b.add(b.mul(b.load(memory, b.add(column, 4)), scale), b.sub(base, quads[0])));
  })(first, second);
  expect([...machine.read(Int32Array, first, 5)]).toEqual([7, 14, 21, 28, 4]);
  expect([...machine.read(Int32Array, second, 4)]).toEqual([11, 12, 13, 14].map((x) => x * 17 + second - first));
});

test('votes and broadcasts see only running lanes', () => {
  const output = machine.allocate(12);
  compile((b, running) =>
    whereSet(b, running, () => {
      const lane = b.laneIndex();
      const results = [b.laneMask(b.lt(lane, 6)), b.firstActive(b.mul(lane, lane)), b.any(b.eq(lane, 1))];
      b.storeWords({ base: b.int(output), access: 'shared' }, 0, results);
    }),
  )(0b11101000);
  expect([...machine.read(Int32Array, output, 3)]).toEqual([0b101000, 9, 0]);
});

describe('an index that is limited', () => {
  const LIMITS = {
    clamped: [(b, x) => b.clamp(x, 2, 19), (x) => Math.min(Math.max(x, 2), 19)],
    'capped unsigned': [(b, x) => b.minU(x, 30), (x) => Math.min(x >>> 0, 30)],
    floored: [(b, x) => b.max(x, -3), (x) => Math.max(x, -3)],
    wrapped: [(b, x) => b.and(x, 15), (x) => x & 15],
    'limited twice': [(b, x) => b.min(b.add(b.and(x, 31), 3), 21), (x) => Math.min((x & 31) + 3, 21)],
  };

  test.each(Object.entries(LIMITS))('%s: loads are right on both sides of every edge', (_, [build, compute]) => {
    const words = Int32Array.from({ length: SIZE / 4 }, (_, i) => 100 + i);
    const base = machine.allocate(words);
    const output = machine.allocate(LANES * 4);
    const main = compile((b, start, size) => {
      const index = build(b, b.add(start, b.laneIndex()));
      const value = b.load({ base: b.int(base), size, access: 'constant' }, b.mul(index, 4));
      b.store({ base: b.int(output), access: 'shared' }, b.mul(b.laneIndex(), 4), value);
    });
    for (const start of [...Array(60).keys()].flatMap((i) => [i - 12, 2 ** 31 - 12 + i, 2 ** 30 - 12 + i])) {
      main(start, SIZE);
      const expected = lanes.map((lane) => words[(compute((start + lane) | 0) << 2) >>> 2] ?? 0);
      expect([...machine.read(Int32Array, output, LANES)], `from ${start}`).toEqual(expected);
    }
  });
});
