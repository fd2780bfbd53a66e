import { describe, expect, it } from 'vitest';

import * as la from '#linalg';
import { solveLyapunov } from '#solvers/lyapunov';
import {
  findMarginalMode,
  findUnstabilizableMode,
  smallestGammaSquared,
  solveGame,
  solveRiccati,
} from '#solvers/riccati';

import { randomMatrices, relativeError } from '../linalg/random-matrices.js';

const options = { interrupt() {} };
const seeds = Array.from({ length: 25 }, (_, seed) => seed);

const equationOf = (
  A,
  B,
  Q = la.identity(A.rows),
  R = la.identity(B.cols),
  N = la.zeros(B.rows, B.cols),
) => ({ A, B, Q, R, N });

function solved(outcome) {
  expect(outcome.reason).toBeUndefined();
  return outcome;
}

/** The same equation in the states x = T z. */
function transformed({ A, B, Q, R, N }, T, inverse = la.inverse(T)!) {
  return {
    A: la.multiply(inverse, A, T),
    B: la.multiply(inverse, B),
    Q: la.transposeCongruence(T, Q),
    R,
    N: la.transposeMultiply(T, N),
  };
}

function wildUnits(random, n) {
  return la.diagonal(Array.from({ length: n }, () => 10 ** (7 * random.uniform())));
}

function randomEquation(random, n, m) {
  const joint = random.definite(n + m, 0.1);
  const [Q, R, N] = [la.block(joint, 0, 0, n, n), la.block(joint, n, n, m, m), la.block(joint, 0, n, n, m)];
  return { A: random.dense(n), B: random.dense(n, m), Q, R, N };
}

/** The textbook recursion, from a large terminal cost unless it is a game. */
function iterate({ A, B, Q, R, N }, disturbance?) {
  let P = la.identity(A.rows, disturbance ? 0 : 100);
  for (let step = 0; step < 600; step++) {
    if (disturbance) P = la.solve(la.addIdentity(la.scale(-1, la.multiply(P, disturbance))), P)!;
    const F = la.add(la.multiply(la.transpose(A), P, B), N);
    const saving = la.multiply(F, la.solve(la.add(R, la.transposeCongruence(B, P)), la.transpose(F))!);
    P = la.symmetrize(la.subtract(la.add(Q, la.transposeCongruence(A, P)), saving));
  }
  return P;
}

describe('Lyapunov equations', () => {
  it('sums a slow mode that has little weight', () => {
    const Sigma = solveLyapunov(la.diagonal([0.1, 1 - 2 ** -20]), la.diagonal([1, 1e-30]))!;
    expect(la.at(Sigma, 1, 1) * (1 - (1 - 2 ** -20) ** 2) * 1e30).toBeCloseTo(1, 9);
  });

  it.each([1, -1, 1.0001, NaN])('refuses a pole at %d, even one that no noise excites', (pole) => {
    expect(solveLyapunov(la.diagonal([0.5, pole]), la.diagonal([1, 0]))).toBeNull();
  });
});

