import { expect, test } from 'vitest';
import { decimal, integer, listOf, size } from '../../cli/flags.ts';
import { formatBytes, formatNumber } from '../../cli/table.ts';

test('flags take what users type', () => {
  expect([integer(0, 8)('0'), decimal()('-1.5'), size(4096)('640X480')]).toEqual([
    0,
    -1.5,
    { width: 640, height: 480 },
  ]);
  expect(listOf(integer(1, 8))('2, 4,1', [1])).toEqual([1, 2, 4]);
});

test.each([
  ...['', '9', '-1', '1.5', '2x', '0x2', '1e0'].map((text) => [text, integer(0, 8), 'whole number from 0 to 8']),
  ...['', 'NaN', 'Infinity', '-1', '1,5'].map((text) => [text, decimal(0), 'a number from 0']),
  ...['640', '0x10', '5000x1', '1x2x3'].map((text) => [text, size(4096), 'WIDTHxHEIGHT']),
])('"%s" is refused with advice', (text, parse, advice) => {
  expect(() => parse(text)).toThrow(advice);
});

test('figures keep three digits', () => {
  expect([0, 0.01234, 9.999, 99.95, 12345.6].map(formatNumber)).toEqual(['0', '0.0123', '10.0', '100', '12346']);
  expect([0, 1023, 1536, 3 * 2 ** 30].map(formatBytes)).toEqual(['0 B', '1023 B', '1.50 KiB', '3.00 GiB']);
});
