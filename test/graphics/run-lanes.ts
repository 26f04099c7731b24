import { DynamicState } from '../../engine/layout/pipeline.ts';
import { Builder } from '../../engine/shader/ir/builder.ts';
import { createMachine } from '../support/run-ir.ts';

export const machine = createMachine({ megabytes: 64 });

const LANES = 4;

/**
 * Runs `body(b, inputs)` once for each row, and gives a row of its results for each, as words.
 * `columns` are typed arrays with one value for each row; a Float32Array gives a float.
 */
export function runLanes(columns, body) {
  const rows = columns[0].length;
  const memoryAt = (b, address) => ({ base: b.int(address), access: 'shared' });
  const outputs = [];
  const { run } = machine.load(
    Builder.function({ name: 'run', lanes: LANES, paramCount: 0 }, (b) => {
      b.for(0, rows, LANES, (first) => {
        const offset = b.shl(b.add(first, b.laneIndex()), 2);
        const inputs = columns.map((column) =>
          b.load(memoryAt(b, machine.allocate(column)), offset, column instanceof Float32Array ? 'f32' : 'i32'),
        );
        for (const value of body(b, inputs)) {
          outputs.push(machine.allocate(4 * rows));
          b.store(memoryAt(b, outputs.at(-1)), offset, value);
        }
      });
    }),
  );
  run();
  const results = outputs.map((address) => machine.read(Uint32Array, address, rows));
  return Array.from({ length: rows }, (_, row) => Uint32Array.from(results, (column) => column[row]));
}

/** The address of a `DynamicState` with these fields, each given as a typed array. */
export function dynamicState(fields) {
  const words = new Uint32Array(DynamicState.SIZE / 4);
  for (const [name, values] of Object.entries(fields))
    words.set(new Uint32Array(values.buffer), DynamicState[name] / 4);
  return machine.allocate(words);
}
