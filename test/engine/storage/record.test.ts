import { expect, it } from 'vitest';

import { fromFunction } from '#linalg';

import { pack, unpack } from '../../../libs/codesign/storage/record.js';

it('keeps every bit of every kind of value', () => {
  const value = {
    numbers: [0, -0, 0.1, 5e-324, Infinity, NaN, 2 ** 60],
    view: new Float64Array([1, -0, Math.PI, 4]).subarray(1, 3),
    flags: Int8Array.of(-1, 0, 1),
    indices: Int32Array.of(7, -70_000),
    matrices: [
      fromFunction(2, 3, (i, j) => i / 3 - j),
      fromFunction(3, 3, (i, j) => 1 / (1 + i + j)),
      fromFunction(0, 0, () => 0),
    ],
    text: 'ω\u0000',
    nothing: null,
  };
  expect(unpack(pack(value))).toStrictEqual(value);
});

it('stores a symmetric matrix in about half the room', () => {
  const [symmetric, general] = [(i, j) => i * j, (i, j) => i - j].map(
    (entry) => pack(fromFunction(40, 40, entry)).length,
  );
  expect(symmetric / general).toBeLessThan(0.52);
});

it('refuses a damaged record, and one from a newer release', () => {
  const record = pack({ gain: Float64Array.of(1, 2) });
  expect(() => unpack(record.with(record.length - 1, 0))).toThrow(/checksum/);
  expect(() => unpack(record.with(0, 2))).toThrow(/newer release/);
  expect(() => unpack(record.subarray(0, 3))).toThrow(/cut short/);
});
