import * as ml from 'ml-matrix';
import { describe, expect, it } from 'vitest';

import * as la from '#linalg';

import { randomMatrices, relativeError } from './random-matrices.js';

const random = randomMatrices(2);
const units = Float64Array.of(1e-9, 1, 1e7, 1e3);
const inUnits = (A) => la.scaleRowsAndColumns(units, A, la.reciprocals(units));
const fromUnits = (A) => la.scaleRowsAndColumns(la.reciprocals(units), A, units);

describe('exponential', () => {
  it('turns a rotation rate into a rotation', () => {
    const { value } = la.exponential(
      la.fromRows([
        [0, 40],
        [-40, 0],
      ]),
    );
    const [c, s] = [Math.cos(40), Math.sin(40)];
    expect(
      relativeError(
        value,
        la.fromRows([
          [c, s],
          [-s, c],
        ]),
      ),
    ).toBeLessThan(1e-13);
  });

  it('keeps the digits of a slow mode beside a fast one', () => {
    const { value } = la.exponential(
      la.fromRows([
        [-1e9, 1],
        [0, -1e-3],
      ]),
    );
    expect(Math.abs(la.at(value, 1, 1) - Math.exp(-1e-3))).toBeLessThan(1e-15);
  });

  it('does not depend on units', () => {
    const A = la.scale(3, random.dense(4));
    expect(relativeError(fromUnits(la.exponential(inUnits(A)).value), la.exponential(A).value)).toBeLessThan(
      1e-13,
    );
  });

  it.each([0.1, 5])('has the adjoint that the block formula gives, at size %d', (size) => {
    const [A, G] = [la.scale(size, random.dense(4)), random.dense(4)];
    const At = la.transpose(A);
    const expected = la.block(
      la.exponential(
        la.fromBlocks([
          [At, G],
          [null, At],
        ]),
      ).value,
      0,
      4,
      4,
      4,
    );
    expect(relativeError(la.exponential(A).pullBack(G), expected)).toBeLessThan(1e-12);
    const pulled = la.exponential(inUnits(A)).pullBack(fromUnits(G));
    expect(relativeError(inUnits(pulled), expected)).toBeLessThan(1e-12);
  });

  it('ends on entries that are not finite', () => {
    expect(la.allFinite(la.exponential(la.diagonal([1, Infinity])).value)).toBe(false);
    expect(la.allFinite(la.exponential(la.diagonal([1, NaN])).value)).toBe(false);
  });
});

describe('decompositions', () => {
  it('finds eigenvalues whatever the units', () => {
    const T = random.dense(4);
    const A = la.multiply(T, la.diagonal([0.5, -0.9, 0.1, 0.2]), la.inverse(T)!);
    expect(la.spectralRadius(inUnits(A))).toBeCloseTo(0.9, 11);
  });

  it.each([2, 3, 4, 12])('finds the eigenvalues of a cyclic shift of size %i', (n) => {
    const shift = la.fromFunction(n, n, (i, j) => Number(j === (i + 1) % n));
    for (const { re, im } of la.eigenvalues(shift)) expect(Math.hypot(re, im)).toBeCloseTo(1, 12);
  });

  it('ends on small integer matrices, with eigenvalues that have the right power sums', () => {
    const stalling = la.fromRows([
      [1, 0, 0, 1, 0],
      [1, 0, 0, 0, -1],
      [-1, 0, 0, 0, -1],
      [0, 1, 0, 0, 0],
      [0, 1, 1, 0, 0],
    ]);
    const sparse = (k) => la.fromFunction(3 + (k % 6), 3 + (k % 6), () => Math.round(0.7 * random.uniform()));
    const errors = [stalling, ...Array.from({ length: 5000 }, (_, k) => sparse(k))].flatMap((A) => {
      const values = la.eigenvalues(A);
      const sum = (term) => values.reduce((total, value) => total + term(value), 0);
      return [
        sum(({ re }) => re) - la.trace(A),
        sum(({ re, im }) => re ** 3 - 3 * re * im ** 2) - la.trace(la.multiply(A, A, A)),
      ];
    });
    expect(la.maxAbs(la.columnVector(errors))).toBeLessThan(1e-11);
  });

  it('agrees with ml-matrix on eigenvalues, and finds their vectors', () => {
    const A = random.dense(25);
    const expected = new ml.EigenvalueDecomposition(la.toRows(A)).realEigenvalues.sort((a, b) => a - b);
    const values = la.eigenvalues(A).sort((a, b) => a.re - b.re);
    expect(
      relativeError(la.columnVector(values.map(({ re }) => re)), la.columnVector(expected)),
    ).toBeLessThan(1e-13);
    for (const { re, im } of values) {
      const vector = la.eigenvector(A, { re, im });
      const value = la.fromRows(
        im
          ? [
              [re, im],
              [-im, re],
            ]
          : [[re]],
      );
      expect(relativeError(la.multiply(A, vector), la.multiply(vector, value))).toBeLessThan(1e-11);
    }
  });

  it('gives NaN for a matrix that is not finite', () => {
    expect(la.spectralRadius(la.diagonal([1, NaN, 2]))).toBeNaN();
    expect(la.symmetricEigenvalues(la.diagonal([1, Infinity]))[0]).toBeNaN();
  });

  it('finds the rank of a semidefinite matrix whatever the units', () => {
    const F = random.dense(4, 2);
    const A = la.multiplyTranspose(F, F);
    const factor = la.semidefiniteFactor(la.scaleRowsAndColumns(units, A, units));
    expect(factor.cols).toBe(2);
    const unscaled = la.scaleRowsAndColumns(la.reciprocals(units), factor, null);
    expect(relativeError(la.multiplyTranspose(unscaled, unscaled), A)).toBeLessThan(1e-14);
    const root = la.semidefiniteRoot(A);
    expect(relativeError(la.multiply(root, root), A)).toBeLessThan(1e-14);
  });
});

it('a semidefinite factor does not spread the rounding of a small entry over the large ones', () => {
  const v = la.columnVector([1e-6, 1, -2]);
  const A = la.multiplyTranspose(v, v);
  A.data[0] -= 1e-16;
  const factor = la.semidefiniteFactor(A);
  expect(relativeError(la.multiplyTranspose(factor, factor), A)).toBeLessThan(1e-15);
});
