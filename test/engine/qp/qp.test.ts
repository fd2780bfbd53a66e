import { Matrix, QrDecomposition } from 'ml-matrix';
import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { mersenne } from 'pure-rand/generator/mersenne';
import { describe, expect, it } from 'vitest';

import { QpSolver, solveQp } from '#solvers/qp';

const vector = (length, entry) => Float64Array.from({ length }, (_, i) => entry(i));
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
const rowOf = (data, n, i) => data.subarray(i * n, (i + 1) * n);

function source(seed) {
  const generator = mersenne(seed);
  return () => 2 * uniformFloat64(generator) - 1;
}

function hessian(n, condition, random) {
  const basis = new QrDecomposition(Matrix.rand(n, n, { random })).orthogonalMatrix;
  const spectrum = Array.from({ length: n }, (_, i) => condition ** (-i / Math.max(n - 1, 1)));
  const H = basis.mmul(Matrix.diag(spectrum)).mmul(basis.transpose());
  return Float64Array.from(H.add(H.transpose()).to1DArray());
}

/** A program built around a known minimiser, with repeated, dependent, weakly active and equality rows. */
function planted(seed, n, m, condition) {
  const random = source(seed);
  const H = hessian(n, condition, random);
  const x = vector(n, () => (random() > 0.6 ? 0 : random()));
  const normals = Array.from({ length: n }, (_, i) => vector(n, (j) => Number(i === j)));
  const pick = () => normals[Math.floor(((random() + 1) / 2) * normals.length)];
  for (let i = 0; i < m; i++) {
    const [kind, a, b, scale] = [random(), pick(), pick(), 10 ** (3 * random())];
    normals.push(
      vector(n, (j) => (kind > 0.7 ? scale * a[j] : kind > 0.4 ? a[j] - 2 * b[j] : scale * random())),
    );
  }
  const g = vector(n, (i) => -dot(rowOf(H, n, i), x));
  const [lower, upper] = [new Float64Array(n + m), new Float64Array(n + m)];
  normals.forEach((a, i) => {
    const [kind, value, size] = [random(), dot(a, x), largest(a) || 1];
    const side = kind > 0.7 ? 1 : kind < -0.7 ? -1 : 0;
    const equality = Math.abs(kind) < 0.05;
    const gap = () => (random() > 0.5 ? Infinity : size * (1.1 + random()));
    lower[i] = equality || side < 0 ? value : value - gap();
    upper[i] = equality || side > 0 ? value : value + gap();
    const multiplier = (equality ? random() : side * Math.max(0, random() + 0.4)) / size;
    a.forEach((entry, j) => (g[j] -= multiplier * entry));
  });
  const A = Float64Array.from(normals.slice(n).flatMap((a) => [...a]));
  const rows = m > 0 ? { A, lower: lower.slice(n), upper: upper.slice(n) } : undefined;
  return {
    program: { H, g, lower: lower.slice(0, n), upper: upper.slice(0, n), rows },
    x,
    normals,
    lower,
    upper,
  };
}

/** The conditions that prove a convex program solved. */
function expectOptimal({ program, normals, lower, upper }, solution, tolerance) {
  expect(solution.status).toBe('solved');
  const n = program.g.length;
  const residual = vector(n, (i) => program.g[i] + dot(rowOf(program.H, n, i), solution.x));
  let [worst, size] = [0, 1 + largest(program.g)];
  normals.forEach((a, i) => {
    const [value, multiplier, scale] = [dot(a, solution.x), solution.multipliers[i], largest(a) || 1];
    const slack = multiplier > 0 ? upper[i] - value : multiplier < 0 ? value - lower[i] : 0;
    worst = Math.max(worst, Math.max(lower[i] - value, value - upper[i], slack) / scale);
    size = Math.max(size, Math.abs(multiplier) * scale);
    a.forEach((entry, j) => (residual[j] += multiplier * entry));
  });
  expect(Math.max(worst / (1 + largest(solution.x)), largest(residual) / size)).toBeLessThan(tolerance);
}

const free = (n) => ({ lower: vector(n, () => -Infinity), upper: vector(n, () => Infinity) });
const identity = (n) => vector(n * n, (i) => Number(i % (n + 1) === 0));
const SEEDS = 400;

