import { describe, expect, it } from 'vitest';

import { ekfMpc } from '../../../libs/codesign/ekf-mpc/index.js';
import { pack, unpack } from '../../../libs/codesign/storage/record.js';
import { expectClose, MODES, open, pendulum } from './support.js';

const constrained = (linearization) =>
  pendulum({
    plant: { inputs: [{ name: 'torque', min: -2, max: 1.4 }] },
    inner: { linearization, constraints: ['rate >= -0.6*room', 'torque <= 5'] },
  });

describe.each(MODES)('the audit of a %s plan', (linearization) => {
  const { inner, point, solve } = open(constrained(linearization));
  const failedAfter = (alter) => {
    const solution = unpack(pack(solve().solution));
    alter(solution.plans[0]);
    return inner.audit(point, solution).checks.flatMap(({ name, passed }) => (passed ? [] : name));
  };

  it('passes after storage, with the same value', () => {
    const solved = solve();
    const audit = inner.audit(point, unpack(pack(solved.solution)));
    expect(audit.checks.filter(({ passed }) => passed)).toHaveLength(8);
    expectClose([audit.control, audit.estimation], [solved.control, solved.estimation], 1e-14);
  });

  it.each([
    ['input', (plan) => plan.inputs, 'dynamics'],
    ['mean', (plan) => plan.means, 'dynamics'],
    ['mean costate', (plan) => plan.meanCostates, 'mean-costates'],
    ['first covariance costate', (plan) => plan.covarianceCostates[0], 'covariance-costates'],
    ['last covariance costate', (plan) => plan.covarianceCostates[8], 'covariance-costates'],
    ['bound multiplier', (plan) => plan.multipliers.bounds, 'stationarity'],
    ['constraint multiplier', (plan) => plan.multipliers.constraints, /mean-costates|stationarity/],
    ['sensitivity', (plan) => plan.sensitivities.Q, 'sensitivities'],
  ])('catches a change to any entry of a stored %s', (_, part, check) => {
    for (const i of part(solve().plan).data.keys()) {
      expect(failedAfter((plan) => (part(plan).data[i] += 1e-3)).join()).toMatch(check);
    }
  });

  it('catches an altered cost, a NaN and a plan of the wrong size', () => {
    expect(failedAfter((plan) => (plan.estimation *= 1.0001))).toEqual(['plan-cost']);
    expect(failedAfter((plan) => (plan.meanCostates.data[0] = NaN))).not.toEqual([]);
    expect(failedAfter((plan) => plan.covarianceCostates.pop())).toEqual(['dynamics']);
  });

  it('catches a consistent plan that solves another problem', () => {
    const looser = { design: point.design.map((value, i) => (i === 6 ? 1.1 : value)) };
    const failed = (at, solution) =>
      inner.audit(at, solution).checks.flatMap(({ name, passed }) => (passed ? [] : name));
    expect(failed(point, solve(looser).solution)).toContain('feasibility');
    expect(failed(looser, solve().solution)).toEqual(['complementarity']);
  });
});

describe('the duals', () => {
  it('give each constraint the fall in cost per unit of loosening, at the step that it binds', () => {
    const solved = open(constrained('trajectory')).solve();
    const { multipliers } = ekfMpc.expandDuals(solved.solution)[0].plan;
    const named = (wanted) => multipliers.filter(({ name }) => name === wanted);
    const steps = (name) => named(name).map(({ step }) => step);
    for (const name of ['mean-costate', 'covariance-costate', 'constraint']) {
      expect(steps(name)).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8]);
    }
    expect(steps('input-bound')).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
    for (const { step, value } of named('constraint')) {
      expect(value[0] > 0).toBe(Math.abs(solved.plan.means.data[2 * step + 1] + 0.6) < 1e-9);
    }
    const total = named('constraint').reduce((sum, { value }) => sum + value[0], 0);
    expect(total).toBeGreaterThan(0);
    expectClose(-0.6 * total, solved.gradient[6], 1e-12);
  });
});
