import { describe, expect, it } from 'vitest';

import * as la from '#linalg';
import * as lmi from '#solvers/lmi';
import { solveLyapunov } from '#solvers/lyapunov';

import { randomMatrices, relativeError } from '../linalg/random-matrices.js';

const random = randomMatrices(5);

function solved(program: lmi.LmiProgram) {
  const solution = program.solve();
  expect(solution.status).toBe('solved');
  return solution;
}

function largestEigenvalue(M) {
  const program = new lmi.LmiProgram();
  const t = program.scalar();
  program.addCost(t);
  program.requireSemidefinite('bound', lmi.difference(lmi.combination(t, [la.identity(M.rows)]), M));
  return program;
}

describe('a Lyapunov inequality', () => {
  const [A, W, Q] = [la.scale(0.4, random.dense(5)), random.definite(5), random.definite(5)];
  const I = la.identity(5);
  const forms = {
    congruence: (X) => lmi.difference(X, lmi.congruent(A, X)),
    'a difference of squares': (X) => lmi.twoSided(la.scale(0.5, la.add(I, A)), X, la.subtract(I, A)),
  };

  it.each(Object.entries(forms))('written as %s has the two Gramians as solution and dual', (_, decrease) => {
    const program = new lmi.LmiProgram();
    const X = program.symmetric(5);
    program.addCost(lmi.sum(lmi.inner(Q, X), la.identity(1, 7)));
    program.requireSemidefinite('lyapunov', lmi.difference(decrease(X), W));
    const { point, primalObjective, dualObjective } = solved(program);
    const Sigma = solveLyapunov(A, W)!;
    expect(relativeError(lmi.evaluate(X, point.x), Sigma)).toBeLessThan(1e-7);
    expect(relativeError(lmi.dualOf(point, 'lyapunov'), solveLyapunov(la.transpose(A), Q)!)).toBeLessThan(
      1e-7,
    );
    for (const value of [primalObjective, dualObjective])
      expect(value / (la.dot(Q, Sigma) + 7)).toBeCloseTo(1, 7);
  });
});

describe('a program', () => {
  it('splits an inequality whose rows are not coupled, and joins its dual again', () => {
    const dense = random.definite(30);
    const M = la.fromFunction(30, 30, (i, j) => (i % 3 === j % 3 ? la.at(dense, i, j) : 0));
    const program = largestEigenvalue(M);
    expect(program.compile().blocks.map(({ constant }) => constant.rows)).toEqual([10, 10, 10]);
    const { point, primalObjective } = solved(program);
    const { values, vectors } = la.symmetricEigen(M);
    const top = la.block(vectors, 0, 29, 30, 1);
    expect(primalObjective / values[29]).toBeCloseTo(1, 7);
    expect(relativeError(lmi.dualOf(point, 'bound'), la.multiplyTranspose(top, top))).toBeLessThan(1e-5);
  });

  it('with a quadratic cost finds the nearest semidefinite matrix', () => {
    const M = la.symmetrize(random.dense(4));
    const program = new lmi.LmiProgram();
    const X = program.symmetric(4);
    const places = Array.from({ length: 16 }, (_, k) => [k >> 2, k & 3] as const);
    program.addQuadraticCost(lmi.entriesOf(lmi.difference(X, M), places), la.identity(16));
    program.requireSemidefinite('cone', X);
    const { point, primalObjective } = solved(program);
    const root = la.semidefiniteRoot(M);
    const nearest = la.multiply(root, root);
    expect(relativeError(lmi.evaluate(X, point.x), nearest)).toBeLessThan(1e-5);
    expect(relativeError(lmi.dualOf(point, 'cone'), la.subtract(nearest, M))).toBeLessThan(1e-5);
    expect(primalObjective).toBeCloseTo(la.frobeniusNorm(la.subtract(nearest, M)) ** 2 / 2, 7);
  });

  it('with linear rows alone is a linear program', () => {
    const program = new lmi.LmiProgram();
    const x = program.matrix(2, 1);
    program.addCost(lmi.inner(la.columnVector([-3, -5]), x));
    program.requireNonnegative('signs', x);
    const use = lmi.product(
      la.fromRows([
        [1, 0],
        [0, 2],
        [3, 2],
      ]),
      x,
    );
    program.requireNonnegative('stock', lmi.difference(la.columnVector([4, 12, 18]), use));
    const { point } = solved(program);
    expect([...point.x, ...lmi.dualOf(point, 'stock').data]).toEqual(
      [2, 6, 0, 1.5, 1].map((entry) => expect.closeTo(entry, 6)),
    );
  });

  it('may have no constraint, or no variable', () => {
    const free = new lmi.LmiProgram();
    free.addQuadraticCost(lmi.difference(free.scalar(), la.identity(1, 3)), la.identity(1));
    expect(solved(free).point.x[0]).toBeCloseTo(3, 9);
    const statusOf = (entry) => {
      const fixed = new lmi.LmiProgram();
      fixed.requireSemidefinite('sign', lmi.constant(la.identity(2, entry)));
      return fixed.solve().status;
    };
    expect([1, -1].map(statusOf)).toEqual(['solved', 'infeasible']);
  });

  it('judges a stored point, and ignores that of another program', () => {
    const [program, other] = [3, 4].map((n) => largestEigenvalue(random.definite(n)));
    const { point, residuals } = solved(program);
    expect(program.assess(structuredClone(point))!.residuals).toEqual(residuals);
    expect(other.assess(point)).toBeNull();
    expect(other.solve({ warmStart: point })).toEqual(other.solve());
  });

  it('refuses what is not an equation', () => {
    const program = largestEigenvalue(la.identity(2));
    const X = program.matrix(2, 3);
    expect(() => program.addCost(X)).toThrow('scalar');
    expect(() => program.requireSemidefinite('wide', X)).toThrow('square');
    expect(() => program.requireNonnegative('wide', X)).toThrow('column');
    expect(() => program.requireSemidefinite('bound', program.scalar())).toThrow('Two constraints');
    expect(() => lmi.sum(X, la.identity(2))).toThrow(RangeError);
  });
});