describe('the regulator equation', () => {
  it.each(seeds)('agrees with the recursion, in any units (seed %i)', (seed) => {
    const random = randomMatrices(seed);
    const equation = randomEquation(random, 2 + (seed % 6), 1 + (seed % 3));
    const expected = iterate(equation);
    expect(relativeError(solved(solveRiccati(equation, options)).P, expected)).toBeLessThan(1e-9);
    const T = wildUnits(random, equation.A.rows);
    const { P } = solved(solveRiccati(transformed(equation, T), options));
    expect(relativeError(la.transposeCongruence(la.inverse(T)!, P), expected)).toBeLessThan(1e-9);
  });

  it.each(seeds)('takes free inputs, in any units (seed %i)', (seed) => {
    const random = randomMatrices(seed);
    const equation = equationOf(
      random.dense(5),
      random.dense(5, 2),
      random.definite(5),
      la.diagonal([0, seed % 2]),
    );
    const T = wildUnits(random, 5);
    const { P } = solved(solveRiccati(transformed(equation, T), options));
    expect(relativeError(la.transposeCongruence(la.inverse(T)!, P), iterate(equation))).toBeLessThan(1e-9);
  });

  it.each(seeds)('mirrors an unstable mode that Q does not see (seed %i)', (seed) => {
    const random = randomMatrices(seed);
    const plain = equationOf(la.diagonal([2, 0.5, 0.3]), la.columnVector([1, 1, 1]), la.diagonal([0, 0, 1]));
    const T = seed % 2 ? random.definite(3) : wildUnits(random, 3);
    const { P } = solved(solveRiccati(transformed(plain, T), options));
    expect(relativeError(la.transposeCongruence(la.inverse(T)!, P), iterate(plain))).toBeLessThan(1e-9);
  });

  it('takes two free inputs that do the same', () => {
    const { P, Ac } = solved(
      solveRiccati(
        equationOf(la.identity(1, 2), la.fromRows([[1, 1]]), la.identity(1), la.zeros(2)),
        options,
      ),
    );
    expect(P.data[0]).toBeCloseTo(1, 12);
    expect(Ac.data[0]).toBeCloseTo(0, 12);
  });

  it('tells a free input that cancels a slow zero from one that would cancel a marginal zero', () => {
    const withZeroAt = (zero) => {
      const output = la.fromRows([[-zero, 1]]);
      const A = la.fromRows([
        [0, 1],
        [0.1, 0.2],
      ]);
      return solveRiccati(
        equationOf(A, la.columnVector([0, 1]), la.transposeMultiply(output, output), la.zeros(1)),
        options,
      );
    };
    expect(la.spectralRadius(solved(withZeroAt(0.9999)).Ac)).toBeCloseTo(0.9999, 8);
    for (const zero of [1, -1]) expect(withZeroAt(zero)).toEqual({ status: 'failed', reason: 'marginal' });
  });

  it.each([1e-2, 1e-5, 1e-8])('solves an integrator that is sampled every %d', (dt) => {
    const { P } = solved(solveRiccati(equationOf(la.identity(1), la.identity(1, dt)), options));
    expect(P.data[0] / (0.5 + Math.sqrt(0.25 + dt ** -2))).toBeCloseTo(1, 7);
  });

  it('takes no inputs, and no weights', () => {
    const A = la.identity(1, 0.5);
    expect(solved(solveRiccati(equationOf(A, la.zeros(1, 0)), options)).P.data[0]).toBeCloseTo(4 / 3, 14);
    expect(solved(solveRiccati(equationOf(A, la.identity(1), la.zeros(1)), options)).P.data[0]).toBe(0);
    expect(
      solved(solveRiccati(equationOf(A, la.identity(1), la.zeros(1), la.zeros(1)), options)).P.data[0],
    ).toBe(0);
  });

  it('lets an interrupt through', () => {
    const interrupt = () => {
      throw new Error('stop');
    };
    expect(() => solveRiccati(randomEquation(randomMatrices(0), 3, 1), { interrupt })).toThrow('stop');
  });
});