describe('solveQp', () => {
  it.each([
    ['bounds', 0, 1e2],
    ['bounds', 0, 1e12],
    ['degenerate rows', 2, 1e2],
    ['degenerate rows', 2, 1e12],
  ])(
    'meets the optimality conditions with %s (%d per variable) at condition %d',
    (_, perVariable, condition) => {
      for (let seed = 0; seed < SEEDS; seed++) {
        const n = 1 + (seed % 14);
        const problem = planted(seed, n, perVariable * n, condition);
        const random = source(seed);
        for (const warmStart of [undefined, problem.lower.map(() => Math.round(1.4 * random()))]) {
          const solution = solveQp(problem.program, { warmStart });
          expectOptimal(problem, solution, 1e-9);
          expect(largest(solution.x.map((value, i) => value - problem.x[i]))).toBeLessThan(1e-11 * condition);
        }
      }
    },
  );

  it('stays exact when the free minimum is 1e12 away', () => {
    for (let seed = 0; seed < SEEDS; seed++) {
      const problem = planted(seed, 8, seed % 12, 1e12);
      problem.program.g = vector(8, source(seed + 1));
      for (let i = 0; i < 8; i++) {
        problem.lower[i] = problem.program.lower[i] = Math.max(problem.lower[i], -2);
        problem.upper[i] = problem.program.upper[i] = Math.min(problem.upper[i], 2);
      }
      expectOptimal(problem, solveQp(problem.program), 1e-9);
    }
  });

  it('needs a few factorisations for 150 bounded variables, and one from the right active set', () => {
    const problem = planted(1, 150, 0, 1e3);
    const cold = solveQp(problem.program);
    expectOptimal(problem, cold, 1e-12);
    expect(cold.iterations).toBeLessThan(15);
    expect(solveQp(problem.program, { warmStart: cold.activeSet }).iterations).toBe(1);
  });

  it('gives the fall in cost per unit added to a limit', () => {
    // min (x² + y²)/2 with x + y >= 2 costs b²/4 at limit b.
    const rows = { A: Float64Array.of(1, 1), lower: Float64Array.of(2), upper: Float64Array.of(Infinity) };
    const solution = solveQp({ H: identity(2), g: new Float64Array(2), ...free(2), rows });
    expect(solution.multipliers[2]).toBeCloseTo(-1, 14);
    expect([...solution.activeSet]).toEqual([0, 0, -1]);
  });

  it('names the constraints in conflict, and no others', () => {
    const solution = solveQp({
      H: identity(3),
      g: Float64Array.of(0, 0, -9),
      lower: vector(3, () => 0),
      upper: vector(3, () => 1),
      rows: {
        A: Float64Array.of(1, -1, 1, 1, 1, 0),
        lower: Float64Array.of(-5, 3),
        upper: Float64Array.of(5, Infinity),
      },
    });
    expect(solution).toMatchObject({ status: 'infeasible', conflict: [0, 1, 4] });
  });

  it('finds a contradiction hidden among other rows', () => {
    for (let seed = 0; seed < SEEDS; seed++) {
      const { program, normals, x } = planted(seed, 6, 9, seed % 2 ? 1e2 : 1e10);
      const [a, b] = [vector(6, source(seed + 7)), normals[seed % 6]];
      const rows = {
        A: Float64Array.of(...program.rows.A, ...a, ...b, ...a.map((value, i) => value + b[i])),
        lower: Float64Array.of(...program.rows.lower, dot(a, x), dot(b, x), -Infinity),
        upper: Float64Array.of(...program.rows.upper, Infinity, Infinity, dot(a, x) + dot(b, x) - 1e-3),
      };
      const solution = solveQp({ ...program, rows });
      expect(solution.status).toBe('infeasible');
      expect(solution.conflict).toContain(17);
    }
  });

  it('reports faulty data as a status', () => {
    const program = { H: identity(2), g: new Float64Array(2), ...free(2) };
    const zeroRow = { A: new Float64Array(2), lower: Float64Array.of(1), upper: Float64Array.of(2) };
    expect(solveQp({ ...program, H: Float64Array.of(1, 2, 2, 1) }).status).toBe('not-convex');
    expect(solveQp({ ...program, g: Float64Array.of(0, NaN) }).status).toBe('not-finite');
    expect(
      solveQp({ ...program, lower: Float64Array.of(0, 1), upper: new Float64Array(2) }).conflict,
    ).toEqual([1]);
    expect(solveQp({ ...program, rows: zeroRow })).toMatchObject({ status: 'infeasible', conflict: [2] });
    expect(solveQp({ H: identity(0), g: identity(0), ...free(0) }).status).toBe('solved');
  });

  it('gives the same bits whatever it solved before', () => {
    const solver = new QpSolver(7, 9);
    for (let seed = 0; seed < 20; seed++) {
      const { program } = planted(seed, 7, 9, 1e6);
      expect(solver.solve(program)).toEqual(solveQp(program));
    }
  });
});
