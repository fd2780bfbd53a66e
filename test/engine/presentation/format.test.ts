import { describe, expect, it } from 'vitest';

import {
  constraintRows,
  designEntries,
  formatChange,
  formatDuration,
  formatEstimate,
  formatNumber,
  parameterRows,
  relativeChange,
} from '#presentation';

describe('numbers for people', () => {
  it.each([
    [0, '0'],
    [-0, '0'],
    [20000, '20000'],
    [0.1 + 0.2, '0.3'],
    [-1234.5678, '-1234.6'],
    [0.00099999999, '0.001'],
    [1.23456e-7, '1.2346e-7'],
    [9999999.9, '1e7'],
    [null, '–'],
  ])('writes %s as %s', (value, text) => expect(formatNumber(value)).toBe(text));

  it.each([
    [0.42, '0.42 ms'],
    [999.7, '1.0 s'],
    [59_990, '1 min 0 s'],
    [3_725_000, '1 h 2 min'],
  ])('writes %s ms as %s', (ms, text) => expect(formatDuration(ms)).toBe(text));

  it.each([
    [-82.6234, 6.612, '-82.6 ± 6.6'],
    [0.012, 3.2, '0.01 ± 3.2'],
    [0, 0.5, '0 ± 0.5'],
    [1.234567, null, '1.2346 ± –'],
  ])('rounds a mean of %s to its error of %s', (mean, standardError, text) =>
    expect(formatEstimate({ mean, standardError })).toBe(text),
  );

  it('calls a fall a fall, whatever the sign of the cost', () => {
    expect(formatChange(relativeChange(4, 3))).toBe('-25.0%');
    expect(formatChange(relativeChange(-4, -5))).toBe('-25.0%');
    expect(formatChange(relativeChange(1, 1.00002))).toBe('+0.002%');
    expect(formatChange(relativeChange(0, 1))).toBe('–');
  });
});

describe('a design, entry by entry', () => {
  it('numbers the entries of a vector from 1', () => {
    expect(designEntries({ k: 2, ω: [3, 4] })).toEqual([
      ['k', 2],
      ['ω(1)', 3],
      ['ω(2)', 4],
    ]);
  });

  it('says which bound an entry is on', () => {
    const design = { a: [0, 1, 0.5, 2, 7] };
    const box = { name: 'a', size: 5, min: [0, 0, 0, 2, null], max: [1, 1, 1, 2, null] };
    const rows = parameterRows({ parameters: [box], design, gradient: design, baseline: { design } } as any);
    expect(rows.map((row) => row.bound)).toEqual(['min', 'max', null, 'fixed', null]);
  });
});

it('numbers the rows of a vector constraint, and no others', () => {
  const constraints = ['a <= 1', 'a <= 1', 'b >= 0', 'c == 2', 'c == 2'].map((text) => ({ text }));
  expect(constraintRows({ constraints }).map(({ text }) => text)).toEqual([
    'a <= 1 (row 1)',
    'a <= 1 (row 2)',
    'b >= 0',
    'c == 2 (row 1)',
    'c == 2 (row 2)',
  ]);
});
