import { expect, it } from 'vitest';

import { compileProblem } from '#problem';

import { describePublicSet } from '../riccati/public-data.js';
import { failedChecks, open } from './support.js';

/** With W = I the control cost is the trace of P. */
const regulator = ({ A, B, Q, R }) => ({ plant: { A, B }, weights: { Q, R }, noise: { W: 1 } });

function expectTrace(document, expected, tolerance) {
  const { solve, audit } = open(document);
  const { control, solution } = solve();
  expect(Math.abs(control / expected - 1)).toBeLessThan(tolerance);
  expect(failedChecks(audit(solution))).toEqual([]);
}

describePublicSet('darex', (cases) => {
  const indefinite = ({ name }) => name.startsWith('darex-1.4');

  it.each(cases.filter((entry) => !indefinite(entry)))('solves $name', (entry) => {
    expectTrace(regulator(entry), entry.traceP, entry.name === 'darex-2.5' ? 1e-7 : 1e-9);
  });

  it.each(cases.filter(indefinite))('refuses the indefinite weight of $name', (entry) => {
    const { faults } = compileProblem({ task: 'evaluate', ...regulator(entry) }) as any;
    expect(faults).toMatchObject([
      { pointer: '/weights/Q', message: expect.stringContaining('semidefinite') },
    ]);
  });
});

describePublicSet('reported', (cases) => {
  const codes = { 'quantecon-360': 'marginal-mode', 'pycontrol-90': 'not-stabilizable' };

  it.each(cases)('handles $id: $kind', (entry) => {
    const document = regulator({ ...entry, ...entry.postedShapes });
    if (entry.expected.error) expect(open(document).attempt().code).toBe(codes[entry.id]);
    else expectTrace(document, entry.expected.traceP, 1e-12);
  });
});

describePublicSet('plants', (cases) => {
  it.each(cases)('stabilises $name, with small residuals', ({ A, B, C }) => {
    const { solve, report, audit } = open({
      plant: { time: 'continuous', dt: 0.02, A, B, C },
      weights: { Q: 1, R: 1 },
      noise: { W: 1, V: 1 },
    });
    const { solution } = solve();
    const [{ control, estimation }] = solution.scenarios;
    for (const half of [control, estimation]) expect(half.solution.residuals.riccati).toBeLessThan(1e-12);
    expect(failedChecks(audit(solution))).toEqual([]);
    const [{ closedLoop, cost }] = report().scenarios;
    expect(closedLoop.spectralRadius).toBeLessThan(1);
    expect(closedLoop.cost).toBeGreaterThan(cost.control);
    expect(closedLoop.estimationError / cost.estimation).toBeCloseTo(1, 6);
  });
});
