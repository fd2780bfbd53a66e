// A stagewise step that goes wrong falls back to a dense one, so only a direct comparison would notice.
import { describe, expect, it } from 'vitest';

import { addProduct, diagonalOf } from '#linalg';
import { SqpSolver } from '#solvers/sqp';

import { PlanModel } from '../../../libs/codesign/ekf-mpc/model/plan-model.js';
import { Planner } from '../../../libs/codesign/ekf-mpc/planning/planner.js';
import { StagewiseCurvature } from '../../../libs/codesign/ekf-mpc/planning/stagewise-curvature.js';
import { compiled } from '../problem/support.js';
import { expectClose, pendulum } from './support.js';

const SIZE = 16;
const pattern = Float64Array.from({ length: SIZE }, (_, i) => Math.cos(i * i));

function pose() {
  const states = [
    { name: 'angle', dynamics: 'rate + 0.3*push' },
    { name: 'rate', dynamics: '-k*sin(angle) + cos(angle)*torque - push' },
  ];
  const inputs = [
    { name: 'torque', min: -0.4, max: 0.4 },
    { name: 'push', min: -0.5 },
  ];
  const problem = compiled(
    pendulum({ plant: { states, inputs }, weights: { N: '[0.1 0; -0.1 0.2]', terminal: 9 } }),
  );
  const planner = new Planner(PlanModel.of(problem, problem.scenarios[0]), [0, 1]);
  planner.load({ design: problem.parameters.at });
  const diagonal = new Float64Array(SIZE);
  return {
    program: planner.pose(false),
    diagonal,
    curvature: new StagewiseCurvature(planner.horizon, diagonal),
  };
}

describe('the stagewise curvature', () => {
  it('multiplies and solves as the condensed Hessian does', () => {
    const { program, curvature, diagonal } = pose();
    program.evaluate(pattern, true);
    curvature.read();
    const H = program.curvature();
    expectClose(diagonal, diagonalOf(H), 1e-14);
    const product = new Float64Array(SIZE);
    curvature.multiply(pattern, product);
    expectClose(product, addProduct(new Float64Array(SIZE), H, pattern), 1e-14);

    const activeSet = Int8Array.from(pattern, (value) => Math.trunc(1.3 * value));
    const x = pattern.map((value, i) => (activeSet[i] === 0 ? value : 0));
    const b = addProduct(new Float64Array(SIZE), H, x);
    expect(curvature.factor(activeSet)).toBe(true);
    curvature.solve(b);
    expectClose(b, x, 1e-12);
  });

  it('leads the search to the same plan, in as few iterations', () => {
    const { program, curvature } = pose();
    const [dense, stagewise] = [undefined, curvature].map((structure) =>
      new SqpSolver(program, structure).solve(pattern, { tolerance: 1e-9, maxIterations: 30 }),
    );
    expect(stagewise.status).toBe('solved');
    expect(stagewise.activeSet).toContain(-1);
    expect(stagewise.iterations).toBeLessThanOrEqual(dense.iterations + 1);
    expectClose(stagewise.x, dense.x, 1e-7);
    expectClose(stagewise.multipliers, dense.multipliers, 1e-7);
  });
});
