import * as ml from 'ml-matrix';
import { describe, expect, it } from 'vitest';

import * as la from '#linalg';

import { randomMatrices, relativeError } from './random-matrices.js';

const random = randomMatrices(1);
const reference = (A, B) =>
  la.fromRows(new ml.Matrix(la.toRows(A)).mmul(new ml.Matrix(la.toRows(B))).to2DArray());
const SIZES = [1, 2, 3, 4, 5, 9, 17, 33, 70, 131];

describe('products', () => {
  const shapes = [
    ...SIZES.map((n) => [n, n, n]),
    [1, 7, 5],
    [6, 3, 1],
    [5, 300, 7],
    [3, 2, 1030],
    [140, 3, 9],
  ];

  it.each(shapes)('agree with ml-matrix at %i × %i × %i', (m, k, n) => {
    const [A, B, C] = [random.dense(m, k), random.dense(k, n), random.dense(m, n)];
    const expected = reference(A, B);
    expect(relativeError(la.multiply(A, B), expected)).toBeLessThan(1e-14);
    expect(relativeError(la.transposeMultiply(la.transpose(A), B), expected)).toBeLessThan(1e-14);
    expect(relativeError(la.multiplyTranspose(A, la.transpose(B)), expected)).toBeLessThan(1e-14);
    const updated = la.addScaled(la.scale(3, C), -2, expected);
    expect(relativeError(la.multiplyInto(C, A, B, -2, 3), updated)).toBeLessThan(1e-14);
  });

  it.each([...SIZES, 1030])('gives exactly symmetric congruences of size %i', (n) => {
    const [A, X] = [random.dense(n, 5), random.definite(5)];
    const result = la.congruence(A, X);
    expect(la.maxAbs(la.subtract(result, la.transpose(result)))).toBe(0);
    expect(relativeError(result, la.multiply(A, X, la.transpose(A)))).toBeLessThan(1e-14);
    expect(relativeError(la.transposeCongruence(la.transpose(A), X), result)).toBeLessThan(1e-14);
  });

  it('accepts empty sizes, and an output that is also an operand', () => {
    expect(la.multiply(la.zeros(2, 0), la.zeros(0, 3))).toEqual(la.zeros(2, 3));
    const A = random.dense(6);
    const expected = la.addScaled(reference(A, A), 2, A);
    expect(relativeError(la.multiplyInto(A, A, A, 1, 2), expected)).toBeLessThan(1e-14);
  });

  it('gives the same bits whatever ran before', () => {
    const [A, B] = [random.dense(7, 9), random.dense(9, 5)];
    const first = la.multiply(A, B);
    la.multiply(la.scale(NaN, random.dense(200)), random.dense(200));
    expect(la.multiply(A, B)).toEqual(first);
  });

  it('refuses sizes that do not match', () => {
    expect(() => la.multiply(la.zeros(2, 3), la.zeros(2, 3))).toThrow('2 × 3');
  });
});

describe('factorizations', () => {
  it.each(SIZES)('Cholesky and its solves hold at size %i', (n) => {
    const [A, B] = [random.definite(n), random.dense(n, 11)];
    const L = la.cholesky(A)!;
    const expected = new ml.CholeskyDecomposition(la.toRows(A)).lowerTriangularMatrix.to2DArray();
    expect(relativeError(L, la.fromRows(expected))).toBeLessThan(1e-13);
    expect(relativeError(reference(L, la.solveLower(L, B)), B)).toBeLessThan(1e-13);
    expect(relativeError(reference(la.transpose(L), la.solveLowerTranspose(L, B)), B)).toBeLessThan(1e-13);
    expect(relativeError(reference(A, la.choleskySolve(L, B)), B)).toBeLessThan(1e-12);
    expect(relativeError(reference(A, la.choleskyInverse(L)), la.identity(n))).toBeLessThan(1e-12);
  });

  it.each(SIZES)('LU solves at size %i', (n) => {
    const [A, B] = [random.dense(n), random.dense(n, 11)];
    expect(relativeError(reference(A, la.solve(A, B)!), B)).toBeLessThan(1e-11);
  });

  it('returns null where there is no factorization', () => {
    expect(la.cholesky(la.diagonal([1, -1]))).toBeNull();
    expect(la.cholesky(la.diagonal([1, NaN]))).toBeNull();
    expect(la.lu(la.fromFunction(3, 3, () => 1))).toBeNull();
  });

  it('accepts empty systems', () => {
    expect(la.choleskySolve(la.cholesky(la.zeros(0))!, la.zeros(0, 3))).toEqual(la.zeros(0, 3));
    expect(la.solve(la.identity(2), la.zeros(2, 0))).toEqual(la.zeros(2, 0));
  });
});

it('a power is right to a unit in the last place, also after the kernels have used their memory', () => {
  const { dense, uniform } = randomMatrices(1);
  la.multiply(dense(300), dense(300));
  for (let k = 0; k < 2000; k++) {
    const [base, exponent] = [Math.exp(20 * uniform()), 10 * uniform()];
    expect(Math.abs(la.pow(base, exponent) / base ** exponent - 1)).toBeLessThanOrEqual(Number.EPSILON);
  }
  const special = [0, -0, 1, -1, 0.5, -0.5, 2, 3, -3, Infinity, -Infinity, NaN];
  for (const base of [0, -0, -1, 4, -4, Infinity, -Infinity, NaN]) {
    for (const exponent of special) expect(la.pow(base, exponent)).toBe(base ** exponent);
  }
});
