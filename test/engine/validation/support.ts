import { expect } from 'vitest';

import { innerProblemOf } from '../../../libs/codesign/inner/inner-kinds.js';
import { createSimulator, summarizeValidation } from '../../../libs/codesign/validation/index.js';
import { compiled, merged } from '../problem/support.js';

export const proceed = () => {};

/** x⁺ = a x + u + w, measured by one sensor of precision `p`. */
export const scalar = (...patches: object[]) =>
  patches.reduce(merged, {
    parameters: [{ name: 'p', nominal: 1, min: 0.1, max: 10 }],
    plant: { A: 0.9, B: 1, C: 1 },
    noise: { W: 0.2, V: '0.5/p' },
    prior: { mean: 1, covariance: 0.4 },
    weights: { Q: 2, R: 0.5 },
    validation: { trajectories: 2000, steps: 6 },
  });

export const mpc = (inner = {}) => ({ inner: { kind: 'ekf-mpc', horizon: 4, ...inner } });

/** A simulator for two design points, each given by what differs from the baseline. */
export function prepare(document, design = {}, baseline = {}) {
  const problem = compiled(document);
  const inner = innerProblemOf(problem);
  const subjectAt = (change) => {
    const point = { design: problem.parameters.at, ...change };
    const solved = inner.solve({
      point,
      levels: inner.calibrate(proceed).levels,
      interrupt: proceed,
      explain: true,
    });
    if (solved.status !== 'solved') expect.fail(solved.message);
    return { point, scenarios: inner.report(point, solved.solution).scenarios };
  };
  const subjects = { baseline: baseline && subjectAt(baseline), design: subjectAt(design) };
  const simulator = createSimulator(problem, subjects);
  const tallyOf = (first, count) => {
    let tally = simulator.emptyTally();
    for (let index = first; index < first + count; index++) tally = simulator.run(tally, index, proceed);
    return tally;
  };
  return { problem, subjects, simulator, tallyOf };
}

export function simulate(document, design = {}, baseline = {}, runs = undefined): any {
  const { problem, subjects, tallyOf } = prepare(document, design, baseline);
  const { validation, warnings } = summarizeValidation(problem, [
    tallyOf(0, runs ?? problem.validation.trajectories),
  ]);
  return {
    ...validation,
    warnings,
    codes: warnings.map(({ code }) => code),
    scenario: subjects.design.scenarios[0],
  };
}

export function expectWithinError({ mean, standardError }, exact) {
  expect(Math.abs(mean - exact)).toBeLessThan(3.5 * standardError);
  expect(standardError).toBeLessThan(0.03 * exact);
}
