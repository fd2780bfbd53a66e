import { describe, expect, it } from 'vitest';

import * as la from '#linalg';
import { packCoefficients } from '#solvers/sdp';

import { randomMatrices, relativeError } from '../linalg/random-matrices.js';

describe.each([1, 2, 5, 18, 67])('at order %i', (n) => {
  const random = randomMatrices(n);
  const [S, Z, b] = [random.definite(n), random.definite(n), random.dense(n, 1)];

  it('a resident system solves, and keeps its matrix', () => {
    const system = new la.ResidentSystem(n);
    system.matrix.data.set(S.data);
    expect(system.factor()).toBe(true);
    expect(relativeError(la.multiply(system.matrix, system.solve(b)), b)).toBeLessThan(1e-12);
    system.matrix.data[n * n - 1] = -1;
    expect(system.factor()).toBe(false);
  });

  it('Kronecker rows are tr(Fᵢ S Fⱼ Z)', () => {
    const index = () => Math.floor(((random.uniform() + 1) / 2) * n);
    const list = [0, 0, 1, 3, 3, 3].map((variable) => ({
      variable,
      row: index(),
      column: index(),
      value: random.uniform(),
    }));
    const F = [0, 1, 2, 3].map(() => la.zeros(n));
    for (const { variable, row, column, value } of list) {
      F[variable].data[row * n + column] += value;
      F[variable].data[column * n + row] += value;
    }
    const system = new la.ResidentSystem(4);
    system.matrix.data.fill(0);
    const addRow = system.kroneckerRows(packCoefficients(list), S, Z);
    for (const [first, end] of [
      [0, 2],
      [2, 3],
      [3, 6],
    ])
      addRow(first, end);
    const expected = la.fromFunction(4, 4, (i, j) => (j < i ? 0 : la.trace(la.multiply(F[i], S, F[j], Z))));
    expect(relativeError(system.matrix, expected)).toBeLessThan(1e-13);
  });

  it.each([0, 0.1, 1])('a product with a share %d of nonzeros is the dense one', (share) => {
    const A = la.fromFunction(7, n, () => (Math.abs(random.uniform()) < share ? random.uniform() : 0));
    expect(relativeError(la.multiplySparseInto(la.zeros(7, n), A, S), la.multiply(A, S))).toBeLessThan(1e-14);
  });

  it('a reduced pencil multiplies', () => {
    const L = la.cholesky(S)!;
    const expected = la.solveLower(L, la.multiply(Z, la.solveLowerTranspose(L, b)));
    expect(relativeError(la.columnVector(la.reducedPencil(L, Z)(b.data)), expected)).toBeLessThan(1e-12);
  });
});

it('a resident system refuses work once a newer one has its memory', () => {
  const [older] = [new la.ResidentSystem(2), new la.ResidentSystem(2)];
  expect(() => older.factor()).toThrow('newer');
});