describe('hidden modes', () => {
  const rotation = (radius) =>
    la.scale(
      radius,
      la.fromRows([
        [0.6, 0.8],
        [-0.8, 0.6],
      ]),
    );
  const marginal = {
    integrator: la.identity(1),
    flip: la.identity(1, -1),
    oscillator: rotation(1),
    'double integrator': la.fromRows([
      [1, 0.1],
      [0, 1],
    ]),
  };
  const unstable = { ...marginal, growing: la.identity(1, 1.3), spiral: rotation(1.1) };

  /** The mode drives a random plant, or is driven by it, in coordinates that may hide the structure. */
  function* disguises(mode, drives) {
    for (const seed of seeds.slice(0, 12)) {
      const random = randomMatrices(seed);
      const [k, rest] = [mode.rows, 2 + 2 * (seed % 4)];
      const A = la.fromBlocks([
        [mode, drives ? null : random.dense(k, rest)],
        [drives ? random.dense(rest, k) : null, la.scale(0.5, random.dense(rest))],
      ]);
      const B = la.fromBlocks([[drives ? la.zeros(k, 1) : random.dense(k, 1)], [random.dense(rest, 1)]]);
      const Q = la.blockDiagonal(la.identity(k, drives ? 1 : 0), la.identity(rest));
      const mixed = transformed(
        equationOf(A, B, Q),
        seed % 3 ? random.orthogonal(k + rest) : la.identity(k + rest),
      );
      yield transformed(mixed, wildUnits(random, k + rest));
    }
  }

  it.each(Object.entries(unstable))('names an unreachable %s', (_, mode) => {
    for (const equation of disguises(mode, true)) {
      expect(solveRiccati(equation, options).status).toBe('failed');
      const { value } = findUnstabilizableMode(equation.A, equation.B, options)!;
      expect(Math.hypot(value.re, value.im)).toBeCloseTo(la.spectralRadius(mode), 6);
    }
  });

  it.each(Object.entries(marginal))('names an unseen %s', (_, mode) => {
    for (const equation of disguises(mode, false)) {
      expect(solveRiccati(equation, options).status).toBe('failed');
      expect(findUnstabilizableMode(equation.A, equation.B, options)).toBeNull();
      expect(findMarginalMode(equation, options)!.value.re).toBeCloseTo(mode.data[0], 6);
    }
  });

  it('does not mistake a slow unseen mode for a marginal one', () => {
    for (const equation of disguises(la.identity(1, 0.99999), false)) solved(solveRiccati(equation, options));
  });
});

describe('the game equation', () => {
  it.each(seeds.slice(0, 12))('agrees with the recursion, and ends at the smallest γ (seed %i)', (seed) => {
    const random = randomMatrices(seed);
    const equation = randomEquation(random, 4, 2);
    const game = {
      ...equation,
      ...(seed % 3 ? {} : { R: la.zeros(2), N: la.zeros(4, 2) }),
      E: random.dense(4, 3),
    };
    const { value } = solved(smallestGammaSquared(game, options));
    const { P } = solved(solveGame(game, 2 * value, options));
    const disturbance = la.scale(0.5 / value, la.multiplyTranspose(game.E, game.E));
    if (seed % 3) expect(relativeError(P, iterate(game, disturbance))).toBeLessThan(1e-9);
    solved(solveGame(game, 1.00001 * value, options));
    for (const share of [0.99999, 0.9, 0.3, 1e-3]) {
      expect(solveGame(game, share * value, options)).toEqual({
        status: 'failed',
        reason: 'gamma-too-small',
      });
    }
  });

  it.each(seeds.slice(0, 6))('keeps its digits in states that are nearly dependent (seed %i)', (seed) => {
    const random = randomMatrices(seed);
    const plain = { ...randomEquation(random, 6, 2), E: random.dense(6) };
    const stretch = la.diagonal([1, 10, 100, 300, 1e3, 1e4]);
    const [left, right] = [0, 1].map(() => random.orthogonal(6));
    const T = la.multiply(left, stretch, right);
    const skewed = { ...transformed(plain, T), E: la.solve(T, plain.E)! };
    const level = 2 * solved(smallestGammaSquared(plain, options)).value;
    const [expected, actual] = [plain, skewed].map((game) => [
      solved(smallestGammaSquared(game, options)).value,
      ...[solveRiccati(game, options), solveGame(game, level, options)].map((outcome) =>
        la.trace(la.transposeCongruence(game.E, solved(outcome).P)),
      ),
    ]);
    actual.forEach((value, k) => expect(value / expected[k]).toBeCloseTo(1, 6));
  });

  it('finds the norm of a plant without inputs', () => {
    const game = { ...equationOf(la.identity(1, 0.9), la.zeros(1, 0)), E: la.identity(1) };
    expect(solved(smallestGammaSquared(game, options)).value).toBeCloseTo(100, 5);
  });
});
