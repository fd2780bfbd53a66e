import { describe, expect, it } from 'vitest';

import { identity, zeros } from '#linalg';
import { SqpSolver } from '#solvers/sqp';

/** Derivatives are by central differences. `rows` lists `[function, lower, upper]`. */
function solve(cost, start, { rows = [], lower = -Infinity, upper = Infinity, maxIterations = 200 } = {}) {
  const n = start.length;
  const point = new Float64Array(n);
  const slopes = (f) =>
    point.map((_, i) => {
      const moved = (step) => f(point.map((value, j) => value + (i === j ? step : 0)));
      return (moved(1e-6) - moved(-1e-6)) / 2e-6;
    });
  const program = {
    lower: new Float64Array(n).fill(lower),
    upper: new Float64Array(n).fill(upper),
    rowLower: Float64Array.from(rows, (row) => row[1]),
    rowUpper: Float64Array.from(rows, (row) => row[2]),
    softRows: rows.length,
    isQuadratic: false,
    cost: 0,
    costScale: 0,
    rows: new Float64Array(rows.length),
    gradient: new Float64Array(n),
    jacobian: zeros(rows.length, n),
    evaluate(x) {
      point.set(x);
      this.cost = cost(x);
      this.costScale = 1 + Math.abs(this.cost);
      rows.forEach(([f], i) => (this.rows[i] = f(x)));
      return Number.isFinite(this.cost);
    },
    differentiate() {
      this.gradient.set(slopes(cost));
      rows.forEach(([f], i) => this.jacobian.data.set(slopes(f), i * n));
      return this.gradient.every(Number.isFinite);
    },
    curvature: () => identity(n),
  };
  return new SqpSolver(program).solve(Float64Array.from(start), { tolerance: 1e-8, maxIterations });
}

function expectSolved(solution, x) {
  expect(solution.status).toBe('solved');
  x.forEach((value, i) => expect(solution.x[i]).toBeCloseTo(value, 6));
}

const squares = (x) => x.reduce((sum, value) => sum + value * value, 0);
const rosenbrock = ([a, b]) => 100 * (b - a * a) ** 2 + (1 - a) ** 2;

describe('SqpSolver', () => {
  it("follows Rosenbrock's valley, or says that it ran out of iterations", () => {
    expectSolved(solve(rosenbrock, [-1.2, 1]), [1, 1]);
    expect(solve(rosenbrock, [-1.2, 1], { maxIterations: 5 }).status).toBe('iteration-limit');
  });

  it("solves Hock and Schittkowski's problem 71", () => {
    const rows = [
      [([a, b, c, d]) => a * b * c * d, 25, Infinity],
      [squares, 40, 40],
    ];
    const solution = solve(([a, b, c, d]) => a * d * (a + b + c) + c, [1, 5, 5, 1], {
      rows,
      lower: 1,
      upper: 5,
    });
    expectSolved(solution, [1, 4.7429996, 3.82115, 1.3794083]);
    expect(solution.x[0]).toBe(1);
  });

  it('takes whole steps along a curved constraint, and finds its multiplier', () => {
    const solution = solve((x) => 2 * (squares(x) - 1) - x[0], [Math.cos(0.8), Math.sin(0.8)], {
      rows: [[squares, 1, 1]],
    });
    expectSolved(solution, [1, 0]);
    expect(solution.multipliers[2]).toBeCloseTo(-1.5, 6);
    expect(solution.iterations).toBeLessThan(8);
  });

  it('recovers where the first linearisation has no solution', () => {
    expectSolved(solve(squares, [0.01], { rows: [[squares, 1, Infinity]], lower: -2, upper: 2 }), [1]);
  });

  it('backs off from where the cost has no value', () => {
    expectSolved(
      solve(([x]) => 10 * x - Math.log(x), [1]),
      [0.1],
    );
    expect(solve(([x]) => Math.log(x), [-1]).status).toBe('not-finite');
  });

  it('names the constraints that cannot hold', () => {
    const solution = solve(squares, [0.5], { rows: [[squares, 4, Infinity]], lower: -1, upper: 1 });
    expect(solution).toMatchObject({ status: 'infeasible', conflict: [0, 1] });
  });
});
