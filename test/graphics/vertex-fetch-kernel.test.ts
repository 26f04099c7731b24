import { expect, test } from 'vitest';
import { random, times } from '../../bench/peers/kit.ts';
import { VERTEX_FORMATS } from '../../engine/formats/table.ts';
import { vertexInputs } from '../../engine/raster/fixed/vertex-fetch.ts';
import { decodeVertex } from './reference.ts';
import { machine, runLanes } from './run-lanes.ts';

const VIEWS = { float: Float32Array, sint: Int32Array, uint: Uint32Array };

function fetch(attribute, bytes, size, indices, View) {
  const address = machine.allocate(bytes);
  const rows = runLanes([Uint32Array.from(indices)], (b, [index]) => {
    const source = {
      vertexIndex: index,
      instanceIndex: b.int(2),
      buffer: () => ({ base: b.int(address), size: b.int(size), access: 'constant' }),
    };
    const input = vertexInputs(b, [{ location: 5, binding: 0, stepMode: 'vertex', ...attribute }], source);
    return times(4, (component) => input({ location: 5, component }));
  });
  return rows.map((row) => [...new View(row.buffer)]);
}

test.each(VERTEX_FORMATS)(
  '$name, tightly packed up to the last byte of its buffer',
  ({ name, bytes: stride, kind }) => {
    const next = random(stride);
    // No exponent is all ones, so every float is finite.
    const bytes = Uint8Array.from(
      times(1 + 8 * stride, () => (next() * 256) & (name.startsWith('float') ? 0xbf : 0xff)),
    );
    const indices = [7, 0, 3, 3, 4, 5, 6, 1];
    const actual = fetch({ format: name, stride, offset: 1 }, bytes, bytes.length, indices, VIEWS[kind]);
    const expected = indices.map((index) =>
      decodeVertex(name, [...bytes.subarray(1 + index * stride, 1 + (index + 1) * stride)]),
    );
    expect(actual).toEqual(expected.map((vertex) => vertex.map((value) => expect.closeTo(value, 6))));
  },
);

test('the extremes of normalised formats are exact', () => {
  const read = (format, values) =>
    fetch({ format, stride: 0, offset: 0 }, values, values.byteLength, [0, 1, 2, 3], Float32Array)[3];
  expect(read('snorm8x4', Int8Array.of(-128, -127, 0, 127))).toEqual([-1, -1, 0, 1]);
  expect(read('snorm16x4', Int16Array.of(-32768, -32767, 0, 32767))).toEqual([-1, -1, 0, 1]);
  expect(read('unorm16x2', Uint16Array.of(65535, 0))).toEqual([1, 0, 0, 1]);
  expect(read('unorm10-10-10-2', Int32Array.of(-1))).toEqual([1, 1, 1, 1]);
});

test('an element that ends past the buffer reads as zeros', () => {
  const floats = Float32Array.of(1, 2, 3, 4, 5, 6, 7, 8);
  const read = fetch(
    { format: 'float32x2', stride: 8, offset: 0 },
    floats,
    20,
    [1, 2, 1_000_000, 0xffffffff],
    Float32Array,
  );
  expect(read).toEqual([[3, 4, 0, 1], ...times(3, () => [0, 0, 0, 1])]);
});

test('an instanced attribute follows the instance', () => {
  const attribute = { format: 'uint32', stride: 4, offset: 0, stepMode: 'instance' };
  expect(fetch(attribute, Uint32Array.of(10, 11, 12, 13), 16, [0, 1, 2, 3], Uint32Array).map(([x]) => x)).toEqual([
    12, 12, 12, 12,
  ]);
});
